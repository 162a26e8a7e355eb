"""Stretches into cells. Expected levels are worked by hand in the comments."""

import json
from datetime import datetime

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from labs.errors import Refused
from measurements import meters
from measurements.entry.imported.levels import WeightingNeeded
from measurements.entry.imported.targets import targets
from measurements.entry.registry import standard
from measurements.imports import filling, panel, recordings, stretches
from measurements.meters import MeterError
from measurements.methods.registry import METHODS
from measurements.recordings import axis
from tests.builders import draft, kit_of, session_of, submitted, type_in
from tests.imports.files import T0, added, emptied, enter, evaluated, fresh, numbers, street, table

FIRST = ("p1.r1:LAeq", "p1.r1:LAmax", "p1.r1:minutes")
OCTAVES = "31,5 Гц;63 Гц;125 Гц;250 Гц;500 Гц;1000 Гц;2000 Гц;4000 Гц;8000 Гц"


def test_intervals_fill_rows_with_levels_and_durations(session):
    enter(session, added(session, street()), parts=3)
    # 10 lg((290·10^5 + 10·10^8) / 300) = 65.35
    assert numbers(session, *FIRST) == [65.4, 83, 5]
    assert numbers(session, "p1.r2:LAeq", "p1.r3:LAeq", "p1.r3:LAmax") == [60, 70, 73]
    assert [reading["LAeq"] for reading in evaluated(session).case["points"][0]["readings"]] == [65.4, 60, 70]


def test_background_and_the_next_empty_row(session):
    recording = added(session, street())
    type_in(session, {"p2.r1:LAeq": "41"})
    enter(session, recording, "p2|p2.r", span=(T0 + 600, T0 + 900))
    enter(session, recording, "p2|p2.b", span=(T0, T0 + 60))
    assert numbers(session, "p2.r1:LAeq", "p2.r2:LAeq", "p2.b1:LAeq") == [41, 70, 50]


def test_a_stretch_entered_twice_is_pointed_out(session):
    recording = added(session, street())
    enter(session, recording, parts=3)
    assert not any("same time" in text for text in evaluated(session).sheet.warnings)
    enter(session, recording, "p1|p1.b", span=(T0, T0 + 60))
    assert any("same time" in text for text in evaluated(session).sheet.warnings)


def test_typed_cells_are_replaced_only_as_they_were_seen(session):
    recording = added(session, street())
    type_in(session, {"p1.r2:LAeq": "41"})
    with pytest.raises(filling.Occupied) as first:
        enter(session, recording, "p1|p1.r|1", 3)
    assert numbers(session, "p1.r1:LAeq", "p1.r2:LAeq") == [None, 41]
    type_in(fresh(session), {"p1.r2:LAeq": "42"})
    with pytest.raises(filling.Occupied) as second:
        enter(session, recording, "p1|p1.r|1", 3, over=first.value.over)
    assert not session.imported.exists()
    enter(session, recording, "p1|p1.r|1", 3, over=second.value.over)
    assert numbers(session, "p1.r2:LAeq") == [60]


def test_fast_never_goes_into_a_slow_column(session):
    said = enter(session, added(session, table("LAeq;LAFmax", [(50, 66)] * 60)))
    assert numbers(session, *FIRST) == [50, None, 1]
    assert "the column takes LASmax, and the file has LAFmax" in " ".join(said)


@pytest.mark.parametrize(("answer", "expected"), [("S", 66), ("F", None), ("none", None)])
def test_an_unstated_time_weighting_is_asked(session, answer, expected):
    recording = added(session, table("LAeq;Lмакс", [(50, 66)] * 60))
    with pytest.raises(WeightingNeeded):
        enter(session, recording)
    enter(session, recording, answers={"weighting": answer})
    assert numbers(session, "p1.r1:LAmax") == [expected]


def test_a_column_of_la1_does_not_take_the_largest_level(session):
    type_in(session, {"maximum": "LA1"})
    # One row in 200 is less than 1 % of the time.
    enter(session, added(session, table("LAS;LASmax", [(90, 91)] + [(60, 61)] * 199)))
    enter(session, added(session, street(), "other.csv"))
    assert numbers(session, "p1.r1:LAmax", "p1.r2:LAmax") == [60, None]


def test_thirds_sum_to_octaves_and_octaves_never_pass_for_thirds(session):
    type_in(session, {"bands": "octave"})
    enter(session, added(session, table("LAeq;800 Гц;1000 Гц;1250 Гц;1600 Гц;2000 Гц", [(50, 40, 40, 40, 30, 30)] * 9)))
    assert numbers(session, "p1.r1:1000", "p1.r1:2000") == [44.8, None]  # 40 + 10 lg 3
    type_in(fresh(session), {"bands": "third"})
    enter(session, added(session, table(f"LAeq;{OCTAVES}", [(50, *[40] * 9)] * 9)), "p2|p2.r")
    assert numbers(session, "p2.r1:LAeq", "p2.r1:t1000") == [50, None]


def test_weighted_bands_are_entered_only_converted(session):
    type_in(session, {"bands": "octave"})
    recording = added(session, table("LAeq;LAeq 63 Hz;LAeq 125 Hz;LAeq 250 Hz", [(50, 30, 30, 30)] * 9))
    assert "were not converted" in " ".join(enter(session, recording))
    enter(session, recording, answers={"unweight": True})
    assert numbers(session, "p1.r1:63", "p1.r2:63", "p1.r2:125") == [None, 56.2, 46.1]


def test_files_fill_rows_in_order_of_time_and_go_on_to_the_next_point(session):
    files = [
        added(session, table("LAeq", [(level,)] * 9, datetime(2024, 3, 15, hour)), f"{name}.csv")
        for name, hour, level in (("a", 12, 53), ("b", 10, 51), ("c", 11, 52))
    ]
    files.append(added(session, table("LASmax", [(61,)] * 9, datetime(2024, 3, 15, 10)), "d.csv"))
    filling.fill(session, stretches.each_file(files), "p1|p1.r", each=2)
    assert numbers(session, "p1.r1:LAeq", "p1.r1:LAmax", "p1.r2:LAeq", "p2.r1:LAeq") == [51, 61, 52, 53]


def test_a_table_with_no_times_fills_rows_and_gives_no_duration(session):
    recording = added(session, "№;LAэкв\n1;51,5\n2;52,5\n3;53,5\n".encode("cp1251"))
    filling.fill(session, stretches.each_file([recording]), "p1|p1.r")
    assert numbers(session, "p1.r1:LAeq", "p1.r3:LAeq", "p1.r3:minutes") == [51.5, 53.5, None]


def test_day_and_night_go_to_their_own_sessions(protocol, session):
    night = emptied(protocol.job.sessions.last())
    content = table("LAeq", [(60,)] * 60 + [(45,)] * 30, datetime(2024, 3, 15, 22), step_s=60)
    recording = added(session, content)
    stretches.fill_day_and_night(session, recording, recording.facts["span"], "p1|p1.r")
    assert numbers(session, "p1.r1:LAeq", "p1.r1:minutes", "p1.r2:LAeq") == [60, 60, None]
    assert numbers(night, "p1.r1:LAeq", "p1.r1:minutes") == [45, 30]
    assert not any(
        "runs outside" in text for text in evaluated(session).sheet.warnings + evaluated(night).sheet.warnings
    )
    enter(session, recording)
    assert any("outside this session's period" in text for text in evaluated(session).sheet.warnings)


def test_the_times_on_offer_cover_the_readings(session):
    enter(session, added(session, street(start=datetime(2024, 3, 15, 23, 50, 30))))
    assert panel.overview(fresh(session))["times"]["cells"] == (
        '{"start": "23:50", "end": "00:06", "date": "2024-03-15", "end_date": "2024-03-16"}'
    )
    assert any("meter's clock" in text for text in evaluated(session).sheet.warnings)
    type_in(fresh(session), json.loads(panel.overview(fresh(session))["times"]["cells"]))
    assert panel.overview(fresh(session))["times"] is None
    assert not any("meter's clock" in text for text in evaluated(session).sheet.warnings)


def sampled(engineer, customer):
    for index in range(len(standard("gost-23337-78").examples(kit_of(engineer.lab)))):
        session = session_of(draft(engineer, customer, "gost-23337-78", index))
        if any(target.takes_samples for target in targets(evaluated(session).sheet).values()):
            return emptied(session, weighting="fast")


def test_form_3_takes_every_fifth_second_in_the_sheets_time_weighting(protocol, engineer, customer):
    session = sampled(engineer, customer)
    rows = [(40.4 + second // 5 % 30,) for second in range(2000)]
    with pytest.raises(MeterError, match="no LAF"):
        enter(session, added(session, table("LAS", rows), "slow.csv"), "p1-m1|p1.m1.r|1")
    enter(session, added(session, table("LAF", rows)), "p1-m1|p1.m1.r|1")
    assert evaluated(session).case["points"][0]["measurements"][0]["samples"] == [40 + n % 30 for n in range(360)]
    reading = session.imported.get()
    assert (reading.start_s, reading.end_s) == (T0, T0 + 1796)
    recordings.exclude(reading.recording, (T0, T0 + 10), "Собака")
    filling.refresh(session)
    assert (numbers(session, "p1.m1.r1:c1"), fresh(reading).end_s) == ([42], T0 + 1806)
    type_in(fresh(session), {"weighting": "slow"})
    assert any("out of date" in text for text in evaluated(session).obstacles())


@pytest.mark.parametrize("method", METHODS)
def test_every_grid_of_every_method_is_filled_and_checks_the_serial_number(protocol, engineer, customer, method):
    header = f"LAeq;LASmax;LAFmax;LAImax;LAS;LAF;LAI;{OCTAVES}"
    content = table(header, [(57,) * 16] * 360, step_s=5, title="Шумомер, зав. № 98765")
    session = session_of(draft(engineer, customer, method))
    recording = added(session, content)
    for target in {target.kind: target for target in targets(evaluated(session).sheet).values()}.values():
        slot = target.slot(target.numbers[0])
        enter(session, recording, slot.id, over=fresh(session).values)
        expected = [30 if field.quantity == "duration_min" else 57 for field in slot.fields.values()]
        assert numbers(session, *slot.fields) == expected
    found = [item for item in evaluated(session).findings if item["code"] == "serial-mismatch"]
    assert [item["severity"] for item in found] == ["deviation"]


def test_a_submitted_protocol_takes_nothing(protocol):
    session = session_of(protocol)
    recording = added(session, street())
    submitted(protocol)
    for act in (
        lambda: enter(session, recording),
        lambda: added(session, b"LAeq\n50\n"),
        lambda: recordings.exclude(recording, (T0, T0 + 5), "Собака"),
        lambda: recordings.set_mapping(recording, {}),
        lambda: recordings.remove_recording(recording),
    ):
        with pytest.raises(Refused, match="has been submitted"):
            act()


NIGHT = meters.read(table("LAeq", [(50,)] * 120, datetime(2024, 3, 15, 23), step_s=60))


def test_a_typed_clock_time_finds_its_day():
    start, end = axis.typed_span(NIGHT, "23:30", "0:15:00")
    assert axis.span_text("dated", start, end) == "15.03.2024 23:30:00 – 16.03.2024 00:15:00"
    assert axis.moment("dated", axis.typed_span(NIGHT, "00:20", "")[0]) == "16.03.2024 00:20:00"


@settings(derandomize=True, max_examples=200, suppress_health_check=list(HealthCheck))
@given(st.lists(st.from_regex(r"(\d\d\.\d\d\.\d{4} )?\d{1,5}:\d\d(:\d\d)?", fullmatch=True) | st.text(), min_size=2))
def test_typed_times_give_whole_rows_or_a_refusal(texts):
    try:
        start, end = axis.whole_rows(NIGHT, axis.typed_span(NIGHT, *texts[:2]))
    except Refused:
        return
    assert NIGHT.span[0] <= start < end <= NIGHT.span[1]
    assert start % 60 == end % 60 == 0
