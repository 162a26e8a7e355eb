import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labs.scope import acting_as
from measurements.entry.common.printing_tables import as_typed
from measurements.entry.engine.fields import parse_number
from protocols import pdf
from protocols.snapshot import freeze
from tests.builders import indoor_draft, outdoor_draft, session_of, type_in
from tests.pdf import cases
from tests.pdf.cases import give_reasons, page_text


@pytest.fixture(autouse=True)
def as_engineer(engineer):
    with acting_as(engineer):
        yield


def test_table_a1_has_the_standards_rows_in_order(engineer, customer):
    protocol = indoor_draft(engineer, customer)
    type_in(session_of(protocol), {f"p1.r{row}:LA": "28" for row in (1, 2, 3)} | {"p1.b1:LA": "15"})
    rest = page_text(protocol)
    # Equal readings 13 dB over the background: no K1, and U = 2 · 0.7/√3 = 0.81.
    for expected in (
        "Измеренные уровни звукового давления, дБ, в октавных полосах и измеренные уровни звука, дБА",
        "и средний по замерам уровень звука, дБА",
        "28,0 Фон, замер 1",
        *(f"Коррекция K{n}, дБ (дБА)" for n in range(1, 6)),
        "и откорректированный средний уровень звука, дБА",
        "28,0 Неопределенность uA, дБ (дБА)",
        "0,00 Расширенная неопределенность измерений, дБ (дБА)",
        "0,8 Оценочные уровни звукового давления, дБ, в октавных полосах и оценочный уровень звука, дБА",
        "28,8 Допустимый уровень, дБ (дБА) 72 55 44 35 29 25 22 20 18 30",
        "LA, дБА 1 28,8 30 +1,2 соответствует",
    ):
        _before, found, rest = rest.partition(expected)
        assert found, expected


def test_impulses_events_lengths_and_deviations(engineer, customer):
    text = page_text(cases.impulses_and_events(engineer, customer))
    for expected in (
        "Замер 1 (5 мин) 52,1 63,0 71,125 53,0 65,1 72,125",
        "Замер 2 (5; 7,5 мин)",
        "События 21–23 57,1 57,2 57,3",
        # 23 events of 56.25 dB on average, in 1800 s: 56.25 + 13.62 − 32.55.
        "Замер 4 (30 мин) 37,3",
        "Отклонение (7.10). Точка 3",
        "Причина: Так сложились условия на объекте",
        "нельзя установить: в точке 3",
        "Знаком * отмечен общий",
    ):
        assert expected in text


def test_the_statement_shows_a_failing_point_that_is_not_the_loudest(engineer, customer):
    protocol = outdoor_draft(engineer, customer)
    cells = {f"p{point}.r{row}:LAeq": level for point, level in ((1, "60"), (2, "57")) for row in (1, 2, 3)}
    type_in(session_of(protocol), cells | {"p1.b1:LAeq": "59"})
    text = page_text(protocol)
    assert "LAeq, дБА 1 60,8 55 −5,8" in text and "LAeq, дБА 2 57,8 55 −2,8 превышает" in text


def test_without_a_conformity_statement_nothing_is_judged(engineer, customer):
    protocol = outdoor_draft(engineer, customer)
    type_in(session_of(protocol), {"p1.r1:LAmax": "70,4", "p1.r2:LAmax": "66", "p1.r3:LAmax": "66"})
    type_in(
        session_of(protocol),
        {f"p1.r{row}:{key}": level for row in range(4, 9) for key, level in (("LAmax", "66"), ("LAeq", "52"))},
    )
    judged = ("превыша", "Правило принятия", "Запас", "но наибольший из замеров")
    assert all(word in page_text(give_reasons(protocol)) for word in judged)
    type_in(protocol, {"conformity": "0"})
    text = page_text(protocol)
    assert not any(word in text for word in judged) and "Заключение о соответствии не даётся" in text
    assert 'class="exceeds"' not in pdf.preview_page(freeze(protocol))


def test_what_sessions_share_is_not_left_under_one_sessions_heading(engineer, customer):
    protocol = outdoor_draft(engineer, customer)
    type_in(session_of(protocol), {"place_text": "Иное место"})
    assert "Все серии Точки измерений" in page_text(protocol)


def test_an_amendment_names_what_it_replaces_and_what_changed(engineer, customer):
    snapshot = freeze(indoor_draft(engineer, customer))
    changes = [{"label": "Этаж", "old": "2", "new": "1"}]
    snapshot["replaces"] = {"number": "5/2026", "issued_on": "2026-03-04", "reason": "Опечатка", "changes": changes}
    html = pdf.preview_page(snapshot)
    assert "взамен протокола № 5/2026 от 04.03.2026" in html and "Причина: Опечатка" in html
    assert '<td>Этаж</td><td class="text">2</td><td class="text">1</td>' in html


@settings(derandomize=True, max_examples=100)
@given(st.decimals(-20, 200, places=9))
def test_a_reading_keeps_every_digit(level):
    assert parse_number(as_typed(float(level)).text) == float(level)
