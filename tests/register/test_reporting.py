from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labs.errors import Refused
from labs.models import AuditRecord, Lab, writing
from protocols.models import CalendarDay, Protocol
from protocols.services import numbering, reporting
from protocols.workdays import Deadlines
from tests.cast import http_as
from tests.register.rows import allow_days, found, issued_row, row


def march(day):
    """Of 2025, in which the 3rd is a Monday."""
    return date(2025, 3, day)


@pytest.mark.parametrize(
    ("days", "listed", "issued", "last"),
    [(5, {}, 3, 10), (1, {}, 7, 10), (1, {}, 8, 10), (0, {}, 8, 8), (5, {10: False}, 3, 11), (5, {8: True}, 3, 8)],
)
def test_last_day(days, listed, issued, last):
    terms = Deadlines(days, {march(day): worked for day, worked in listed.items()})
    assert terms.last_day(march(issued)) == march(last)


DAYS = st.dates(date(2025, 3, 1), date(2025, 3, 31))


@given(st.integers(0, 10), st.dictionaries(DAYS, st.booleans()), DAYS, DAYS)
def test_the_overdue_list_agrees_with_each_last_day(days, listed, issued, today):
    terms = Deadlines(days, listed)
    assert (issued < terms.overdue_before(today)) == (terms.last_day(issued) < today)


def test_overdue_follows_the_term_and_the_calendar(lab, supervisor, customer, monkeypatch):
    monkeypatch.setattr(Lab, "today", lambda lab: march(11))
    late = issued_row(supervisor, customer, "1", march(3))
    issued_row(supervisor, customer, "2", march(4))
    issued_row(supervisor, customer, "3", march(3), reported_on=march(11))
    issued_row(supervisor, customer, "4", march(3), state="withdrawn", released=False)
    allow_days(lab, 5)
    http = http_as(supervisor)
    assert found(http, reported="overdue") == [late.pk]
    assert [line.pk for line in http.get("/protocols/").context["lines"] if line.overdue] == [late.pk]
    http.post("/lab/calendar/", {"days_off": "10.03.2025"})
    assert found(http, reported="overdue") == []


def test_the_calendar_takes_ranges_and_keeps_bad_text(supervisor):
    http = http_as(supervisor)
    http.post("/lab/calendar/", {"days_off": "06.03.2025 – 10.03.2025;\r\n2025-03-12", "working_days": "15.3.25"})
    listed = {march(6): False, march(7): False, march(10): False, march(12): False, march(15): True}
    assert dict(CalendarDay.objects.values_list("day", "is_working")) == listed
    for text, message in (
        ("31.02.2025", "is neither a date"),
        ("09.03.2025-01.03.2025", "is neither a date"),
        ("01.01.2000-01.01.2090", "at most 2000 days"),
        ("15.03.2025", "both as a day off"),
    ):
        page = http.post("/lab/calendar/", {"days_off": text, "working_days": "15.03.2025"})
        assert message in page.text and f"{text}</textarea>" in page.text
    assert "06.03.2025\n07.03.2025\n10.03.2025" in http.get("/lab/calendar/").text
    http.post("/lab/calendar/", {"days_off": "06.03.2025"})
    assert [each.day for each in CalendarDay.objects.all()] == [march(6)]


def test_several_are_marked_all_or_none(lab, engineer, customer):
    first, second = issued_row(engineer, customer, "1", march(3)), issued_row(engineer, customer, "2", march(5))
    both, draft, http = [first.pk, second.pk], row(engineer, customer), http_as(engineer)
    for ids, day, message in (
        (both, march(4), "was issued on 05.03.2025"),
        (both, lab.today() + timedelta(1), "cannot be in the future"),
        ([first.pk, draft.pk], march(6), "has not been issued"),
        ([first.pk, 10**12], march(6), "does not exist"),
        ([], march(6), "Choose from 1 to"),
        (both, "", "required"),
    ):
        page = http.post("/protocols/", {"protocol": ids, "reported_on": day})
        assert message in page.text and page.context["ticked"] == set(ids)
        assert not Protocol.objects.exclude(reported_on=None).exists()
    http.post("/protocols/", {"protocol": both, "reported_on": march(5)})
    assert Protocol.objects.filter(reported_on=march(5)).count() == 2


def test_one_is_marked_and_cleared_on_its_page(engineer, customer):
    protocol, http = issued_row(engineer, customer, "1"), http_as(engineer)
    url = f"/protocols/{protocol.pk}/reported/"
    assert "was issued on" in http.post(url, {"reported_on": march(2)}).text
    http.post(url, {"reported_on": march(4)})
    http.post(url, {"clear": ""})
    trail = AuditRecord.objects.filter(job_id=protocol.job_id, actor_id=engineer.pk).order_by("sequence")
    assert [each.changes["reported_on"] for each in trail] == [[None, "2025-03-04"], ["2025-03-04", None]]


def test_a_head_continues_the_count_until_the_app_has_given_a_number(lab, head, customer):
    http, year = http_as(head), lab.today().year
    for serial in (500, 148):
        assert f"<b>{serial}/{year}</b>" in http.post("/lab/next-number/", {"serial": serial}, follow=True).text
    assert http.post("/lab/next-number/", {"serial": 0}).context["form"].errors
    assert AuditRecord.objects.filter(action="numbering").latest("sequence").changes["next_serial"] == [500, 148]
    protocol = row(head, customer)
    with writing():
        numbering.assign_number(protocol, lab.today())
        protocol.save()
    assert protocol.number == f"148/{year}"
    with pytest.raises(Refused, match="already"):
        numbering.set_next_serial(lab, 200)
    assert (numbering.next_serial(year), numbering.next_serial(year + 1)) == (149, 1)


def test_another_lab_s_protocol_cannot_be_marked(engineer, customer, outsider):
    protocol = issued_row(engineer, customer, "1")
    page = http_as(outsider).post("/protocols/", {"protocol": protocol.pk, "reported_on": march(5)})
    assert "does not exist" in page.text
    assert Protocol.objects.filter(reporting.UNREPORTED).count() == 1
