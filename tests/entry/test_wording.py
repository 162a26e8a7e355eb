"""A finding that repeats over points is worded once, wherever it is running text."""

import pytest
from django.utils.translation import override

from measurements.drawing.spectrum import BAR, BAR_IN_DOUBT, BAR_OVER, Series, spectrum_svg
from measurements.entry.engine.wording import once_each
from measurements.entry.session_sheet import evaluate
from protocols import pdf
from protocols.services.drafts import current
from protocols.snapshot import freeze
from tests.builders import session_of, submitted, type_in
from tests.cast import http_as
from tests.pdf.cases import give_reasons, page_text, thirds


def said(*messages, code="a"):
    return [{"code": code, "clause": "1", "severity": "note", "message": message} for message in messages]


@pytest.mark.parametrize(
    ("findings", "expected"),
    [
        (said("P1: low.", "P2: high.", "P3: low."), ["P1; P3: low.", "P2: high."]),
        (said("P1: low.") + said("P2: low.", code="b"), ["P1: low.", "P2: low."]),
        (said("No wind.", "No rain.", "No wind."), ["No wind.", "No rain."]),
        (said("Flat 1: hall: low.", "Flat 1: kitchen: low."), ["Flat 1: hall: low.", "Flat 1: kitchen: low."]),
    ],
)
def test_only_the_same_words_of_the_same_check_are_joined(findings, expected):
    assert [found["message"] for found in once_each(findings)] == expected


@pytest.fixture
def masked(engineer, customer):
    """In the octave of 8000 Hz three points read 30 dB a third, above the limit, over a background of 29."""
    protocol = thirds(engineer, customer, points=3)
    levels = {"r1": "30", "r2": "30", "r3": "30", "b1": "29"}
    rows = {f"p{n}.{row}": level for n in (1, 2, 3) for row, level in levels.items()}
    type_in(session_of(protocol), {f"{row}:t{hz}": level for row, level in rows.items() for hz in (6300, 8000, 10000)})
    return give_reasons(protocol)


def test_the_sheet_the_review_and_the_protocol_say_it_once(masked, engineer, supervisor):
    once = "Point 1; Point 2; Point 3: "
    assert once in http_as(engineer).get(f"/sessions/{session_of(masked).pk}/").text
    assert "Отклонение (7.10). Точка 1; Точка 2; Точка 3: разность" in page_text(masked)
    assert once in http_as(supervisor).get(f"/review/{submitted(masked).pk}/").text


def test_only_a_clause_of_the_method_is_called_a_clause(masked):
    type_in(session_of(masked), {"p1.r1:LA": "20"})
    with override("ru"):
        sheet = evaluate(session_of(masked)).sheet
        labels = {sheet.cells.label(f"reason-{code}") for code in sheet.printed["reasons"]}
    assert {"Причина отклонения от п. 7.10", "Причина отклонения (ISO/IEC 17025, 7.5)"} <= labels


def test_a_band_that_is_not_judged_is_not_drawn_as_an_exceedance(masked):
    assert evaluate(session_of(masked)).result["points"][0]["octaves"]["8000"]["verdict"] == "undetermined"
    assert pdf.preview_page(freeze(current(masked))).count(BAR_IN_DOUBT) == 1
    series = [Series("", [50, 50, 30], "bars", in_doubt=[1, 2]), Series("", [40, 40, 40], "limit")]
    bars = spectrum_svg("", ["63", "125", "250"], series).partition("</text><rect")[2]
    assert bars.rindex(BAR_OVER) < bars.rindex(BAR_IN_DOUBT) < bars.rindex(BAR)
