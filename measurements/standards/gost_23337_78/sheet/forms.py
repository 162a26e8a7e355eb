"""Forms 1 to 4 of appendix 5, laid out as there, for the sheet and the protocol alike."""

from collections.abc import Sequence

from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_given, round_half_up
from measurements.entry.common.printing_tables import MAX_KEPT_ROWS, Head, PrintTable
from measurements.entry.engine.fields import Text
from measurements.entry.engine.tables import Cell, Row, figure_html, number, rows_html
from measurements.methods.base import Result, value_at
from measurements.standards.gost_23337_78.calc.case import BANDS, Quantity
from measurements.standards.gost_23337_78.calc.formulas import SAMPLE_COUNT
from measurements.standards.gost_23337_78.calc.result import Form1, Form2, Form3, Form4, typed
from measurements.standards.gost_23337_78.sheet.histogram import histogram_svg

POINTS = _("Numbers of the points")
EXACT = _("Exact value, for reference")
FORM2_HEAD = (
    POINTS,
    _("Sound levels LAi, dBA"),
    _("Duration of the intervals of noise and of the pauses ti, min"),
    _("Corrections ΔLAi, dBA"),
    _("Corrected sound levels (LAi + ΔLAi), dBA"),
    _("Equivalent sound levels LAeq, dBA"),
    _("Maximum sound levels LAmax, dBA"),
)
FORM4_HEAD = (
    _("Intervals of sound levels, dBA"),
    _("Marks of the samples in the intervals"),
    _("Number of samples in the intervals"),
    _("Partial indices"),
)


def _form(number: int, head: Sequence[Sequence[Head]], groups: Sequence[Sequence[Row]]) -> PrintTable:
    return PrintTable(gettext("Form %(number)s") % {"number": number}, head, groups, kind=f"form{number}")


def on_screen(form: PrintTable) -> SafeString:
    groups = [rows_html(rows) for rows in form.groups]
    return render_to_string("methods/gost_23337_78/form.html", {"form": form, "groups": groups})


def cell_html(cell: Cell) -> str:
    return figure_html(cell.text, cell.path)


def minutes(value: float | None, path: str) -> Cell:
    return Cell("—") if value is None else Cell(format_given(round_half_up(value, 2)), path)


def _numbered(count: int) -> list[Head]:
    return [Head(str(column)) for column in range(1, count + 1)]


def form1_data(result: Result) -> list[tuple[int, str, Form1]]:
    return [
        (index, point["name"], form) for index, point in enumerate(typed(result)["points"]) if (form := point["form1"])
    ]


def form1(points: Sequence[tuple[int, str, Form1]]) -> PrintTable:
    first = (
        POINTS,
        gettext("Numbers of the readings"),
        gettext("Sound levels LA, dBA"),
        gettext("Mean sound levels, dBA"),
    )
    spectra = (
        gettext("Sound pressure levels L, dB, in the octave bands with centre frequencies, Hz"),
        gettext("Mean sound pressure levels, dB, in the octave bands with centre frequencies, Hz"),
    )
    head = [
        [*(Head(str(text), down=2) for text in first), *(Head(str(text), len(BANDS)) for text in spectra)],
        [Head(band) for band in BANDS * 2],
        _numbered(len(first) + 2 * len(BANDS)),
    ]
    return _form(1, head, [_form1_rows(*point) for point in points])


def _form1_rows(index: int, name: str, form: Form1) -> list[Row]:
    quantities: tuple[Quantity, ...] = ("LA", *BANDS)
    rows, found = [], form["means"]
    means = [
        number(found[key]["mean"] if key in found else None, f"points.{index}.form1.means.{key}.mean", tone="mean")
        for key in quantities
    ]
    for row in form["rows"]:
        level, *bands = (Cell(format_given(row["levels"].get(key))) for key in quantities)
        mean, *band_means = means if row["number"] == 1 else [Cell()] * len(quantities)
        rows.append(Row(name, [Cell(str(row["number"])), level, mean, *bands, *band_means]))
    return rows


def step_cells(path: str, form: Form2, row: int) -> list[Cell]:
    """Columns 4 to 7 of form 2. The last two are the whole measurement's, and stand in its first row."""
    step = form["rows"][row]
    return [
        number(step["correction"], f"{path}.rows.{row}.correction", 0),
        number(step["corrected"], f"{path}.rows.{row}.corrected"),
        *(Cell() if row else number(form[key], f"{path}.{key}", tone="mean") for key in ("LAeq", "LAmax")),
    ]


def form2(measurements: Sequence[tuple[str, Form2]]) -> PrintTable:
    """For print, from each measurement's label and its form 2."""
    bodies = [
        [
            Row(
                label if row % MAX_KEPT_ROWS == 0 else "",
                [*(Cell(format_given(step[key])) for key in ("LA", "minutes")), *step_cells("", form, row)],
            )
            for row, step in enumerate(form["rows"])
        ]
        for label, form in measurements
    ]
    # Each run of rows stays on one page, under its label.
    bodies = [rows[start : start + MAX_KEPT_ROWS] for rows in bodies for start in range(0, len(rows), MAX_KEPT_ROWS)]
    return _form(2, [[Head(str(text)) for text in FORM2_HEAD], _numbered(len(FORM2_HEAD))], bodies)


def form3(form: Form3) -> PrintTable:
    rows = [Row(str(n), [Cell(format_given(value)) for value in row]) for n, row in enumerate(form["rows"], 1)]
    return _form(3, [[Head(""), Head(gettext("Sound levels LA, dBA"), len(form["rows"][0]))]], [rows])


def count_html(data: tuple[str, int]) -> str:
    path, count = data
    text = gettext("Samples entered: %(count)s of %(total)s") % {"count": count, "total": SAMPLE_COUNT}
    bar = format_html('<progress max="{}" value="{}" aria-label="{}"></progress>', SAMPLE_COUNT, count, text)
    return format_html('<p class="sample-count">{}{}</p>', cell_html(Cell(text, f"{path}.form3.count")), bar)


def _tally(count: int) -> str:
    """A stroke for each sample, in fives, fifty to a line."""
    fives = ["/" * min(5, count - start) for start in range(0, count, 5)]
    return "\n".join(" ".join(fives[start : start + 10]) for start in range(0, len(fives), 10))


def form4(path: str, form: Form4) -> PrintTable:
    rows = []
    for place, row in enumerate(form["rows"]):
        cells = [Cell(_tally(row["count"]), tone="tally"), Cell(), Cell()]
        if row["count"]:
            cells[1:] = (number(row[key], f"{path}.rows.{place}.{key}", 0) for key in ("count", "index"))
        rows.append(Row(gettext("From %(from)s to %(to)s") % row, cells))
    totals: list[tuple[Text, str, int]] = []
    if form["outside"]:
        totals.append((gettext("Samples outside the intervals"), "outside", 0))
    if form["obstacle"]:
        totals.append((gettext("LAeq by formula 2 of appendix 1, dBA"), "exact", 1))
    else:
        totals += [
            (gettext("Total index"), "total_index", 0),
            (gettext("ΔLA by table 3, dBA"), "delta_LA", 0),
            (gettext("Equivalent sound level LAeq, dBA"), "LAeq", 0),
            (EXACT, "exact", 1),
        ]
    foot = [
        Row(str(label), [number(value_at(form, key), f"{path}.{key}", decimals)._replace(span=3)], strong=key == "LAeq")
        for label, key, decimals in totals
    ]
    return _form(4, [[Head(str(text)) for text in FORM4_HEAD], _numbered(len(FORM4_HEAD))], [rows, foot])


def form4_html(data: tuple[str, Form4]) -> str:
    path, form = data
    return f'{on_screen(form4(path, form))}<div class="chart">{histogram_svg(form["rows"])}</div>'
