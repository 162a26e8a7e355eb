import json
from datetime import UTC, date, datetime, timedelta
from email.utils import format_datetime
from fnmatch import fnmatchcase

import pytest
from hypothesis import given
from hypothesis import strategies as st

from measurements.arshin import client as http
from measurements.arshin.records import Record, folded, from_details, from_item, serial_pattern
from measurements.arshin.search import TooMany, find
from tests.arshin.stand_in import DROP, HANG, HTML, MESSAGE, TYPE

DAY = date(2025, 3, 2)


def search(register, serial="0001", type_number=TYPE, known=()):
    return find(http.Client(register.url, lambda: None), serial, type_number, 2026, known)


def ids(found):
    return sorted(record.id for record in found.records)


def test_each_year_is_asked_for_and_both_forms_of_date_are_read(register):
    register.add(DAY)
    register.add(date(2022, 12, 31), iso=True)
    register.add(date(2021, 12, 31))
    found = search(register)
    assert [query["year"] for _path, query, _at in register.requests] == ["2026", "2025", "2024", "2023", "2022"]
    assert [(record.verified_on, record.valid_until, record.fit) for record in found.records] == [
        (DAY, date(2026, 3, 1), True),
        (date(2022, 12, 31), date(2023, 12, 30), True),
    ]
    assert (found.records[0].number, found.whole) == ("С-ДЕМО/02-03-2025/400000001", True)


def test_look_alike_letters_are_found_and_what_a_wildcard_lets_in_is_not(register):
    own = [register.add(DAY, serial) for serial in ("ВА 12", "BA12", "ВA12")]
    for other in ("ГД12", "ВА912", "ВА123"):
        register.add(DAY, other)
    assert ids(search(register, "№ BА 12")) == own
    assert ids(search(register, "*")) == []


def test_a_serial_number_of_another_type_is_told_apart_by_the_type_or_by_a_known_certificate(register):
    own, other = register.add(DAY), register.add(DAY, type_number="11111-11")
    stranger = register.add(DAY, "777", type_number="11111-11")
    assert ids(search(register, type_number="№ 24319–05")) == ids(search(register, "0001", "", [own])) == [own]
    for known in ([], ["1-1"], [stranger]):
        assert ids(search(register, type_number="", known=known)) == [own, other]


@pytest.mark.parametrize("shape", ["singleMI", "etaMI", "partyMI"])
@pytest.mark.parametrize("fit", [True, False])
def test_an_item_with_only_an_id_is_read_from_its_details(register, shape, fit):
    bare = ("mi_number", "mit_number", "verification_date", "valid_date", "result_docnum", "applicability")
    register.add(DAY, fit=fit, omit=bare, shape=shape)
    (record,) = search(register).records
    assert (record.serial, record.type_number, record.verified_on, record.fit) == ("0001", TYPE, DAY, fit)
    assert (record.number[0], record.valid_until) == (("С", date(2026, 3, 1)) if fit else ("И", None))


def test_a_record_that_cannot_be_read_makes_the_answer_partial(register):
    del register.details[register.add(DAY, omit=("verification_date",))]
    assert search(register) == ([], False)


def test_unstable_pages_give_no_repeat_and_never_pass_for_whole_with_a_loss(register):
    every = [register.add(DAY) for _ in range(130)]
    outcomes = [search(register) for _ in range(6)]
    for found in outcomes:
        assert len(set(ids(found))) == len(found.records) > 120
        assert found.whole == (ids(found) == every)
    assert {found.whole for found in outcomes} == {True, False}


def test_a_serial_number_that_fits_too_many_stops_at_once(register):
    for number in range(501):
        register.add(date(2026, 1, 1), type_number=f"{number}-01")
    with pytest.raises(TooMany):
        search(register, type_number="")
    assert len(register.requests) == 1


@pytest.mark.parametrize("trap", [(408, {}, ""), (429, {}, ""), (500, {}, ""), (503, {"Retry-After": "?"}, ""), DROP])
def test_a_passing_failure_is_tried_again_and_a_lasting_one_is_given_up(register, trap):
    own, register.script = register.add(DAY), [trap]
    assert ids(search(register)) == [own]
    register.script = [trap] * 9
    with pytest.raises(http.Unavailable):
        search(register)
    assert register.script


@pytest.mark.parametrize(
    "trap",
    [
        *(HTML, MESSAGE, (403, {}, "Forbidden"), (302, {"Location": "/fundmetrology/eapi/vri"}, "")),
        *((200, {}, text) for text in ("", "[]", '{"result": {}}', '{"result": {"count": 1, "items": 5}}')),
        pytest.param((200, {}, "[" * 100_000), id="deep"),
        pytest.param((200, {}, json.dumps({"result": {"count": 0, "x": "x" * http.MAX_BYTES}})), id="large"),
    ],
)
def test_an_answer_without_a_result_is_never_taken_for_no_records(register, trap):
    register.script = [trap]
    with pytest.raises(http.Unreadable):
        search(register)
    assert len(register.requests) == 1


def test_a_register_that_never_answers_is_given_up(register, monkeypatch):
    monkeypatch.setattr(http, "TIMEOUT_S", 0.1)
    register.script = [HANG] * 3
    with pytest.raises(http.Unavailable, match="Timeout"):
        search(register)


def test_requests_keep_their_distance_and_a_short_retry_after(register, monkeypatch):
    monkeypatch.setattr(http, "PAUSE_S", 0.1)
    register.min_gap_s, register.script = 0.1, [(429, {"Retry-After": "1"}, "")]
    search(register)
    assert (len(register.requests), register.hurried) == (6, 0)
    assert register.requests[1][2] - register.requests[0][2] >= 1


def test_a_long_retry_after_is_handed_on(register):
    for header in ("3600", format_datetime(datetime.now(UTC) + timedelta(hours=1), usegmt=True)):
        register.script = [(429, {"Retry-After": header}, "")]
        with pytest.raises(http.Unavailable) as caught:
            search(register)
        assert 3500 < caught.value.wait_s <= 3600


def test_the_usual_pause_is_within_two_requests_a_second():
    assert http.PAUSE_S >= 0.5


@given(st.text("АВСЕЖAB01-/ ", max_size=8).filter(str.strip))
def test_a_pattern_finds_the_serial_number_in_either_alphabet(serial):
    twin = serial.strip().translate(str.maketrans("АВСЕAB", "ABCEАВ"))
    assert fnmatchcase(twin, serial_pattern(serial))
    assert folded(twin) == folded(serial)


KEYS = st.sampled_from(["mi_number", "verification_date", "applicability", "miInfo", "singleMI", "vriInfo", "vrfDate"])
ANY = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(max_size=5) | st.just("31.02.2026\x00\ud800"),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=6,
)


@given(st.dictionaries(KEYS, ANY, max_size=4))
def test_any_json_gives_a_record_that_can_be_stored(data):
    assert from_item(data) is from_item([data]) is from_item(data | {"vri_id": "../x"}) is None
    for record in (from_item(data | {"vri_id": "1-1"}), from_details("1-1", data)):
        assert record.serial.isprintable()
        assert Record.from_stored(json.loads(json.dumps(record.stored()))) == record
