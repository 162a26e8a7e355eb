import json
from pathlib import Path

import pytest

from labs.scope import acting_as
from labs.services import files
from measurements.entry.common.demo import rows
from measurements.entry.engine.blocks import Button
from measurements.entry.session_sheet import evaluate
from measurements.methods.base import value_at
from measurements.services.sessions import add_session, copy_session
from protocols.sealing.verify import verify
from tests.builders import draft, issued, session_of
from tests.entry.method_sheets import cleared, codes, printed, spoil, unexplained, words
from tests.entry.plant_sheets import after, blank, page_html, pdf_text, protocol_of

EXAMPLE = Path(__file__).resolve().parents[1] / "methods/examples/53695-site.json"


@pytest.fixture
def protocol(engineer, customer):
    return draft(engineer, customer, "gost-r-53695-2009")


@pytest.fixture
def session(protocol):
    return session_of(protocol)


def side_2(levels, background=40):
    """Three points with one level in each run, and a K2 of 0."""
    cells = {"side2:k2_basis": "given", "side2:k2": "0", "side2:k2_origin": "по прежним измерениям"}
    for run, level in enumerate(levels, 1):
        for slot in (1, 2, 3):
            on, off = f"side2.r{run}0{slot}", f"side2.b{run}0{slot}"
            cells |= {f"{on}:LAeq": str(level), f"{on}:LAmax": "80", f"{off}:LAeq": str(background)}
            cells[f"{off}:LAmax"] = str(background + 5)
    return cells


def markers(found, kind="point"):
    return [(m["label"], m["x"], m["y"]) for m in found.sheet.printed["plan"]["markers"] if m["kind"] == kind]


def test_the_demo_is_ready_and_every_number_opens(protocol):
    for session in protocol.job.sessions.all():
        found = evaluate(session)
        assert (found.obstacles(), codes(found), found.sheet.warnings, found.sheet.cells.hidden()) == (
            [],
            set(),
            [],
            [],
        )
        assert unexplained(found) == []


def test_a_cell_of_table_b1_from_typed_levels(protocol, session):
    found = after(session, side_2([69, 70, 71]))
    # The energy mean is 70.08 and s is 1.0, for which table Б.1 gives 1.7; u = √(1 + 1.72²).
    assert (
        "LAeq LAmax Runs, n 3 3 Mean over the runs 70.1 80.0 Standard deviation s 1.0 0.0 From the sample, us 1.7 0.0 "
        "Uncertainty u 2.0 1.0 Test result 72.1 81.0"
    ) in words(page_html(found))
    assert "2 LAeq 3 70,1 1,0 1,7 2,0 72,1" in printed(protocol)


def test_the_reference_example_typed_into_cells(session):
    example = json.loads(EXAMPLE.read_text())
    cells = cleared(session, "side") | {"terrain": "embankment", "length": "40", "reference_power": "100"}
    for number, side in enumerate(example["case"]["sides"], 1):
        row = f"side{number}"
        cells |= {
            f"{row}:k2_basis": "reference" if "reference" in side else "given",
            f"{row}:k2": str(side.get("k2_db", "")),
        }
        for slot, point in enumerate(side.get("reference", {}).get("points", []), 1):
            cells |= {f"{row}.s{slot}:LAeq": str(point["LAeq"]), f"{row}.q{slot}:LAeq": str(point["background"])}
        for run, taken in enumerate(side["runs"], 1):
            for slot, point in enumerate(taken["points"], 1):
                cells |= {f"{row}.r{run}0{slot}:{key}": str(point[key]) for key in ("LAeq", "LAmax")}
                cells[f"{row}.b{run}0{slot}:LAeq"] = str(point["background"])
    result = after(session, cells).result
    assert {path: value_at(result, path) for path in example["expect"]} == pytest.approx(example["expect"], abs=0.005)


def test_k2_by_the_reference_source(session):
    cells = rows("side3.s", ["LAeq"], [[70], [70], [70]]) | rows("side3.q", ["LAeq"], [[40], [40], [40]])
    # R² = 211.7 + y² with y = −40, 0, 40; Lcal = 104 − 5 + 10 lg((2 / 1811.7 + 1 / 211.7) / 3) = 71.88.
    assert after(session, cells).result["sides"][2]["k2"] == pytest.approx(-1.88, abs=0.005)
    assert after(session, {"terrain": "cutting"}).result["sides"][2]["k2"] == pytest.approx(1.12, abs=0.005)
    assert after(session, {"reference_stand": "inside"}).case["sides"][2]["reference"]["x_m"] == 15.5


def test_the_points_follow_the_dimensions_and_the_placement(session):
    found = after(session, cleared(session, "side1") | {"length": "100", "width": "40", "side4:distance": "10"})
    assert markers(found)[:5] == [
        ("1.1", 0, -15),
        ("1.2", 50, -15),
        ("1.3", 100, -15),
        ("2.1", 115, 0),
        ("2.2", 115, 20),
    ]
    assert markers(found)[-1] == ("4.3", -10, 0)
    assert markers(after(session, {"site_x": "200", "site_y": "10", "site_angle": "90"}))[1] == ("1.2", 215, 60)


def test_one_click_adds_an_intermediate_point_and_moves_no_reading(session):
    found = after(session, side_2([70, 70, 70]) | {"side2.r203:LAeq": "76"})
    assert codes(found) == {"intermediate-point"}
    assert markers(found, "proposed") == [("", 95, 37.5)]
    (button,) = found.sheet.blocks(Button)
    assert button.label == "Add a point between 2.2 and 2.3, at +12.5 m (7.1.3)"

    found = after(session, button.act())
    assert (found.sheet.blocks(Button), markers(found, "proposed")) == ([], [])
    assert ("2.4", 95, 37.5) in markers(found)
    assert "Run 2 has no level at the point between 2.2 and 2.3." in page_html(found)
    found = after(session, {"side2.r251:LAeq": "73", "side2.r251:LAmax": "80", "side2.b251:LAeq": "40"})
    assert [point["LAeq"] for point in found.case["sides"][1]["runs"][1]["points"]] == [70, 70, 76, 73]
    assert codes(found) == set()


@pytest.mark.parametrize("position", ["", "0", "41", "x"])
def test_a_measured_point_without_a_sound_position_stops_submission(session, position):
    found = after(session, {"side1:at51": position})
    assert "side1:at51" in [*found.sheet.cells.errors, *found.sheet.cells.missing]
    assert found.sheet.cells.hidden() == []


@pytest.mark.parametrize("count", ["4", "5", "25", "x"])
@pytest.mark.parametrize("key", ["r101:LAeq", "b203:LAeq", "s2:LAeq", "q2:LAeq"])
def test_another_number_of_points_moves_no_level(session, key, count):
    before = after(session, cleared(session, "side3.") | {f"side3.{key}": "70"})
    found = after(session, {"side3:points": count})
    assert list(found.sheet.cells.errors) == ["side3:points"]
    assert (found.case["sides"], found.sheet.cells.hidden()) == (before.case["sides"], [])


def test_five_points_are_laid_out_on_an_empty_side_and_then_kept(protocol, session):
    found = after(session, cleared(session, "side2.") | {"side2:points": "5"})
    assert (found.sheet.cells.errors, found.case["sides"][1]["positions_m"]) == ({}, [-25, -12.5, 0, 12.5, 25])
    after(session, {"side2.of5.r105:LAeq": "71", "side2.of5.r105:minutes": "45"})
    assert "2.5 45 71" in printed(protocol)
    found = after(session, {"side2:points": ""})
    assert "Put 5 back" in found.sheet.cells.errors["side2:points"]
    assert found.case["sides"][1]["runs"][0]["points"] == [{}, {}, {}, {}, {"LAeq": 71, "minutes": 45}]


def test_the_sources_are_numbered_as_on_the_plan(protocol):
    assert "ИШ3 — Автосамосвал 3" in printed(protocol)


def test_runs_are_those_filled_whatever_number_is_asked(session):
    assert after(session, {"runs": "6"}).result["sides"][1]["LAeq"]["n"] == 3
    found = after(session, side_2([70] * 5) | {"runs": "1"})
    assert (found.result["sides"][1]["LAeq"]["n"], codes(found)) == (5, set())


def test_a_high_background_is_printed_as_an_upper_bound(protocol, session):
    after(session, side_2([70, 70, 70], background=68))
    text = printed(protocol)
    assert "Требования стандарта к фоновому шуму не выполняются для сторон: 2." in text
    assert "≤ 68,0" in text  # 70 − 3 + 1
    assert "с отклонениями" in text


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        ({"integrating": "no"}, "meter-not-integrating"),
        ({"weighting": "fast"}, "time-weighting"),
        ({"settled": "no"}, "not-settled"),
        ({"minutes": "10"}, "duration"),
        ({"side2.r102:minutes": "10"}, "duration"),
        ({"side2:screened": "1"}, "screened"),
        ({"side2:distance": "12"}, "distance"),
        ({"side2:height": "1,5"}, "height"),
        ({"side2:at1": "-20"}, "uneven-points"),
        ({"side2.r101:LAmax": "60"}, "maximum-below-equivalent"),
        ({"side2.b101:LAeq": ""}, "background-missing"),
        ({"humidity": "85"}, "humidity"),
    ],
)
def test_each_fact_reaches_its_check(session, cells, code):
    assert codes(after(session, cells)) == {code}


def test_a_new_session_must_be_named_after_its_work(protocol, engineer):
    with acting_as(engineer):
        session = add_session(protocol.job)
    assert evaluate(session).sheet.cells.errors == {"title": "Name the kind of work, such as pile driving."}
    assert after(session, {"title": "Укладка асфальта"}).sheet.cells.errors == {}


def test_a_repeat_visit_keeps_the_site_only(protocol, session, engineer):
    with acting_as(engineer):
        kept = copy_session(session, protocol.job, with_readings=False).values
    assert {"length", "side1:at51", "side3:k2_basis", "reference_power", "building3", "s3:count", "s1:x"} <= set(kept)
    assert [key for key in kept if "." in key or key in ("date", "settled", "wind")] == []


@pytest.mark.parametrize("seed", range(6))
def test_garbage_never_raises(protocol, session, seed):
    keys = ["side1:at52", "side2:at75", "side2.r3099:LAeq", "side1.r9901:LAeq", "side4.b460:LAeq", "side3.s51:LAeq"]
    spoil(protocol, session, [*keys, "length", "width", "side1:points"], seed)


@pytest.mark.slow
def test_the_issued_protocol_holds_all_of_clause_9(protocol, session, supervisor):
    after(session, side_2([69, 70, 71], background=62))
    pdf = files.read(issued(protocol).pdf)
    text = pdf_text(pdf)
    items = {
        "9.1": "выполнены в соответствии с ГОСТ Р 53695-2009.",
        "а": "Схема строительной площадки",
        "б": "21:30",
        "в": "технологическая операция: Забивка свай",
        "г": "Автосамосвал 3 Всего 5",
        "д": "относительная влажность 68",
        "е": "Вымышленные приборы",
        "ж": "Число измерений n 3 3 3 3",
        "з, л": "2 70,0 62,0 8,0 0,7 0,0 69,3 80,0",  # K1 = −10 lg(1 − 10^−0.8)
        "и": "на сторонах 1, 3, 4 определена с образцовым источником",
        "к": "3 2.3 30 71,0 80,0 62,0",
        "м": "2 (технический)",
        "н": "Engineer",
    }
    assert [item for item, expected in items.items() if expected not in text] == []
    assert verify(pdf).ok


def test_levels_can_be_typed_before_the_dimensions(engineer, customer):
    session = blank(engineer, customer, "gost-r-53695-2009")
    found = after(session, side_2([69, 70, 71]) | {"side2:k2_basis": "reference"})
    assert {"length", "width", "terrain", "reference_power"} <= set(found.sheet.cells.missing)
    assert "2 LAeq 3 70,1" in printed(protocol_of(session))


def test_the_buildings_of_the_plan_answer_to_5_3_however_the_site_is_turned(protocol, session):
    found = after(session, {"side1:k2_basis": "none"})
    assert ("reflections" in found.sheet.cells.unstated, found.obstacles()) == (True, [])
    assert "Отражают ли к ним звук препятствия, не указано." in printed(protocol)
    assert codes(after(session, {"reflections": "none"})) == {"reflections-on-plan"}
    assert "reflections_basis" in after(session, {"reflections": "weak"}).sheet.cells.missing
    # Turned by 90° about (200, 0), the site covers x from 150 to 200, and the school ends at x = 126.
    found = after(session, {"site_x": "200", "site_angle": "90"})
    assert found.result["surroundings"]["buildings"][2]["distance_m"] == pytest.approx(24)


def test_defaults_that_nobody_confirmed_are_not_printed_as_facts(protocol, session):
    assert "не указано" not in printed(protocol)
    found = after(session, {"as_listed": "", "reference_stand": "", "side2:height": "1,3"})
    assert (found.obstacles(), found.sheet.cells.to_fill(on_page=True)) == ([], ["as_listed", "reference_stand"])
    assert "2.3 (25) не указано 1,3 не указано" in printed(protocol)


def test_a_masked_maximum_and_a_missing_one_are_printed(protocol, session):
    after(session, side_2([70, 70, 70]) | {f"side2.b10{slot}:LAmax": "79" for slot in (1, 2, 3)})
    assert "≤ 81,0" in printed(protocol)
    after(session, {"side1.b101:LAmax": ""})
    text = printed(protocol)
    assert text.count("фонового шума указан не для всех точек") == 1
    assert "Отклонение (7.3.2)" in text
    assert "с отклонениями" in text


def test_a_difference_on_a_threshold_can_be_redone_from_the_printed_levels(protocol, session):
    # The means are 70.034 and 67.067: 70.0 − 67.1 is under 3 dBA, and the difference itself rounds to 3.0.
    after(session, side_2([70, 70, 70], background=67.1) | {"side2.r101:LAeq": "70,1", "side2.b101:LAeq": "67"})
    assert "70,03 67,07 3,0" in printed(protocol)
