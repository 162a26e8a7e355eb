from datetime import timedelta

from measurements.models import Instrument, LimitSet, Verification
from tests.cast import http_as
from tests.register.rows import allow_days, found, issued_row, row


def piles(member):
    return {pile.key: [line.pk for line in pile.lines] for pile in http_as(member).get("/").context["piles"]}


def test_each_role_sees_what_waits_for_it(lab, engineer, supervisor, customer):
    allow_days(lab, 5)
    own = {state: [row(engineer, customer, state=state).pk] for state in ("draft", "returned", "in_review", "failed")}
    draft = row(supervisor, customer)
    late = issued_row(engineer, customer, "1")
    assert late.get_absolute_url() in http_as(engineer).get("/").text.partition('id="overdue"')[2]
    unsigned = issued_row(engineer, customer, "2", lab.today(), released=False)
    assert piles(engineer) == own
    assert piles(supervisor) == {
        "failed": own["failed"],
        "review": own["in_review"],
        "unsigned": [unsigned.pk],
        "draft": [draft.pk],
    }


def test_a_long_pile_leads_to_the_whole_list(engineer, supervisor, customer):
    ids = [row(engineer, customer).pk for _ in range(6)][::-1]
    row(supervisor, customer)
    http = http_as(engineer)
    (pile,) = http.get("/").context["piles"]
    assert ([line.pk for line in pile.lines], pile.has_more) == (ids[:5], True)
    assert found(http, **dict(pair.split("=") for pair in pile.url.partition("?")[2].split("&"))) == ids


def test_verifications_and_limits(lab, engineer, supervisor):
    for serial, days in (("soon", 10), ("later", 300)):
        meter = Instrument.objects.create(kind="meter", model="М", maker="З", serial=serial)
        until = lab.today() + timedelta(days)
        Verification.objects.create(instrument=meter, number="1", valid_from=lab.today(), valid_until=until)
    starter, page = LimitSet.objects.get().name, http_as(supervisor).get("/").text
    assert "№ soon" in page and "№ later" not in page and starter in page
    assert starter not in http_as(engineer).get("/").text


def test_first_steps_last_until_the_first_issue(head, customer):
    http = http_as(head)
    assert [step.url for step in http.get("/").context["steps"] if step.done] == ["/lab/"]
    issued_row(head, customer, "1")
    assert "First steps" not in http.get("/").text


def test_a_due_job_opens_its_start_form_only_for_whoever_does_it(lab, engineer, supervisor, customer):
    due = {"due_on": lab.today()}
    own, given = row(supervisor, customer, **due), row(engineer, customer, assignee=supervisor, **due)
    other = row(supervisor, customer, assignee=engineer, **due)
    page = http_as(supervisor).get("/").text
    assert [f'"/protocols/{job.pk}/begin/"' in page for job in (own, given, other)] == [True, True, False]


def test_a_client_goes_to_the_portal(client_member):
    assert http_as(client_member).get("/").url == "/portal/"
