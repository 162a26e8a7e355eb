from django.template.loader import render_to_string
from django.utils import translation
from django.utils.html import strip_tags
from hypothesis import given, settings
from hypothesis import strategies as st

from measurements.acoustics.bands import OCTAVES
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.statements import Assessed, Departure, conformity

LIMITS = {"set": "", "document": "СанПиН", "place": "Двор", "period": "any", "levels": {"LAeq": 55, "LAmax": 70}}


def words(part, **own):
    data = {"title": "Ночь", "case": {"period": "night"}, "cells": {}, "reasons": {}, "limits": LIMITS}
    session = PrintedSession(1, data, {"findings": [], "points": [{"name": "1"}, {"name": "2"}]}, True)
    session.own = own
    html = render_to_string(f"print/parts/{part}.html", {"session": session, "sessions": [session]})
    return " ".join(strip_tags(html).split())


def test_a_standing_departure_is_listed_with_its_reason():
    assert words("findings") == "Отклонений от метода нет."
    left_out = Departure("8.2", "Коррекция K5 не применена.", "учтена в нормативе")
    assert words("findings", departures=[left_out]) == (
        "Отклонение (8.2). Коррекция K5 не применена. Причина: учтена в нормативе"
    )


def test_the_statement_names_the_period_the_points_and_what_was_not_assessed():
    assessed = [Assessed("1", "LAeq", "complies"), Assessed("2", "LAeq", "complies"), Assessed("2", "LAmax", None)]
    assert words("verdict", assessed=assessed) == (
        "Норматив: СанПиН; Двор; любое время суток. Период оценки: ночь, 23:00–07:00. "
        "Не превышают допустимых уровней: в точках 1, 2 — эквивалентный уровень звука LAeq. "
        "Не оценивались, хотя допустимый уровень для них указан: в точках 1, 2 — максимальный уровень звука LAmax."
    )


def test_a_source_is_blamed_only_where_it_was_singled_out():
    text = words("verdict", assessed=[Assessed("1", "LA", "exceeds", True), Assessed("2", "LA", "exceeds")])
    assert "Шум источника, выделенный из фона, превышает допустимые уровни: в точке 1 — уровень звука LA." in text
    assert "(вклад отдельного источника не выделен): в точке 2 — уровень звука LA." in text
    assert "LAeq" not in text


@translation.override("ru")
def test_only_an_unbroken_run_of_bands_is_a_range():
    assessed = [Assessed("у окна, слева", band, "complies") for band in ("63", "125", "250")]
    complies, rest = conformity(assessed, ["у окна, слева"], ["31.5", "63", "125", "250", "500", "1000"])
    where = "в точке «у окна, слева» — уровни звукового давления в октавных полосах"
    assert complies.phrases == [f"{where} 63–250\u00a0Гц"]
    assert rest.phrases == [f"{where} 31,5; 500; 1000\u00a0Гц"]


@settings(max_examples=40, derandomize=True)
@given(st.sets(st.sampled_from([*OCTAVES, "LAeq", "LAmax"])), st.sets(st.sampled_from([*OCTAVES, "LAeq", "LAmax"])))
def test_a_limit_without_a_verdict_is_never_passed_over(judged, limited):
    statements = conformity([Assessed("1", quantity, "complies") for quantity in judged], ["1"], limited)
    assert any(item.outcome == "unassessed" for item in statements) == bool(limited - judged)
