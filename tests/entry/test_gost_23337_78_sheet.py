import pytest

from labs.scope import acting_as
from labs.services import files
from measurements.entry.common.demo import rows
from measurements.entry.engine.grid import Grid
from measurements.entry.engine.page import state
from measurements.entry.session_sheet import evaluate
from measurements.services.sessions import copy_session
from measurements.standards.gost_23337_78.calc.conformance import EXAMPLE_1
from protocols.sealing.verify import verify
from tests.builders import draft, issued, session_of, type_in
from tests.entry.method_sheets import cleared, codes, printed, spoil, unexplained, words
from tests.entry.plant_sheets import after, blank, page_html, pdf_text, protocol_of

METHOD = "gost-23337-78"
SAMPLES, STEPS, STEADY = range(3)


@pytest.fixture
def make(engineer, customer):
    def make(index, as_shipped=False):
        protocol = draft(engineer, customer, METHOD, index)
        if index == STEADY and not as_shipped:
            # The fan is then within its limits.
            cells = {key: "0" for key in session_of(protocol).values if key.startswith("adjustment-")}
            type_in(session_of(protocol), cells | {"recommendations": ""})
        return protocol, session_of(protocol)

    return make


def form3(prefix, levels):
    return {f"{prefix}.r{place // 18 + 1}:c{place % 18 + 1}": str(level) for place, level in enumerate(levels)}


def example_1():
    return form3("p1.m1", [low + 2 for low, count, _index in EXAMPLE_1 for _sample in range(count)])


def example_2(session):
    return cleared(session, "p1.") | rows("p1.m1.s", ("LA", "minutes"), [(44, 20), (38, 10)])


def rated(found, quantity="LAeq"):
    return found.result["points"][0]["quantities"][quantity]


@pytest.mark.parametrize("index", [SAMPLES, STEPS, STEADY])
def test_each_demo_is_ready_and_every_number_opens(make, index):
    found = evaluate(make(index, as_shipped=True)[1])
    assert (found.obstacles(), codes(found), found.sheet.cells.hidden()) == ([], set(), [])
    assert unexplained(found) == []


def test_example_1_on_the_sheet_and_in_print(make):
    protocol, session = make(SAMPLES)
    found = after(session, example_1())
    assert rated(found)["measured"] == 53
    shown = words(page_html(found))
    assert "Samples entered: 360 of 360" in shown
    assert "From 38 to 42 ///// ///// //// 14 39 From 43 to 47" in shown
    assert "Total index 21705 ΔLA by table 3, dBA 43 Equivalent sound level LAeq, dBA 53" in shown
    # 10 lg((14·10⁴ + 40·10^4.5 + 187·10⁵ + 95·10^5.5 + 24·10⁶) / 360) = 53.1
    assert (
        "21705 ΔLA по таблице 3, дБА 43 Эквивалентный уровень звука LAeq, дБА 53 Точное значение (справочно) 53,1"
        in printed(protocol)
    )


def test_example_2_on_the_sheet_and_in_print(make):
    protocol, session = make(STEPS)
    shown = words(page_html(after(session, example_2(session))))
    assert "Interval 1 −2 42.0 42.5 44.0 Interval 2 −5 33.0" in shown
    assert "Exact value, for reference 42.8" in shown
    assert "1 44 20 −2 42,0 42,5 44,0 38 10 −5 33,0" in printed(protocol)
    assert "1 42,00 33,00 9,00 0,50 42,50" in printed(protocol)


def test_form_3_reads_row_by_row_and_counts_what_is_typed(make):
    _protocol, session = make(SAMPLES)
    found = after(session, cleared(session, "p1.m1") | {"p1.m1.r1:c18": "50", "p1.m1.r2:c1": "51", "p1.m1.r2:c2": "?"})
    assert found.case["points"][0]["measurements"][0]["samples"][16:20] == [None, 50, 51, None]
    assert "Samples entered: 2 of 360" in words(page_html(found))
    assert "sample-count" in codes(found)
    grid = next(grid for grid in found.sheet.blocks(Grid) if "data-flow" in grid.attributes)
    assert [column.quantity for column in grid.columns.values()] == ["sample"] * 18


def test_tenths_from_a_meter_can_be_rounded_so_that_the_tables_apply(make):
    _protocol, session = make(SAMPLES)
    found = after(session, example_1() | {"p1.m1.r1:c1": "39,5", "p1.m1.r1:c2": "42,4"})
    assert "LAeq by formula 2 of appendix 1, dBA 53.1" in words(page_html(found))
    changes = found.sheet.button("p1-m1-round").act()
    assert changes == {"p1.m1.r1:c1": "40", "p1.m1.r1:c2": "42"}
    assert rated(after(session, changes))["measured"] == 53


def test_several_measurements_combine_and_survive_a_lower_count(make):
    protocol, session = make(STEPS)
    second = rows("p1.m2.s", ("LA", "minutes"), [(50, 45), (50, 45)])
    found = after(session, example_2(session) | second | {"period": "day", "p1:count": "2"})
    assert rated(found)["measured"] == pytest.approx(49.0, abs=0.005)  # 10 lg((30·10^4.25 + 90·10⁵) / 120)
    assert unexplained(found) == []
    assert rated(after(session, {"p1:count": "1"})) == rated(found)
    assert "1 за время оценки 120 49,0 49,0 50,0" in printed(protocol)


def test_an_integrating_meter_needs_no_form(make):
    protocol, session = make(SAMPLES)
    figures = rows("p1.d", ("LAeq", "LAmax", "minutes"), [(60, 70, 30), (50, 72, 30)])
    found = after(session, {"form": "meter", **figures})
    assert rated(found)["measured"] == pytest.approx(57.40, abs=0.005)  # 10 lg((10⁶ + 10⁵) / 2)
    assert "1 1 30 60,0 60,0 70,0 1 2 30 50,0 50,0 72,0" in printed(protocol)


def test_a_finding_names_a_step_by_its_row_and_a_cleared_row_is_redrawn(make):
    _protocol, session = make(STEPS)
    found = after(session, example_2(session) | {"p1.m1.s4:LA": "30"})
    assert any(item["message"].endswith("are left out: 4.") for item in found.findings)
    known = {"section:p1-m1": state(found, False, {})["sections"]["p1-m1"].split('data-digest="')[1][:16]}
    assert "p1-m1" not in state(found, False, known)["sections"]
    assert "p1-m1" in state(after(session, {"p1.m1.s4:LA": ""}), False, known)["sections"]


def test_form_1_with_k1_and_k2(make):
    protocol, session = make(STEADY)
    item = rated(after(session, {"p1.b1:LA": "27"}), "LA")
    # (33 + 34 + 33) / 3, 6.3 dB over the background, and 10 lg(4 / 10).
    assert [round(item[key], 2) for key in ("measured", "k1", "k2", "corrected", "limit")] == [
        33.33,
        -1,
        -3.98,
        28.35,
        30,
    ]
    assert "1 1 33 33,3 52 45 37 30 25 21 18 15 52,3 45,0 36,7 30,0 25,3 20,7 17,7 14,7 1 2 34" in printed(protocol)
    assert rated(after(session, {"volume": "200"}), "LA")["k2"] == -2
    assert rated(after(session, {"reference": "40"}), "LA")["k2"] == pytest.approx(-10)


@pytest.mark.parametrize(
    ("cells", "verdict", "wording"),
    [
        ({}, "complies", "Не превышают допустимых уровней: в точках 1, 2, 3 — уровень звука LA"),
        ({"class": "2"}, "undetermined", "Соблюдение допустимых уровней нельзя установить"),
        ({"furnished": "yes"}, "exceeds", "Шум источника, выделенный из фона, превышает допустимые уровни"),
    ],
)
def test_the_three_verdicts(make, cells, verdict, wording):
    protocol, session = make(STEADY)
    found = after(session, cells)
    assert found.result["verdict"] == verdict
    assert ("recommendations-missing" in codes(found)) == (verdict == "exceeds")
    text = printed(protocol)
    assert wording in text
    # The table of the highest levels uses the standard's words too.
    assert {"complies": "соответствует норме", "exceeds": "не соответствует норме"}.get(
        verdict, "не может быть оценён"
    ) in text.partition("Наибольшие уровни")[2].partition("Норматив")[0]
    assert "Не оценивались, хотя допустимый уровень для них указан: в точках 1, 2, 3" in text


def test_no_source_is_blamed_without_a_background_which_is_a_departure(make):
    protocol, session = make(SAMPLES)
    type_in(session, {f"p{point}.b1:LAeq": "" for point in (1, 2, 3)})
    text = printed(protocol)
    assert "Общий шум превышает" in text and "Шум источника" not in text
    assert "Отклонение (2.14). Уровни помех в точках 1, 2, 3 не приведены." in text
    assert "Отклонений от метода нет" not in text


def test_a_verdict_that_hangs_on_the_tables_says_so_unless_no_conformity_is_stated(make):
    protocol, session = make(SAMPLES)
    type_in(session, form3("p1.m1", [57] * 360))
    assert "оценка в точке 1 была бы иной" in printed(protocol) and "СЭВ" in printed(protocol)
    type_in(protocol, {"conformity": "0"})
    assert "иной" not in printed(protocol) and "норме" not in printed(protocol)


def test_a_row_whose_printed_terms_would_give_another_verdict_has_two_decimals(make):
    protocol, session = make(STEADY)
    # 34.06 − 4.03 = 30.03 complies with 30, while 34.1 − 4.0 = 30.1 would not.
    levels = {f"p1.r{row}:LA": "34,06" for row in (1, 2, 3)}
    found = after(session, levels | {"absorption": "3,954"})
    assert rated(found, "LA")["verdict"] == "complies"
    assert "1 LA, дБА 34,06 22,00 12,06 0,00 −4,03 30,03" in printed(protocol)


def test_the_kind_of_maximum_reaches_the_case_and_is_never_taken_for_granted(make):
    protocol, session = make(SAMPLES)
    found = after(session, {"form": "meter", **rows("p1.d", ("LAeq", "LAmax", "minutes"), [(60, 58, 30)])})
    assert list(found.sheet.cells.unstated) == ["maximum"] and "maximum-below-equivalent" in codes(found)
    assert "не указано (в расчёте принято: наибольший уровень)" in printed(protocol)
    assert "maximum-below-equivalent" not in codes(after(session, {"maximum": "LA1"}))
    assert "максимальный уровень звука LA1" in printed(protocol)


def test_without_a_conformity_statement_no_verdict_is_printed(make):
    protocol, _session = make(SAMPLES)
    type_in(protocol, {"conformity": "0"})
    text = printed(protocol)
    assert "Наибольшие уровни среди точек" in text
    assert "соответствует норме" not in text and "Запас" not in text


@pytest.mark.parametrize(
    ("index", "cells", "code"),
    [
        (SAMPLES, {"noisiest": "no"}, "not-noisiest-period"),
        (SAMPLES, {"representative": "no"}, "not-representative"),
        (SAMPLES, {"weighting": "slow"}, "time-weighting"),
        (SAMPLES, {"interval": "7"}, "sample-interval"),
        (SAMPLES, {"interval_leq": "1"}, "samples-not-instantaneous"),
        (SAMPLES, {"building_windows": "no"}, "windows-open"),
        (SAMPLES, {"p1:wall": "3"}, "building-distance"),
        (SAMPLES, {"place": "rest_area", "p1:shadow": "1"}, "sound-shadow"),
        (SAMPLES, {"p2:height": "5", "p2:at_window": "1", "precipitation": "1"}, "precipitation"),
        (SAMPLES, {"wind": "6"}, "wind"),
        (SAMPLES, {"p1.m1:began": "07:55"}, "outside-visit"),
        (SAMPLES, {"p1.m1:LAmax": "40"}, "maximum-below-equivalent"),
        (STEADY, {"volume": "90"}, "room-size"),
        (STEADY, {"p1.r1:1000": "60", "limit": ""}, "level-against-bands"),
        (STEADY, {"minutes": "2"}, "steady-duration"),
        (STEADY, {"p1:window": "1"}, "window-distance"),
        (STEADY, {"source_side": "outside"}, "vents-closed"),
    ],
)
def test_each_fact_reaches_its_check(make, index, cells, code):
    assert codes(after(make(index)[1], cells)) == {code}


def test_a_wrong_period_and_a_missing_background_are_pointed_out(make):
    protocol, session = make(SAMPLES)
    assert codes(after(session, {"start": "07:00", "end": "23:00"})) == set()
    found = after(session, {"end": "23:01", "p2.b1:LAeq": ""})
    assert codes(found) == {"outside-period"} and "K1 is 0 (2.14). Points: 2." in " ".join(found.sheet.warnings)
    assert "принята равной нулю в точках: 2." in printed(protocol)


@pytest.mark.parametrize("index", [SAMPLES, STEPS, STEADY])
def test_a_repeat_visit_keeps_the_set_up_only(make, engineer, index):
    protocol, session = make(index)
    type_in(session, {"p1:count": "2"})
    with acting_as(engineer):
        kept = copy_session(session, protocol.job, with_readings=False).values
    assert {"place", "kind", "weighting", "limit", "p3:height", "p3:x", "s1:name"} <= set(kept)
    assert ("p1:count" in kept) == (index != STEADY)
    assert [key for key in kept if "." in key or key in ("date", "recommendations", "temperature", "noisiest")] == []


@pytest.mark.parametrize("seed", range(6))
def test_garbage_never_raises(make, seed):
    keys = ["p1:count", "p1.m3.r20:c18", "p1.m17.s1:LA", "p2.m1.s9:minutes", "p1.d2:LAeq", "p9.r1:LA", "p1.m1:LAmax"]
    spoil(*make(seed % 3), keys, seed)


@pytest.mark.slow
def test_the_issued_protocol(make, supervisor):
    protocol, session = make(SAMPLES)
    type_in(session, example_1())
    pdf = files.read(issued(protocol).pdf)
    text = pdf_text(pdf)
    for expected in (
        "по заменённой редакции стандарта",
        "Место проведения измерений: Жилой дом в Условном проезде",
        "Номер точки измерений: 1 (начало в 08:05)",
        "Суммарный индекс 21705",
        "Класс точности результатов — 1",
        "Установить вдоль проезжей части",
        "не соответствует норме",
    ):
        assert expected in text
    assert (text.count("Форма 3"), text.count("Форма 4")) == (3, 3)
    assert verify(pdf).ok


def test_an_empty_session_asks_for_its_facts_and_previews(engineer, customer):
    session = blank(engineer, customer, METHOD)
    assert {"noisiest", "place", "kind", "weighting"} <= set(evaluate(session).sheet.cells.missing)
    assert "Конец протокола" in printed(protocol_of(session))


def test_a_meter_file_is_asked_for_the_maximum_that_the_protocol_names(make):
    _protocol, session = make(SAMPLES)
    for maximum, quantity in (("largest", "LAFmax"), ("LA1", "LA1")):
        grids = after(session, {"form": "meter", "maximum": maximum}).sheet.blocks(Grid)
        assert {grid.columns["LAmax"].quantity for grid in grids if "LAmax" in grid.columns} == {quantity}
