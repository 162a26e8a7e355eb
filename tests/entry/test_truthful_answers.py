"""Answers that a protocol must state, and that change what it says."""

from labs.scope import acting_as
from measurements.models import LimitAdjustment
from tests.builders import indoor_draft, outdoor_draft, session_of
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
