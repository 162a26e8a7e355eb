"""Continued tables, plans and gaps."""

import re

import pytest
from django.template.loader import render_to_string
from django.utils.safestring import mark_safe

from labs.scope import acting_as
from measurements.drawing.plan import plan_svg
from measurements.drawing.plan_parts import marker
from measurements.entry.common.printing_tables import Head, PrintTable, with_subscripts
from measurements.entry.engine.tables import Cell, Row
from measurements.entry.registry import standard
from measurements.methods.registry import METHODS
from protocols import pdf
from protocols.templatetags.printing import figure
from tests.builders import draft, kit_of
from tests.pdf import cases

pytestmark = cases.needs_poppler


def pages_of(body):
    text = cases.poppler("pdftotext", pdf.render_pdf(cases.document(body)), "-layout")
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def table(name, rows):
    return PrintTable(name, [[Head("Точка"), Head("Уровень")]], [[Row(name, [Cell("1")])] * rows]).html()


def test_only_a_table_that_goes_on_is_said_to():
    new_page = '<div style="break-before: page"></div>'
    pages = pages_of(table("А", 1) + table("Б", 130) + new_page + table("В", 2) + new_page + "Текст")
    assert len(pages) == 5 and pages[0].startswith("Таблица 1 — А") and "Таблица 2 — Б" in pages[0]
    assert all(page.startswith("Продолжение таблицы 2 Точка Уровень Б 1") for page in pages[1:3])
    assert pages[3].startswith("Таблица 3 — В") and pages[4].startswith("Текст")


def test_a_caption_is_never_left_at_the_foot_of_a_page():
    filled = (f'<div style="break-before: page; height: {mm}mm">.</div>' for mm in range(242, 262, 3))
    pages = pages_of("".join(filler + table("А", 3) for filler in filled))
    assert all(("Таблица" in page or "Продолжение" in page) == ("А 1" in page) for page in pages)


def test_text_flows_on_past_a_plan_that_does_not_fit():
    svg = plan_svg({"image": None, "scale": None, "shapes": [], "markers": [marker(0, 0), marker(50, 50)]})
    lines = "".join(f"<p>строка{n}.</p>" for n in range(30))
    first, second = pages_of(f'<div style="height: 150mm"></div>{figure(svg, "План", "plan")}{lines}')
    assert "План приведён на рисунке 1. строка0." in first and "строка15." in first and "Рисунок 1 — План" in second
    assert re.findall(r"строка(\d+)", first + second) == [str(n) for n in range(30)]


def test_symbols_are_set_and_the_text_around_them_is_escaped():
    assert with_subscripts("<LAeq> & K1A, LAX") == "&lt;<i>L</i><sub>Aeq</sub>&gt; &amp; <i>K</i><sub>1A</sub>, LAX"


def test_signatures_take_text_with_them_wherever_the_page_ends():
    block = render_to_string("print/parts/signatures.html", {"staff": [({"name": "Иванов", "post": "Инженер"}, "")]})
    filled = (f'<div style="break-before: page; height: {mm}mm">.</div>' for mm in range(225, 262, 4))
    pages = pages_of("".join(f"{filler}<p>Последний абзац.</p>{block}" for filler in filled))
    marks = ("Последний абзац", "Измерения провели", "Иванов", "Частичное")
    assert len(pages) > 10 and all(len({mark in page for mark in marks}) == 1 for page in pages)


@pytest.mark.parametrize(("filled_mm", "parted"), [(170, True), (200, False)])
def test_a_tall_closing_block_is_parted_rather_than_leave_a_page_a_third_empty(filled_mm, parted, tmp_path):
    staff = [({"name": "Иванов", "post": "Инженер"}, "")] * 4
    issue = {"qr": mark_safe('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"></svg>')}
    block = render_to_string("print/parts/signatures.html", {"staff": staff, "issue": issue})
    filler = "<p style='margin: 0; height: 10mm'>.</p>" * (filled_mm // 10)
    rendered = pdf.render_pdf(cases.document(f"{filler}<p>Последний абзац.</p>{block}"))
    first, last = cases.poppler("pdftotext", rendered).split("\f")[:-1]
    assert next(cases.gaps_mm(rendered, tmp_path / "page")) < 262 / 3
    assert ("Последний абзац" in first, first.count("Иванов")) == (parted, 4 * parted)
    assert "Частичное" in last and "ПЕЧАТЬЮ" in last


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_no_demo_page_is_clipped_or_a_third_empty(method, engineer, customer, tmp_path):
    with acting_as(engineer):
        count = len(standard(method).examples(kit_of(engineer.lab)))
    for index in range(count):
        sealed = pdf.sealed_pdf(cases.ready(draft(engineer, customer, method, index)))
        assert cases.outside_margins(sealed) == []
        *gaps, _last = cases.gaps_mm(sealed, tmp_path / str(index))
        assert max(gaps) < 262 / 3, (index, gaps)


@pytest.mark.slow
@pytest.mark.parametrize("filled_mm", [0, 100, 118, 200, 255])
def test_floating_plans_lose_no_row_and_keep_their_order(filled_mm):
    svg = plan_svg({"image": None, "scale": None, "shapes": [], "markers": [marker(0, 0), marker(50, 50)]})
    groups = [[Row(f"ряд{4 * group + n}", [Cell("1")]) for n in range(4)] for group in range(20)]
    rows = PrintTable("А", [[Head("Точка"), Head("Уровень")]], groups).html()
    plans = "".join(f"<h3>Серия</h3>{figure(svg, 'План', 'plan')}" for _ in range(3))
    text = " ".join(pages_of(f'<div style="height: {filled_mm}mm">.</div>{plans}{rows}<p>Конец</p>'))
    assert re.findall(r"ряд(\d+)", text) == [str(n) for n in range(80)]
    assert re.findall(r"Рисунок (\d)", text) == re.findall(r"рисунке (\d)", text) == ["1", "2", "3"]


@pytest.mark.slow
@pytest.mark.parametrize("lines", [0, 12, 30, 42])
def test_the_page_before_a_landscape_annex_is_not_a_third_empty(lines, tmp_path):
    text = "".join(f"<p>строка{n}.</p>" for n in range(44 + lines))
    block = render_to_string("print/parts/signatures.html", {"staff": [({"name": "Иванов", "post": "Инженер"}, "")]})
    annex = render_to_string("print/parts/closing.html", {"content": table("А", 3)})
    rendered = pdf.render_pdf(cases.document(f"{text}{block}{annex}"))
    *gaps, _last = cases.gaps_mm(rendered, tmp_path / "page")
    assert max(gaps) < 262 / 3, gaps
    words = cases.text_of(rendered)
    assert re.findall(r"строка(\d+)", words) == [str(n) for n in range(44 + lines)]
    assert words.index("Иванов") < words.index("Таблица 1") < words.index("Конец протокола")


def test_no_row_stands_alone_at_either_end_of_a_table():
    filled = (f'<div style="break-before: page; height: {mm}mm">.</div>' for mm in range(200, 256, 5))
    rows = [page.count("А 1") for page in pages_of("".join(filler + table("А", 9) for filler in filled))]
    assert sum(rows) == 9 * 12 and 1 not in rows and 2 in rows


def test_a_table_of_three_rows_is_never_split():
    filled = (f'<div style="break-before: page; height: {mm}mm">.</div>' for mm in (240, 244))
    rows = [page.count("А 1") for page in pages_of("".join(filler + table("А", 3) for filler in filled))]
    assert rows == [0, 3, 0, 3]
