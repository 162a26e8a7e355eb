"""All points, their background and both periods in one step."""

import json
import random
import re
from datetime import datetime, timedelta

import pytest

from labs.errors import Refused
from labs.scope import acting_as
from measurements.imports import entering, filling, panel, pieces, plans, recordings
from measurements.models import Instrument, Recording, Session
from measurements.services.periods import add_period
from protocols.pdf import preview_page
from protocols.snapshot import freeze
from tests.builders import outdoor_draft, session_of, type_in
from tests.imports.files import NOON, T0, added, blank, evaluated, fresh, numbers, steps, street, table

NIGHT = datetime(2024, 3, 15, 23, 30)
TWO_POINTS = """Точка;Lэкв;LASmax
День;;
Точка 1;51,1;61,0
Точка 1;51,2;61,1
Точка 1;51,3;61,2
Точка 2;52,1;62,0
Точка 2;52,2;62,1
Точка 2;52,3;62,2
Фон;40,4;45,1
ПДУ;55;70
Ночь;;
Точка 1;41,1;51,0
Точка 1;41,2;51,1
Точка 1;41,3;51,2
Точка 2;42,1;52,0
Точка 2;42,2;52,1
Точка 2;42,3;52,2
Фон;30,4;35,1
""".encode()


@pytest.fixture
def session(protocol):
    return blank(protocol)


def proposed(session, choices=None, files=None):
    chosen = files or Recording.objects.filter(job=session.job_id)
    return plans.propose(fresh(session), [pieces.origin_of(item) for item in chosen], choices or {})


def shares(plan):
    return [(piece.period, piece.point, piece.role, piece.count) for piece in plan.pieces]


def texts(session, *keys):
    return [fresh(session).values.get(key) for key in keys]


def test_eight_logs_fill_four_points_by_day_and_by_night(session):
    for index in random.Random(1).sample(range(8), 8):
        start = (NOON, NIGHT)[index // 4] + timedelta(minutes=20 * (index % 4))
        added(session, steps(50 + index, start), f"{7 - index}.csv")
    day, night = entering.enter(proposed(session), {}).sessions
    assert day == session
    assert numbers(day, "p1.r1:LAeq", "p1.r3:LAeq", "p4.r2:LAmax", "p4.r3:minutes") == [50, 52, 57, 5]
    assert numbers(night, "p1.r1:LAeq", "p4.r3:LAeq", "p4.r4:LAeq") == [54, 59, None]
    facts = ("period", "date", "start", "end", "end_date", "minutes")
    assert texts(day, *facts) == [None, "2024-03-15", "12:00", "13:15", None, "5"]
    assert texts(night, *facts) == ["night", "2024-03-15", "23:30", "00:45", "2024-03-16", "5"]
    assert evaluated(night).sheet.printed["limits"]["period"] == "night"
    assert all(item["used"] or item["in_other_session"] for item in panel.overview(fresh(session))["files"])


def test_one_table_fills_points_backgrounds_and_periods(session):
    added(session, TWO_POINTS)
    day, night = entering.enter(proposed(session), {}).sessions
    assert numbers(day, "p1.r1:LAeq", "p2.r3:LAmax", "p1.b1:LAeq", "p2.b1:LAeq") == [51.1, 62.2, 40.4, 40.4]
    assert numbers(night, "p1.r1:LAeq", "p2.r3:LAmax", "p2.b1:LAeq", "p2.r4:LAeq") == [41.1, 52.2, 30.4, None]
    assert numbers(day, "p3.b1:LAeq", "p3.r1:LAeq") == [None, None]
    assert not [text for text in evaluated(day).sheet.warnings if "log.csv" in text or "одного файла" in text]


def test_the_names_of_files_give_the_point_and_the_background(session):
    for index, name in enumerate(["КТ-3.csv", "точка 1 фон.csv", "2024_p1.csv", "Т5.csv"]):
        added(session, steps(50 + index, NOON + timedelta(hours=index)), name)
    plan = proposed(session)
    assert [share[1:] for share in shares(plan)] == [
        *(("3", "reading", 3), ("1", "background", 1), ("1", "reading", 3), ("5", "reading", 3))
    ]
    entering.enter(plan, {})
    assert texts(session, "p5:name") + numbers(session, "p5.r1:LAeq") == ["5", 53]


def test_files_that_do_not_share_out_evenly_are_a_question(session):
    for index in range(5):
        added(session, steps(50 + index, NOON + timedelta(hours=index)), f"{index}.csv")
    plan = proposed(session)
    assert len(plan.questions) == 5
    with pytest.raises(Refused):
        entering.enter(plan, {})
    choices = {piece.id: {"point": "2"} for piece in plan.pieces[:3]} | {
        p.id: {"role": "skip"} for p in plan.pieces[3:]
    }
    entering.enter(proposed(session, choices), {})
    # Five minutes each at 50, 51 and 52: 10 lg((1 + 1.2589 + 1.5849) / 3) = 1.08.
    assert numbers(session, "p2.r1:LAeq", "p2.r3:LAeq", "p2.r3:minutes", "p2.r4:LAeq") == [51.1, 53.1, 15, None]


def test_a_log_stays_at_its_point_through_days_and_nights(session):
    added(session, steps(50, NOON), "a.csv")
    added(session, table("LAeq", [(50,)] * 48, NOON + timedelta(hours=1), step_s=1800), "b.csv")
    assert [share[:2] for share in shares(proposed(session))] == [
        ("day", "1"),
        ("day", "2"),
        ("night", "2"),
        ("day", "2"),
    ]


def test_a_sheet_with_no_points_gets_one_for_each_file(session):
    type_in(fresh(session), {key: "" for key in fresh(session).values if re.match(r"p\d", key)})
    for index, start in enumerate([NOON, NOON + timedelta(hours=1), NIGHT, NIGHT + timedelta(hours=1)]):
        added(session, steps(50 + index, start), f"{index}.csv")
    day, night = entering.enter(proposed(session), {}).sessions
    assert texts(day, "p2:name", "p3:name") == texts(night, "p2:name", "p3:name") == ["2", None]
    assert numbers(night, "p1.r1:LAeq", "p2.r1:LAeq") == [52, 53]


def test_files_of_one_measurement_share_rows_and_its_report_is_skipped(session):
    type_in(fresh(session), {"bands": "octave"})
    bands, report = table("63 Гц;125 Гц;250 Гц", [(44, 43, 42)] * 90, step_s=10), table("LAeq", [(51,)] * 2, step_s=440)
    for name, content in {"levels": steps(50, NOON), "bands": bands, "report": report}.items():
        recording = added(session, content, name)
        Recording.objects.filter(pk=recording.pk).update(facts=recording.facts | {"serial": "0001"})
    entering.enter(proposed(session), {})
    assert numbers(session, "p1.r2:LAeq", "p1.r2:125", "p2.r1:LAeq") == [51, 43, None]


def test_twelve_unnamed_rows_are_shared_among_four_points(session):
    added(session, "\n".join(["LAeq", *(f"{50 + row},5" for row in range(12))]).encode())
    plan = proposed(session)
    assert shares(plan) == [("day", point, "reading", 3) for point in "1234"]
    assert all(piece.guessed for piece in plan.pieces)


def test_night_files_make_a_blank_session_the_night_one_but_not_a_chosen_day(session):
    added(session, steps(40, NIGHT))
    type_in(fresh(session), {"period": "day"})
    assert proposed(session).homes["night"].session is None
    type_in(fresh(session), {"period": ""})
    assert entering.enter(proposed(session), {}).sessions == [session]
    assert texts(session, "period", "start") == ["night", "23:30"]


def test_what_a_person_typed_stays_and_the_files_word_is_offered(session):
    other = Instrument.objects.create(kind="meter", model="XL2", maker="NTi", serial="A2A-777")
    type_in(fresh(session), {"date": "2024-03-14"})
    own = fresh(session).values["meter"]
    recording = added(session, street())
    Recording.objects.filter(pk=recording.pk).update(facts=recording.facts | {"serial": "a2a 777"})
    entering.enter(proposed(session), {})
    assert texts(session, "date", "start", "meter") == ["2024-03-14", None, own]
    offers = panel.overview(fresh(session))["offers"]
    offered = {key: text for offer in offers for key, text in json.loads(offer["cells"]).items()}
    assert offered == {"date": "2024-03-15", "start": "12:00", "end": "12:15", "end_date": "", "meter": str(other.pk)}


def test_times_that_came_from_files_grow_with_further_files(session):
    entering.enter(proposed(session, files=[added(session, steps(50, NOON))]), {})
    later = added(session, steps(60, NOON + timedelta(hours=2)), "later.csv")
    entering.enter(proposed(session, files=[later]), {})
    assert texts(session, "start", "end") + numbers(session, "p2.r1:LAeq") == ["12:00", "14:15", 60]


def test_a_refusal_leaves_no_session_and_no_cell(session):
    added(session, steps(50, NOON))
    added(session, table("LCeq", [(70,)] * 20, start=NIGHT), "night.csv")
    before = fresh(session).values
    with pytest.raises(Refused):
        entering.enter(proposed(session), {})
    assert [row.values for row in Session.objects.filter(job=session.job_id)] == [before]


def test_readings_follow_those_of_a_point_unless_they_replace_them(session):
    type_in(fresh(session), {f"p1.r{row}:LAeq": "33" for row in (1, 2, 3, 4)})
    added(session, steps(50, NOON), "т1.csv")
    assert len(proposed(session).occupied) == 1
    entering.enter(proposed(session), {})
    assert numbers(session, "p1.r4:LAeq", "p1.r5:LAeq") == [33, 50]
    entering.enter(proposed(session), {}, replace=True)
    assert numbers(session, "p1.r1:LAeq", "p1.r4:LAeq", "p1.r5:LAeq") == [50, None, None]
    assert fresh(session).imported.count() == 3


def test_excluded_time_is_not_shared_out(session):
    recordings.exclude(added(session, steps(50, NOON)), (T0, T0 + 300), "Разговор")
    entering.enter(proposed(session, {proposed(session).pieces[0].id: {"count": 2}}), {})
    assert numbers(session, "p1.r1:LAeq", "p1.r2:LAeq", "p1.r2:minutes") == [51, 52, 5]


def test_a_reading_keeps_its_row_when_another_row_is_left_out(session):
    recording = added(session, "№;LAeq\n1;51,1\n2;52,2\n3;53,3\n".encode())
    entering.enter(proposed(session), {})
    recordings.set_role(recording, "row:2", "ignore")
    assert numbers(session, "p1.r1:LAeq") == [51.1]
    assert evaluated(session).sheet.marks[0].kind == "stale"
    filling.refresh(session)
    assert numbers(session, "p1.r1:LAeq", "p1.r2:LAeq", "p1.r3:LAeq") == [None, 52.2, 53.3]


def test_a_fast_maximum_is_used_on_request_and_printed_as_a_deviation(protocol, session):
    added(session, steps(50, NOON, maximum="LAFmax"), "т1.csv")
    entering.enter(proposed(session), {})
    assert numbers(session, "p1.r1:LAmax") == [None]
    assert "LAFmax" not in preview_page(freeze(protocol))
    entering.enter(proposed(session), {"fast_maximum": True}, replace=True)
    assert numbers(session, "p1.r1:LAmax") == [53]
    page = preview_page(freeze(protocol))
    assert "«быстро» (LAFmax)" in page
    assert "Отклонений от метода нет" not in page


def test_the_night_is_added_once_and_only_for_its_own_place(session):
    type_in(fresh(session), {"title": "Фасад, днём", "p1.r1:LAeq": "50"})
    night = add_period(session, "night")
    assert texts(night, "title", "period", "p4:name", "p1.r1:LAeq") == ["Фасад, ночь", "night", "4", None]
    assert (add_period(session, "night"), add_period(night, "day")) == (night, session)
    type_in(fresh(night), {"place_text": "Двор"})
    assert add_period(session, "night") != night


def test_a_file_entered_in_another_protocol_is_marked(session, engineer, customer):
    added(session, street())
    entering.enter(proposed(session), {})
    with acting_as(engineer):
        other = session_of(outdoor_draft(engineer, customer))
    added(other, street())
    assert panel.overview(fresh(other))["files"][0]["in_other_protocol"]


@pytest.mark.parametrize(
    ("names", "other"),
    [
        (["1", "Точка 1", "т. № 1", "КТ-01, у забора", "Контрольная точка №1", "Point 1", "Т1"], "Точка 11"),
        (["2", "точка измерения 2"], "2 этаж"),
        (["Спальня", "спальня."], "Спальня 2"),
    ],
)
def test_a_point_is_known_however_it_is_written(names, other):
    assert len({pieces.point_key(name) for name in names}) == 1
    assert pieces.point_key(other) != pieces.point_key(names[0])
