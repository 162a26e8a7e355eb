"""What an imported cell remembers, through edits, exclusions, copies, review and print."""

import hashlib

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from labs.errors import Refused
from measurements.imports import filling, recordings
from measurements.methods.fact_checks import serial_numbers
from measurements.methods.facts import Facts
from measurements.methods.registry import calculate
from measurements.models import ImportedReading, Recording
from measurements.services.sessions import copy_session, remove_session
from protocols import pdf
from protocols.changes import changes_between
from protocols.services.amendments import amend
from protocols.services.drafts import current, delete_draft, repeat_protocol
from protocols.snapshot import freeze
from tests.builders import issued, session_of, submitted, sync, type_in
from tests.cast import http_as
from tests.imports.files import T0, added, emptied, enter, evaluated, fresh, numbers, street

DOG = T0 + 100, T0 + 110


@pytest.fixture
def session(protocol):
    """Ready to submit, with three imported readings at its first point."""
    session = session_of(protocol)
    enter(session, added(session, street()), "p1|p1.r|1", 3, over=session.values)
    return fresh(session)


@pytest.fixture
def recording(session):
    return session.job.recordings.get()


def marks(session):
    return {key: mark.kind for mark in evaluated(session).sheet.marks for key in mark.keys}


def explain_deviations(session):
    type_in(fresh(session), {f"reason-{code}": "Причина" for code in evaluated(session).sheet.printed["reasons"]})


def test_a_hand_edit_shows_until_it_is_taken_back(session):
    type_in(session, {"p1.r2:LAeq": "58", "p1.r2:LAmax": "", "p1.r3:LAeq": "70,00"})
    found = marks(session)
    assert [found[key] for key in ("p1.r2:LAeq", "p1.r2:LAmax", "p1.r3:LAeq")] == ["edited", "edited", "imported"]
    assert "p2.r1:LAeq" not in found
    type_in(fresh(session), {"p1.r2:LAeq": "60"})
    assert marks(session)["p1.r2:LAeq"] == "imported"


def test_an_exclusion_bars_submission_until_its_readings_are_recalculated(session, recording):
    twin = copy_session(session, session.job, with_readings=True)
    recordings.exclude(recording, DOG, "Лай собаки")
    assert (marks(twin)["p1.r1:LAeq"], marks(twin)["p1.r2:LAeq"]) == ("stale", "imported")
    assert any("out of date" in text for text in evaluated(twin).obstacles())
    filling.refresh_recording(recording)
    for each in (session, twin):
        assert numbers(each, "p1.r1:LAeq", "p1.r1:LAmax", "p1.r1:minutes") == [50, 53, 4.833]
        assert set(marks(each).values()) == {"imported"}


def test_recalculating_keeps_a_hand_edit_and_says_so(session, recording):
    type_in(session, {"p1.r1:LAeq": "51"})
    recordings.exclude(recording, DOG, "Лай собаки")
    assert "edited by hand were not changed" in " ".join(filling.refresh_recording(recording))
    assert numbers(session, "p1.r1:LAeq", "p1.r1:LAmax") == [51, 53]


def test_a_reading_excluded_whole_is_emptied_and_comes_back(session, recording):
    span = T0 + 300, T0 + 600
    recordings.exclude(recording, span, "Дождь")
    assert "were emptied" in " ".join(filling.refresh_recording(recording))
    assert numbers(session, "p1.r2:LAeq", "p1.r2:minutes") == [None, None]
    recordings.restore(recording, span)
    filling.refresh_recording(recording)
    assert numbers(session, "p1.r2:LAeq", "p1.r2:minutes") == [60, 5]


def test_recalculating_does_not_bring_back_a_deleted_reading(session, recording):
    type_in(session, dict.fromkeys(("p1.r1:LAeq", "p1.r1:LAmax", "p1.r1:minutes"), ""))
    recordings.exclude(recording, DOG, "Лай собаки")
    filling.refresh_recording(recording)
    assert numbers(session, "p1.r1:LAeq") == [None]


def test_an_exclusion_needs_a_reason(recording):
    with pytest.raises(Refused, match="reason"):
        recordings.exclude(recording, DOG, " ")


def test_another_mapping_makes_the_readings_stale(session, recording):
    recordings.set_mapping(recording, {"columns": {"#3": "LAFmax"}})
    assert marks(session)["p1.r2:LAmax"] == "stale"
    filling.refresh(session)
    assert numbers(session, "p1.r2:LAeq", "p1.r2:LAmax") == [60, None]


def test_a_file_in_use_stays_until_its_readings_are_removed(session, recording):
    with pytest.raises(Refused, match="Remove them first"):
        recordings.remove_recording(recording)
    type_in(session, {"p1.r1:LAeq": "51"})
    for reading in session.imported.all():
        filling.remove_reading(reading)
    recordings.remove_recording(recording)
    assert numbers(session, "p1.r1:LAeq", "p1.r1:LAmax", "p1.r2:LAeq") == [51, None, None]


def test_the_review_and_the_protocol_show_sources_edits_and_exclusions(protocol, session, recording, supervisor):
    before = freeze(current(protocol))
    recordings.exclude(recording, DOG, "Лай <собаки>")
    recordings.set_printed(recording, True)
    filling.refresh_recording(recording)
    type_in(fresh(session), {"p1.r2:LAeq": "58"})
    explain_deviations(session)
    snapshot = submitted(protocol).submission.snapshot
    printed = pdf.preview_page(snapshot)
    review = http_as(supervisor).get(reverse("review", args=[protocol.pk])).text
    for page in (printed, review):
        for text in (hashlib.sha256(street()).hexdigest(), "Лай &lt;собаки&gt;", "15.03.2024 12:01:40–12:01:50"):
            assert text in page
    assert "Imported 60, now 58" in review
    assert "изменённые вручную" in printed
    # Every grid takes a table number, so one with no title would leave a hole in the numbering.
    assert printed.count('<table class="grid') == printed.count('<div class="title">')
    assert 'aria-label="Временная история"' in printed
    assert 'aria-label="Временная история"' not in pdf.preview_page(before)
    assert "Лай <собаки>" in [row["new"] for row in changes_between(before, snapshot)]


@pytest.mark.parametrize(("span", "is_said"), [((0, 3), True), ((2, 3), False)])
def test_the_protocol_says_that_a_level_below_the_range_is_a_bound(protocol, span, is_said):
    session = emptied(session_of(protocol))
    enter(session, added(session, "№;LAeq\n1;26,1\n2;<25\n3;25,8\n".encode()), span=span)
    assert ("записана как «менее»" in pdf.preview_page(freeze(current(protocol)))) == is_said


def test_provenance_follows_an_amendment_but_not_a_repeat_visit(protocol, session, engineer, supervisor):
    explain_deviations(session)
    protocol = issued(protocol, supervisor)
    assert not repeat_protocol(engineer, protocol).job.recordings.exists()
    amendment = amend(engineer, protocol)
    assert freeze(current(amendment))["replaces"]["changes"] == []
    assert marks(session_of(amendment)) == marks(session) != {}
    recordings.exclude(amendment.job.recordings.get(), DOG, "Лай собаки")
    assert set(marks(session).values()) == {"imported"}
    delete_draft(amendment)
    assert (Recording.objects.count(), ImportedReading.objects.count()) == (1, 3)


def test_a_session_with_imports_can_be_removed(session):
    assert not copy_session(session, session.job, with_readings=False).imported.exists()
    remove_session(session)
    assert (Recording.objects.count(), ImportedReading.objects.count()) == (1, 0)


def test_another_meters_file_needs_a_reason_and_the_case_alone_shows_it(session):
    enter(session, added(session, street(title="Шумомер, зав. № 98765"), "other.csv"))
    found = evaluated(session)
    assert "reason-serial-mismatch" in found.sheet.cells.missing
    assert any(
        "other.csv" in item["message"] and "98765" in item["message"] for item in calculate(found.case)["findings"]
    )


@pytest.mark.parametrize(
    ("in_file", "differs"), [("A2A-01234-E0", False), ("а2а 01234 е0", False), ("", False), ("A2A-01235-E0", True)]
)
def test_serial_numbers_are_compared_as_people_write_them(in_file, differs):
    meter = {"role": "meter", "serial": "A2A-01234-E0"}
    assert (
        bool(list(serial_numbers(Facts(method="", instruments=[meter], recordings=[{"serial": in_file}])))) is differs
    )


def test_a_session_with_no_imports_pays_no_query(protocol, session, engineer):
    def queries(target):
        with CaptureQueriesContext(connection) as made:
            answer = sync(http, reverse("session-sync", args=[target.pk]), [("p4.r9:LAeq", "50", "")]).json()
        return sum(query["sql"].startswith('SELECT "measurements_importedreading"') for query in made), answer["marks"]

    http = http_as(engineer)
    assert queries(protocol.job.sessions.last()) == (0, [])
    count, found = queries(session)
    assert (count, len(found)) == (1, 3)
