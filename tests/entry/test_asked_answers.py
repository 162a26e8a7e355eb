"""Answers that the pages require and the API does not, and the facts that every sheet shares."""

from datetime import date, timedelta

import pytest
from django.urls import reverse

from labs.scope import acting_as
from measurements.entry.common.room import lengths_m
from measurements.entry.engine.blocks import View, control
from measurements.entry.engine.fields import Field
from measurements.entry.engine.sheet import Sheet
from measurements.entry.registry import standard
from measurements.entry.session_sheet import evaluate
from measurements.methods.registry import METHODS
from noiselab.api.serializers.sheets import sheet_of
from protocols.details import evaluate_details
from protocols.models import Protocol
from protocols.services import review
from protocols.snapshot import evaluate_sessions, obstacles
from tests.builders import draft, kit_of, session_of, type_in
from tests.entry.method_sheets import codes, printed
from tests.entry.plant_sheets import after

UNSTATED = dict.fromkeys(("precipitation", "fog", "windscreen"), "")


@pytest.fixture
def protocol(engineer, customer):
    return draft(engineer, customer, "plant-survey")


def test_an_asked_flag_is_a_list_that_starts_empty_and_keeps_the_cells_of_a_flag():
    field = Field("tonal", "Tonal", "flag", default="0", asked=True)
    empty, answered = (control(field, "tonal", View(values, None, False), "") for values in ({}, {"tonal": "0"}))
    assert '<option value="" selected>' in empty and "data-default" not in empty
    assert '<option value="0" selected>no</option><option value="1">yes</option>' in answered


def test_a_default_serves_the_calculation_and_is_printed_as_an_assumption():
    sheet = Sheet({"c": "0"})
    fields = [Field("a", "A", "flag", default="0", asked=True), *(Field(k, k, "flag", asked=True) for k in "bc")]
    assert sheet.section("one", "One").fields(*fields) == {"a": False, "b": None, "c": False}
    frozen = sheet.frozen()
    assert [item["text"] for item in frozen["groups"]["one"]] == [
        "not stated (the calculation takes: no)",
        "not stated",
        "no",
    ]
    assert frozen["unstated"] == ["a", "b"]


def test_the_pages_refuse_what_a_program_may_submit(client, engineer, protocol):
    session = session_of(protocol)
    found = after(session, UNSTATED)
    assert [key for key, _label in found.summary()["missing"]] == list(UNSTATED)
    answer = sheet_of(session, found)
    assert (answer["missing"], answer["obstacles"], answer["unstated"]) == ([], [], list(UNSTATED))
    assert not UNSTATED.keys() & found.case["weather"].keys()

    client.force_login(engineer)
    client.post(reverse("protocol-submit", args=[protocol.pk]))
    with acting_as(engineer):
        assert Protocol.objects.get(pk=protocol.pk).is_editable
        assert review.submit(engineer, protocol).snapshot["sessions"][0]["unstated"] == list(UNSTATED)


def test_the_protocol_says_what_was_not_stated(protocol):
    assert "осадки: нет; туман: нет" in printed(protocol) and "не указано" not in printed(protocol)
    type_in(session_of(protocol), UNSTATED)
    text = printed(protocol)
    assert "осадки: не указано; туман: не указано; ветрозащита микрофона: не указано" in text
    assert "Исполнителем не указано: «Осадки»; «Туман»" in text and "Отклонений от метода нет." not in text


def test_the_source_of_the_weather_is_asked_where_no_instrument_gives_it(protocol):
    session = session_of(protocol)
    assert evaluate(session).case["weather"]["source"] == "instruments"
    found = after(session, {key: "" for key in session.values if key.startswith("instrument-")})
    assert list(found.sheet.cells.unstated) == ["weather_source"] and "source" not in found.case["weather"]


def test_the_calibrators_level_is_taken_from_its_record_unless_another_is_stated(protocol):
    session = session_of(protocol)
    assert codes(after(session, {"calibration_before": "114", "calibration_after": "114"})) == {"calibration-level"}
    assert codes(after(session, {"calibration_level": "114"})) == set()
    assert "уровень калибратора 114,0" in printed(protocol)


def test_simultaneous_points_fit_a_short_visit(engineer, customer):
    protocol = draft(engineer, customer, "gost-23337-78", 1)
    at_once = {"end": "00:45", "p2.m1:began": "00:15", "p3.m1:began": "00:15"}
    assert codes(after(session_of(protocol), at_once)) == {"readings-exceed-visit"}
    assert codes(after(session_of(protocol), {"simultaneous": "1"})) == set()
    assert "Измерения в точках проводились одновременно: да" in printed(protocol)


def test_a_contract_dated_after_the_visit_needs_a_word_of_explanation(protocol):
    day = date.fromisoformat(session_of(protocol).values["date"])

    def details(cells):
        type_in(protocol, cells)
        protocol.refresh_from_db()
        return evaluate_details(protocol)

    assert details({"basis_date": day.isoformat()}).sheet.warnings == []
    late = details({"basis_date": (day + timedelta(1)).isoformat()})
    assert (len(late.sheet.warnings), len(late.obstacles(on_page=True)), late.obstacles()) == (1, 1, [])
    assert "датировано позже измерений не указано" in printed(protocol)
    assert details({"basis_late": "Срочный выезд по звонку."}).obstacles(on_page=True) == []
    assert "Срочный выезд по звонку." in printed(protocol)


@pytest.mark.parametrize(
    ("text", "lengths"),
    [("5,4 × 4 × 2,7", [5.4, 4, 2.7]), ("5м х 4 м x 3 м.", [5, 4, 3]), ("5 × 4", None), ("Г-образная", None)],
)
def test_a_rooms_size_is_read_from_its_text(text, lengths):
    assert lengths_m(text) == lengths


@pytest.mark.parametrize("method", METHODS)
def test_every_example_gives_the_answers_that_the_pages_require(engineer, customer, method):
    for index in range(len(standard(method).examples(kit_of(engineer.lab)))):
        protocol = draft(engineer, customer, method, index)
        assert obstacles(protocol, evaluate_sessions(protocol), on_page=True) == []
