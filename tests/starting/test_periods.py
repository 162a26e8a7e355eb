"""The period follows the times, and the limits follow the period."""

import pytest

from measurements.entry.session_sheet import evaluate
from measurements.services.periods import add_period, period_of
from protocols.services import starting
from protocols.services.templates import save_template
from tests.builders import draft, kit_of, session_of, type_in
from tests.starting.steps import started

AT_NIGHT = {"date": "2026-03-02", "start": "23:10", "end": "23:50"}
BY_DAY = AT_NIGHT | {"start": "14:10", "end": "14:50"}


def periods(protocol):
    return [(str(session), period_of(evaluate(session))) for session in protocol.job.sessions.all()]


@pytest.mark.parametrize("method", ["gost-23337-2014", "gost-23337-78", "plant-survey"])
def test_a_start_at_eleven_at_night_is_not_left_as_day(engineer, customer, method):
    session = session_of(draft(engineer, customer, method))
    limit = kit_of(engineer.lab).limit("Территории, прилегающие") if "limit" in session.values else {}
    for start, end, period, level in (("22:00", "22:59", "day", 55), ("23:00", "23:50", "night", 45)):
        type_in(session, {"period": "", "start": start, "end": end, **limit})
        found = evaluate(session)
        assert found.case["period"] == period
        assert not limit or found.sheet.printed["limits"]["row_levels"]["LAeq"] == level
    assert bool(limit) == (method != "plant-survey")


def test_a_night_known_by_its_times_stays_the_night_in_a_repeat_and_a_template(engineer):
    source = started(engineer, "flat")
    type_in(session_of(source), AT_NIGHT)
    assert periods(starting.repeat(engineer, source)) == [("Серия 1", "day")]
    add_period(session_of(source), "day")
    templated = started(engineer, save_template(source, "Своя").pk, client_name="Другой", site_name="Другая")
    for protocol in (source, starting.repeat(engineer, source), templated):
        assert periods(protocol) == [("Ночь", "night"), ("День", "day")]


@pytest.mark.parametrize(
    ("method", "cells", "is_refused"),
    [
        ("gost-23337-2014", {"title": "День", "period": "day", **AT_NIGHT}, True),
        ("gost-23337-2014", {"title": "Спальня, ночью (копия)", **BY_DAY}, True),
        ("gost-23337-78", {"title": "Днём", **AT_NIGHT}, True),
        ("plant-survey", {"title": "Ночь", **BY_DAY}, True),
        ("gost-23337-2014", {"title": "Ночь", **AT_NIGHT}, False),
        ("gost-23337-2014", {"title": "Ночь", "start": ""}, False),
        ("gost-23337-2014", {"title": "Ночной клуб", **BY_DAY}, False),
        ("gost-23337-2014", {"title": "День 2", **AT_NIGHT}, False),
        ("gost-23337-2014", {"title": "День", "period": "night", "day_for_night": "1", **BY_DAY}, False),
    ],
)
def test_the_pages_refuse_a_name_of_the_other_period(engineer, customer, method, cells, is_refused):
    session = session_of(draft(engineer, customer, method))
    type_in(session, {"period": "", **cells})
    found = evaluate(session)
    assert any("is called" in text for text in found.obstacles(on_page=True)) == is_refused
    assert not any("is called" in text for text in found.obstacles())
