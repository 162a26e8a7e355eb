"""Answers that a protocol must state, and that change what it says."""

import pytest
from django.utils import timezone, translation

from labs.scope import acting_as
from measurements.methods.registry import METHODS
from measurements.models import LimitAdjustment, LimitSet
from tests.api.calls import api_as
from tests.builders import draft, indoor_draft, outdoor_draft, session_of
from tests.entry.method_sheets import codes, printed
from tests.entry.plant_sheets import after


def test_the_time_weighting_of_2014_is_stated_and_checked(engineer, customer):
    protocol = outdoor_draft(engineer, customer)
    session = session_of(protocol)
    assert "Временная характеристика (4.3) «медленно»" in printed(protocol)
    fast = after(session, {"weighting": "fast"})
    assert codes(fast) == {"time-weighting"}
    assert fast.sheet.cells.seen["p1.r1:LAmax"][0].quantity == "LAFmax"
    silent = after(session, {"weighting": ""})
    assert (codes(silent), silent.obstacles(), len(silent.obstacles(on_page=True))) == (set(), [], 1)
    assert "Временная характеристика (4.3) не указано" in printed(protocol)


def test_an_adjustment_is_asked_about_only_where_it_would_lower_the_limit(engineer, customer):
    session = session_of(indoor_draft(engineer, customer))
    tonal, equipment = (f"adjustment-{item.pk}" for item in LimitAdjustment.objects.all())

    def asked(cells):
        return list(after(session, cells).sheet.cells.unstated)

    assert asked({equipment: ""}) == [equipment]
    assert asked({"tonal": "1", tonal: "1"}) == []
    with acting_as(engineer):
        LimitAdjustment.objects.filter(for_character=False).update(group="")
    assert asked({}) == [equipment]
    assert asked({"source_side": "outside"}) == []


def test_a_visit_of_several_days_is_within_its_period(engineer, customer):
    session = session_of(outdoor_draft(engineer, customer))
    today = engineer.lab.today().isoformat()
    assert "outside-period" in codes(after(session, {"end_date": today}))
    assert after(session, {"day1:date": today}).case["period"] == "day"
    assert "outside-period" not in codes(after(session, {}))
    assert "outside-period" in codes(after(session, {"end": "23:30"}))


def test_23337_78_lists_what_departs_from_its_text(engineer, customer):
    protocol = draft(engineer, customer, "gost-23337-78", 2)
    text, session = printed(protocol), session_of(protocol)
    # The largest of 35, 36 and 34, with K2 = 10 lg(4 / 10), against 45 − 5.
    assert "LAmax, дБА 1 32,0 40 +8,0 соответствует норме" in text
    assert "Отклонение (6.1)" in text and "Отклонение (1.4)" not in text and "Отклонений от метода нет" not in text
    found = after(session, {key: "" for key in session.values if key.startswith("p2.") and key.endswith(":LAmax")})
    assert found.obstacles(on_page=True) == []
    assert "Отклонение (1.4). Источник находится в здании, но максимальный" in printed(protocol)
    after(session, {"limit": "", "p2.r1:LAmax": "35"})
    assert "Отклонений от метода нет." in printed(protocol)


def test_the_windscreen_is_stated_for_each_day(engineer, customer):
    text = printed(draft(engineer, customer, "gost-r-53695-2009"))
    assert text.count("скорость ветра 1,6") == 2 and text.count("ветрозащита микрофона: да") == 4


def test_the_conclusion_says_that_its_limits_are_adjusted_and_unconfirmed(engineer, customer):
    protocol = draft(engineer, customer, index=1)
    conclusion = printed(protocol).partition("Норматив:")[2]
    assert "взяты с поправками" in conclusion and "не сверяла" in conclusion
    with acting_as(engineer):
        LimitSet.objects.update(confirmed_at=timezone.now())
    assert "не сверяла" not in printed(protocol)


@pytest.mark.parametrize("method", METHODS)
def test_a_program_submits_without_any_answer_that_only_the_pages_require(engineer, customer, method):
    protocol, labels = draft(engineer, customer, method), set()
    for session in protocol.job.sessions.select_related("job__site"):
        cells = after(session, {}).sheet.cells
        asked = [key for key, (field, _context) in cells.seen.items() if field.asked]
        labels |= {cells.seen[key][0].label for key in asked}
        after(session, dict.fromkeys(asked, ""))
    http = api_as(engineer)
    assert http.post(f"/api/v1/protocols/{protocol.pk}/submit/").status_code in (200, 201)
    unstated = printed(protocol).partition("Исполнителем не указано:")[2]
    with translation.override("ru"):
        assert labels and [label for label in labels if f"{label}»" not in unstated] == []


def test_a_number_of_machines_that_nobody_gave_is_no_fact(engineer, customer):
    protocol = draft(engineer, customer, "gost-r-53695-2009")
    assert "Число не указано" not in printed(protocol)
    after(session_of(protocol), {"s2:count": ""})
    assert "Число не указано и принято равным одному: ИШ2." in printed(protocol)
