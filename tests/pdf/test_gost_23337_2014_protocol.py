"""What the protocol says, read as text. Its meter has an error of 0.7 dB, so equal readings give U = 0.808 dB."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from measurements.acoustics.rounding import round_half_up
from measurements.entry.common.demo import rows
from measurements.models import Instrument, LimitAdjustment
from measurements.services.method_settings import set_options
from measurements.standards.gost_23337_2014.calc import Case, calculate
from measurements.standards.gost_23337_2014.printing.precision import decimals
from tests.builders import indoor_draft, outdoor_draft, session_of, type_in
from tests.methods.gost_23337_2014_cases import case, point
from tests.pdf.cases import page_text

NO_DEPARTURES = "Отклонений от метода нет"


@pytest.fixture
def by_day(engineer, customer):
    """The text of a daytime session with one point, whose readings are (LAeq, LAmax)."""
    protocol = outdoor_draft(engineer, customer)
    protocol.job.sessions.last().delete()
    session = session_of(protocol)
    others = [key for key in session.values if key[:3] in ("p2.", "p3.", "p4.", "p2:", "p3:", "p4:")]
    type_in(session, {**dict.fromkeys(others, ""), "place": "other"})

    def text(readings=((50, 60),) * 3, background=30, **cells):
        levels = rows("p1.r", ("LAeq", "LAmax"), readings)
        type_in(session, {**levels, "p1.b1:LAeq": str(background), **cells})
        return page_text(protocol)

    return text


def test_an_ordinary_day_names_its_text_and_departs_from_nothing(by_day):
    text = by_day()
    assert NO_DEPARTURES in text
    assert "2014 года, без Изменения № 1" in text
    assert "Разность с фоном 20,0 —" in text
    assert "Неопределенность uA 0,00 0,00" in text
    assert "Он же с неопределенностью k·uB — 60,8" in text
    assert "опечат" not in text.lower()


@pytest.mark.parametrize(
    ("cells", "options", "said"),
    [
        ({"start": "01:00", "end": "03:00"}, {}, "Отклонение (8.2). Коррекция K5 не внесена: время суток"),
        ({"tonal": "1", "k4": "no"}, {}, "не внесена. Причина: так решил исполнитель; в допустимых уровнях эта"),
        ({"origin": "rail", "k3": "0"}, {}, "K3 = −3 дБ на происхождение шума не внесена"),
        ({}, {"k1_table": "3: -2; 9: 0"}, "вместо таблицы 1, дБ: ΔL ≥ 3: −2; ΔL ≥ 9: 0. Причина: так"),
        ({}, {"coverage_factor": "1,65"}, "коэффициент охвата 1,65 вместо 2. Причина: так"),
    ],
)
def test_a_setting_that_departs_from_the_text_is_listed(by_day, cells, options, said):
    set_options("gost-23337-2014", options)
    text = by_day(**cells)
    assert text.count(said) == 1
    assert NO_DEPARTURES not in text
    assert "характер шума учитывается в допустимом уровне" not in text


def test_a_question_left_open_is_no_fact(by_day):
    text = by_day(tonal="", subject="", maximum="")
    assert "Тональный шум не указано" in text
    assert "Что оценивается (7.5) не указано" in text
    assert "принято наибольшее значение" not in text


def test_a_source_is_blamed_only_where_the_background_singled_it_out(by_day):
    loud, blamed = ((60, 75),) * 3, "Шум источника, выделенный из фона"
    source, total = by_day(loud).partition(blamed)[2].split("Общий шум превышает")
    assert ("LAeq" in source, "LAmax" in source, "LAmax" in total.partition(".")[0]) == (True, False, True)
    for text in (by_day(loud, background=""), by_day(loud, background=59), by_day(loud, subject="total")):
        assert blamed not in text


def test_quiet_events_over_a_loud_background_do_not_clear_the_total_noise(by_day):
    def total(exposure):
        events = {f"p1.e1:r{row}": exposure for row in (1, 2, 3)}
        return by_day((("", 68),) * 3, background=59, subject="total", events="1", **events)

    # 70 − 10 lg 300 = 45.2, but the background alone is 59 against a limit of 55.
    text = total("70")
    assert NO_DEPARTURES not in text and text.count("Общий шум может быть выше") == 1
    assert "уровней: в точке 1 — эквивалентный уровень звука LAeq отдельных событий (без фона между ними)" in text
    assert "общим шумом в точке 1 не установлено" in text
    # 85 − 10 lg 300 = 60.2: the events exceed the limit, and so does the total.
    text = total("85")
    assert "Общий шум превышает" in text and "общим шумом в точке 1 не установлено" not in text


def test_a_maximum_that_was_not_measured_is_named(by_day):
    unassessed = by_day(((50, ""),) * 3).partition("Не оценивались")[2].partition(".")[0]
    assert "максимальный уровень звука LAmax" in unassessed


def test_the_comparison_shows_the_figure_that_decided(by_day):
    assert "LAmax (наибольший замер), дБА 1 73,0 70 −3,0" in by_day(((50, 73), (50, 60), (50, 60)))
    assert "LAmax (наибольший замер + k·uB), дБА 1 70,3 70 −0,3" in by_day(((50, 69.5), *[(50, 66)] * 5))


def test_a_sum_that_would_mislead_is_printed_to_a_hundredth(by_day):
    # 54.246 + 0.808 is 55.1 and exceeds; 54.2 + 0.8 would not. At 0.01 dB: 54.25 + 0.81 = 55.06.
    text = by_day(((54.246, 60),) * 3)
    assert "Откорректированный средний уровень звука 54,25 60,0" in text
    assert "Расширенная неопределенность измерений 0,81 0,8" in text


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(st.integers(5320, 5380), min_size=3, max_size=3), st.sampled_from([30, 44.04, 48.04, 50.55]))
def test_the_printed_operands_give_the_verdict(hundredths, background):
    levels = [level / 100 for level in hundredths]
    parsed = Case.model_validate(case(point(*levels, background=(background,)), limits={"LAeq": 55}))
    item = calculate(parsed)["points"][0]["quantities"]["LAeq"]
    places = decimals(parsed, item)
    total = round_half_up(item["corrected"], places) + round_half_up(item["expanded"], places)
    assert places == 3 or (round_half_up(total) <= 55) == (item["verdict"] == "complies")


def test_the_room_says_how_its_limits_were_adjusted(engineer, customer):
    protocol = indoor_draft(engineer, customer)
    tonal, equipment = (f"adjustment-{item.pk}" for item in LimitAdjustment.objects.all())
    type_in(session_of(protocol), {"tonal": "1", tonal: "1", equipment: "1"})
    text = page_text(protocol)
    assert "поправки не складываются" in text
    assert "в допустимом уровне. Причина: допустимые уровни уже снижены" in text
    type_in(session_of(protocol), {tonal: "", equipment: "0"})
    Instrument.objects.update(filter_class=None)
    text = page_text(protocol)
    assert "не применяются поправки: Шум инженерного оборудования" in text
    assert "для уровней в полосах частот она не установлена" in text
