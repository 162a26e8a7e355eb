import json
import math
from pathlib import Path

import pytest
from django.urls import reverse

from labs.errors import Refused
from measurements.acoustics.bands import THIRDS
from measurements.entry.common.demo import rows
from measurements.entry.common.plan import write_vertices
from measurements.entry.session_sheet import evaluate
from measurements.methods.base import value_at
from protocols.pdf import preview_page
from protocols.sealing.verify import verify
from protocols.services.drafts import repeat_protocol
from protocols.snapshot import calculate_results, freeze
from tests.builders import draft, indoor_draft, issued, session_of
from tests.cast import http_as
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
from tests.methods.plant_cases import power_case

FOLDER = Path(__file__).parents[1] / "methods/examples"
METHOD = "gost-31297-2005"


def cells_of(case, microphone_height):
    cells = {
        **{"plant": write_vertices(case["plant"]), "contour": write_vertices(case["contour"])},
        **{"absorption": "table", "microphone_height": microphone_height},
        **rows("s", ("name", "height"), [("Насос", height) for height in case["source_heights_m"]]),
    }
    for number, point in enumerate(case["points"], 1):
        row = {"name": number, "x": point["x"], "y": point["y"], **point["levels"]}
        row |= {f"b{band}": level for band, level in point["background"].items()}
        cells |= {f"p{number}:{column}": str(value).replace(".", ",") for column, value in row.items()}
    return cells


@pytest.fixture
def empty(engineer, customer):
    return blank(engineer, customer, METHOD)


@pytest.fixture
def square(empty):
    after(empty, cells_of(power_case(), "8,5"))
    return empty


@pytest.fixture
def demo(engineer, customer):
    return draft(engineer, customer, METHOD)


def test_a_square_plant_by_hand(square):
    # 70 + 10 lg(2·19600 + 8.5·560) + lg(20 / 400) + 0.5·0.005·140
    result = evaluate(square).result
    assert result["bands"]["1000"]["LW"] == pytest.approx(115.480, abs=0.001)
    assert (result["uncertainty"]["plus"], result["uncertainty"]["minus"]) == (2, 2.5)
    # A directional microphone adds 3·(1 − 30/90), and ISO 9613-1 gives 4.66 dB/km at 20 °C and 50 %.
    weather = {"absorption": "weather", "temperature": "20", "humidity": "50", "pressure": "101,325"}
    found = after(square, {"theta": "30", **weather})
    assert found.result["bands"]["1000"]["LW"] == pytest.approx(115.130 + 2 + 0.326, abs=0.002)


def test_the_reference_case_typed_in(empty):
    example = json.loads((FOLDER / "31297-plant.json").read_text(encoding="utf-8"))
    microphone = example["case"]["microphone"]
    cells = cells_of(example["case"], str(microphone["height_m"])) | {"theta": str(microphone["theta_deg"])}
    result = after(empty, cells).result
    assert {key: value_at(result, key) for key in example["expect"]} == pytest.approx(example["expect"], abs=0.005)


def test_only_the_plants_own_sources_give_its_height(square):
    sources = [("Вентилятор", 1, 3, None), ("Труба", 40, None, "tall"), ("Дорога", 1, None, "background")]
    listed = rows("s", ("name", "height", "count", "role"), [(None,) * 4] * 3 + sources)
    found = after(square, {**listed, "s5:w1000": "100", "s5:w2000": "100"})
    assert found.result["geometry"]["characteristic_height_m"] == (2 + 4 + 9 + 3 * 1) / 6
    assert found.result["tall_sources"][0]["LWA"] == pytest.approx(103.65, abs=0.01)
    assert "Section 12 asks for these on the plan: Дорога." in found.sheet.problems
    assert "s5:standard" in found.sheet.cells.missing
    assert "s1:height" in after(square, {"s1:height": ""}).sheet.cells.missing


def test_the_ways_of_giving_the_background(square):
    found = after(square, {"background": "common", "common1:b1000": "63"})
    assert found.result["bands"]["1000"]["mean"] == pytest.approx(69)
    assert "background_error" in found.sheet.cells.missing
    found = after(square, {"background": "none"})
    assert found.result["upper_bound"]
    assert found.result["bands"]["1000"]["mean"] == pytest.approx(70)
    found = after(square, {"background": "points"})
    assert not found.result["upper_bound"]
    assert "background_error" not in found.sheet.cells.missing


def test_octaves_never_pass_for_thirds(square):
    found = after(square, {"bands": "third", "temperature": "20", "humidity": "50", "p1:t1000": "61"})
    assert {band: row["mean"] for band, row in found.result["bands"].items()} == {"1000": pytest.approx(61)}
    assert found.result["absorption"] == "iso-9613-1"
    assert "p1:1000" in found.sheet.cells.hidden()


def test_a_proposal_for_a_concave_outline_replaces_the_old_points(empty):
    outline = {"plant": "0;0\n120;0\n120;40\n50;40\n50;90\n0;90", "s1:name": "Насос", "s1:height": "6"}
    after(empty, outline | {"p90:name": "old", "p1:inaccessible": "1", "wanted_distance": "20"})
    found = press(empty, "propose-again")
    geometry = found.result["geometry"]
    assert (geometry["failing_count"], geometry["inaccessible_count"], geometry["encloses"]) == (0, 0, True)
    assert geometry["mean_distance_m"] == pytest.approx(20, abs=1)
    assert geometry["microphone_height_m"] == round(6 + 0.025 * math.sqrt(geometry["measurement_area_m2"]), 1)
    assert "p90:name" not in empty.values
    assert not [item for item in found.findings if item["clause"].startswith(("9.1", "9.2", "9.3"))]


@pytest.mark.parametrize("reading", ["p1:63", "p1:b63", "p1:t50"])
def test_a_proposal_never_moves_a_point_that_has_readings(empty, reading):
    after(empty, {"plant": "0;0\n100;0\n100;60", reading: "70"})
    with pytest.raises(Refused, match="hold readings"):
        press(empty, "propose-again")


@pytest.mark.parametrize(
    ("outline", "cause"),
    [
        ("", "not been drawn"),
        ("0;0\n50;50\n50;0\n0;50", "crosses"),
        ("0;0\n9;0\n9;9", "9.1.1 а"),
        ("1", "Line 1"),
        ("0;0\n9999999;0\n0;9999999", "No contour can meet"),
        ("0;0\n9000;0\n9000;9\n0;9", "at most 200"),
    ],
)
def test_a_refused_proposal_says_why(empty, outline, cause):
    after(empty, {"plant": outline, "wanted_distance": "30"})
    with pytest.raises(Refused, match=cause):
        press(empty, "propose")


def test_the_checks_follow_the_points(square):
    assert "off-contour" in codes(after(square, {"p2:y": "-10"}))
    assert "inaccessible-reason" in codes(after(square, {"p3:inaccessible": "1"}))
    assert "inaccessible-reason" not in codes(after(square, {"p3:reason": "Пруд"}))
    after(square, {"microphone_height": "5"})
    assert press(square, "height").case["microphone"]["height_m"] == 8.5
    assert "contour-not-enclosing" in codes(after(square, {"contour": "10;10\n150;10\n150;150"}))


def test_pixels_are_never_taken_for_metres(demo):
    found = after(session_of(demo), {"plan_scale": ""})
    assert found.result["LWA"] is None
    assert "Set the scale of the plan." in found.obstacles()


def test_every_number_opens(demo):
    paths, closed = unexplained(after(session_of(demo), {"p1:1000": "90", "p2:b63": "70"}))
    assert {"LWA", "uncertainty.minus", "bands.31.5.delta_s", "points.0.bands.1000.used", "tall_sources.0.LWA"} <= paths
    assert closed == []


def test_a_repeat_visit_keeps_the_layout_and_drops_what_was_measured(engineer, demo):
    old, new = session_of(demo).values, session_of(repeat_protocol(engineer, demo)).values
    kept = (
        "plant",
        "contour",
        "plan_scale",
        "microphone_height",
        "p4:x",
        "p4:reason",
        "s4:role",
        "s4:standard",
        "nearby",
    )
    assert [new.get(key) for key in kept] == [old[key] for key in kept]
    gone = {"date", "p1:63", "p1:b63", "s4:w63", "cloud", "mode_text", "wind_steady", "background_text", "settled"}
    assert gone <= old.keys() - new.keys()


def test_garbage_never_raises(demo):
    demo.job.sessions.last().delete()
    survives_garbage(demo, rounds=16)


def test_an_empty_draft_prints(engineer, empty):
    assert "Высота микрофона" in pdf_text(field_sheet(engineer, empty).content)
    assert "ПРОТОКОЛ" in preview_page(freeze(protocol_of(empty)))


def field_sheet(member, session):
    return http_as(member).get(reverse("session-field-sheet", args=[session.pk]))


def test_the_protocol_claims_no_full_conformity_beside_a_deviation(demo):
    assert "в соответствии с ГОСТ 31297-2005." in printed(demo)
    after(session_of(demo), {"humidity_change": "12"})
    text = printed(demo)
    assert "в соответствии с ГОСТ 31297-2005, с отклонениями" in text
    assert "изменилась на 12 % при допустимых 10 %." in text


def test_the_field_sheet_has_places_and_aims_but_no_readings(engineer, customer, square):
    text = pdf_text(field_sheet(engineer, square).content)
    # Point 2 is south of the plant, 20 m from it and 25 m from the next, and looks north.
    assert "2 25,0 −20,0 20,0 25,0 90" in text
    assert "8,5" in text
    assert "70,0" not in text
    assert field_sheet(engineer, session_of(indoor_draft(engineer, customer))).status_code == 404


@pytest.mark.slow
def test_the_issued_protocol_has_all_of_section_12(demo, supervisor):
    pdf = pdf_of(issued(demo))
    text = pdf_text(pdf)
    for expected in (
        *("определены в соответствии с ГОСТ 31297-2005", "Ситуационный план", "Стена склада", "Широкополосный"),
        *("Экранирования микрофона не было", "120 т/ч", "подача 60 т/ч", "09:00–12:10", "западный", "сплошная"),
        *("ДЕМО-1", "акустическая, калибратором", "Высота микрофона", "с редким движением", "коррекция на фоновый шум"),
        *("до измерений 94,0", "Вычитаемая коррекция", "вошли в расчёт без изменений"),
        *("Шаги 1–9", "+2,0 / −2,5", "Труба аспирации; 28 м", "Водоотводная канава", "Отклонений от метода нет"),
    ):
        assert expected in text
    report = verify(pdf)
    assert (report.ok, len(report.sessions)) == (True, 2)


def sixty_points_in_thirds(session):
    """A contour of 1200 m, 20 m from a plant of 300 × 220 m, with a point every 20 m."""
    ring = [(20 * n, 0) for n in range(17)] + [(340, 20 * n) for n in range(13)]
    ring += [(340 - x, 260 - y) for x, y in ring]
    table = [[100 + (point + band) % 30 / 10 for band in range(len(THIRDS))] for point in range(len(ring))]
    cells = dict.fromkeys((key for key in session.values if key[0] == "p" and ":" in key), "")
    cells |= {"plant": "20;20\n320;20\n320;240\n20;240", "contour": "0;0\n340;0\n340;260\n0;260", "bands": "third"}
    cells |= rows("p", ("name", "x", "y"), [(number, *place) for number, place in enumerate(ring, 1)])
    cells |= rows("p", [f"t{band}" for band in THIRDS], table) | {f"s4:wt{band}": "101,5" for band in THIRDS}
    cells |= rows("p", [f"bt{band}" for band in THIRDS], [[93.0] * len(THIRDS)] * len(ring))
    return after(session, cells | {"p7:t10000": "115,5"})


def test_third_octaves_print_in_order_however_the_result_was_stored(demo):
    demo.job.sessions.last().delete()
    found = sixty_points_in_thirds(session_of(demo))
    assert found.result["geometry"]["point_count"] == 60
    snapshot = freeze(demo)
    stored = json.loads(json.dumps(calculate_results(snapshot), sort_keys=True))
    html = preview_page(snapshot, stored)
    assert html == preview_page(snapshot)
    assert html.index("Приложение. Уровни в третьоктавных") < html.index("115,5")


def test_one_electrical_calibration_needs_no_calibrator(demo):
    session = session_of(demo)
    found = after(session, {"calibration_method": "electrical", "calibrator": "", "calibration_after": ""})
    assert found.obstacles() == []
    assert "до измерений 94,0 дБ." in printed(demo)
    assert after(session, {"calibration_before": ""}).obstacles()
    assert "calibrator" in after(session, {"calibration_method": ""}).sheet.cells.missing


def test_a_tall_sources_count_and_a_raised_microphone_are_printed(demo):
    after(session_of(demo), {"s4:count": "10", "microphone_height": "12"})
    text = printed(demo)
    # The stack's octaves with their A-weights sum to 96.7 dBA.
    assert "для всех (10 шт.) LWA = 106,7 дБА" in text
    assert "Отклонение (9.3)" in text
    assert "с отклонениями" in text


def test_a_reflector_on_the_plan_is_set_against_the_answer(demo):
    assert "reflector-on-plan" in codes(after(session_of(demo), {"reflectors": "no"}))


def test_a_background_that_is_missing_is_not_said_to_be_measured_at_each_point(demo):
    demo.job.sessions.last().delete()
    assert "измерен в каждой точке" in printed(demo)
    after(session_of(demo), {"p2:b63": ""})
    assert "измерен в каждой точке" not in printed(demo)
