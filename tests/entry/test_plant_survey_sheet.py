import pytest

from labs.errors import Refused
from measurements.entry.common.demo import rows
from measurements.entry.session_sheet import evaluate
from measurements.methods.registry import method_of
from measurements.standards.plant_survey.sheet.fields import read_clock
from protocols.pdf import preview_page
from protocols.sealing.verify import verify
from protocols.services.drafts import repeat_protocol
from protocols.snapshot import freeze
from tests.builders import draft, issued, session_of
from tests.entry.method_sheets import printed
from tests.entry.plant_sheets import (
    after,
    blank,
    codes,
    pdf_of,
    pdf_text,
    press,
    protocol_of,
    survives_garbage,
    unexplained,
)

METHOD = "plant-survey"


@pytest.fixture
def dairy(engineer, customer):
    return draft(engineer, customer, METHOD)


def test_the_dairy_gives_what_the_formulas_give(dairy):
    found = evaluate(session_of(dairy))
    values = [found.result[key] for key in ("area_m2", "mean_LAeq", "mean_LAmax", "LWA", "LWA_max")]
    assert values == pytest.approx([26400, 65.57, 67.569, 112.796, 114.796], abs=0.005)
    assert found.result["points"][7]["directivity"] == pytest.approx(72 - 65.57, abs=0.005)
    assert (found.obstacles(), found.sheet.warnings) == ([], [])
    # A typed area of ten times the outline's adds 10 dB.
    assert after(session_of(dairy), {"area": "264 000"}).result["LWA"] == pytest.approx(122.796, abs=0.005)


def test_points_are_added_where_the_example_adds_them(dairy):
    session = session_of(dairy)
    after(session, {key: "" for key in session.values if key.startswith(("p14:", "p15:", "p16:"))})
    found = press(session, "add-points")
    added = [(point["name"], point["after"], point["x"], point["y"]) for point in found.case["points"][13:]]
    assert added == [("14", "7", 254, 114), ("15", "10", 127.5, 143), ("16", "11", 63.5, 131.5)]
    assert [found.result["points"][index]["name"] for index in found.result["order"]][6:9] == ["7", "14", "8"]
    assert "levels-missing" in codes(found)
    with pytest.raises(Refused, match="No points need"):
        press(session, "add-points")


def test_an_added_point_goes_round_a_corner_of_the_plant(engineer, customer):
    # The middle of the line between the points, (−1; −1), is 1.4 m from the corner; they stand 22 m from the plant.
    session = blank(engineer, customer, METHOD)
    points = rows("p", ("name", "x", "y"), [(1, -22, 20), (2, 20, -22)])
    found = after(session, {"layout": "line", "plant": "0;0\n90;0\n90;90\n0;90", **points})
    paths = [f"add_points.0.places.0.{key}" for key in ("x", "offset_m")]
    assert all(method_of(found.case).explain(found.case, path) for path in paths)
    added = press(session, "add-points").result["points"][2]
    assert added["distance_m"] == pytest.approx(22, abs=0.1)
    # The arc round the corner is a polygon, whose sides are 2.2 m long here.
    assert [added["x"], added["y"]] == pytest.approx([-15.6, -15.6], abs=1.1)


def test_the_protocol_leaves_out_a_column_of_dashes(dairy):
    text = printed(dairy)
    assert "Выше помех" not in text
    # Point 1: 2 m inside the fence, 10 min, 57 − 65.6, then 47 m to point 2, which reads 61 and 64.
    assert "1 −2,0 10 −8,6 2 47,0 4,0 0,0" in text


def test_the_plan_has_the_diagram(dairy):
    found = evaluate(session_of(dairy))
    shapes = {shape["style"]: shape for shape in found.sheet.frozen(found.result)["plan"]["shapes"]}
    assert (len(shapes["diagram"]["vertices"]), shapes["contour"]["closed"]) == (16, True)
    assert shapes["contour"]["vertices"][7] == [268, 125]


def test_a_line_has_mean_levels_and_no_sound_power(engineer, customer):
    protocol = draft(engineer, customer, METHOD, 1)
    found = evaluate(session_of(protocol))
    assert (found.result["mean_LAeq"], found.result["LWA"]) == (424 / 8, None)
    assert (found.obstacles(), found.sheet.warnings, found.findings) == ([], [], [])
    html = preview_page(freeze(protocol))
    assert (html.count("<u>линии</u>"), html.count("на линии не определяют")) == (4, 6)
    found = after(session_of(protocol), {"p1:start": "010", "p2:background": "48", "background_low": "no"})
    assert any(item["message"].endswith("session's start and end times: 1.") for item in found.findings)
    # Point 1 now runs from 00:10 to 00:40, and the others for 10 min.
    assert codes(found) == {"background-high", "other-noise", "outside-visit", "unequal-durations"}


def test_a_new_sheet_asks_for_the_citation_and_for_what_an_outline_would_give(engineer, customer):
    session = blank(engineer, customer, METHOD)
    found = evaluate(session)
    assert any("Citation of the method" in problem for problem in found.sheet.problems)
    assert {"area", "size", "distance"} <= set(found.sheet.cells.missing)
    assert "Форма 2" in preview_page(freeze(protocol_of(session)))
    found = after(session, {"plant": "0;0\n50;0\n50;50", **rows("p", ("name", "LAeq"), [(1, 60)])})
    assert {"area", "size", "distance"}.isdisjoint(found.sheet.cells.missing)
    assert {"p1:start", "p1:end"} <= set(found.sheet.cells.missing)


def test_times_are_typed_as_the_form_prints_them():
    assert {read_clock(text) for text in ("9.20", "9:20", "09,20", "920", " 0920 ")} == {"09:20"}
    for text in ("9", "9.2", "24.00", "9.60"):
        with pytest.raises(ValueError, match="hours and minutes"):
            read_clock(text)


def test_every_number_opens(dairy):
    paths, closed = unexplained(after(session_of(dairy), {"p1:background": "40", "p2:LAeq": "70"}))
    assert {"LWA", "area_m2", "points.3.directivity", "add_points.0.count", "points.0.distance_m"} <= paths
    assert closed == []


def test_a_repeat_visit_keeps_the_points_and_drops_what_was_measured(engineer, dairy):
    old, new = session_of(dairy).values, session_of(repeat_protocol(engineer, dairy)).values
    kept = ("plant", "enterprise", "capacity", "zone", "p14:after", "p14:x", "s2:name", "microphone_height")
    assert [new.get(key) for key in kept] == [old[key] for key in kept]
    assert {"date", "p1:LAeq", "p1:LAmax", "p1:start", "p1:end", "noisiest_period"} <= old.keys() - new.keys()


def test_garbage_never_raises(dairy):
    survives_garbage(dairy, rounds=24)


@pytest.mark.slow
def test_the_issued_protocol_has_both_forms(dairy, supervisor):
    pdf = pdf_of(issued(dairy))
    text = pdf_text(pdf)
    for expected in (
        *("Молочный завод «Примерский»", "5 тыс. т в год", "Компрессорная", "Высота микрофона, м 1,5", "Форма 1"),
        *("1 09:20 09:30 57 64", "Форма 2", "65,6 дБА", "67,6 дБА", "112,8 дБА", "114,8 дБА", "−13,6"),
        *("скорость ветра 2,1", "до измерений 94,0"),
        *("Диаграмма направленности", "не превышает 4 дБА", "Рекомендации по измерению внешнего шума"),
    ):
        assert expected in text
    assert verify(pdf).ok


def test_the_protocol_gives_what_the_sound_power_is_redone_from(engineer, customer):
    text = printed(draft(engineer, customer, METHOD))
    assert "(30; 35), (270; 35), (270; 145), (30; 145)" in text
    assert "10 lg(2 · 26400) = 47,23 дБ" in text  # 240 m × 110 m
