"""The period follows the times, and the limits follow the period."""

import pytest

from measurements.entry.session_sheet import evaluate
from tests.builders import draft, kit_of, session_of, type_in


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
