"""The computed rows of tables А.1 and А.2, and a point's spectrum, for the sheet and the protocol."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.bands import OCTAVES
from measurements.acoustics.rounding import format_given
from measurements.drawing.spectrum import Series, spectrum_svg
from measurements.entry.engine.tables import Cell, Row, Table, number, verdict
from measurements.methods.base import Result

LABELS = {
    "mean": _("Mean level"),
    "background": _("Mean background"),
    "k1": _("K1, background"),
    "k2": _("K2, room"),
    "k3": _("K3, origin"),
    "k4": _("K4, character"),
    "k5": _("K5, time of day"),
    "corrected": _("Corrected level"),
    "expanded": _("Expanded uncertainty"),
    "rating": _("Rating level"),
    "largest_corrected": _("Largest, with K1 and K2"),
    "limit": _("Permissible level"),
    "margin": _("Margin to the limit"),
    "verdict": _("Verdict"),
}
# These rows are left out while no column has a value for them.
OPTIONAL = ("background", "largest_corrected", "limit", "margin", "verdict")


def result_rows(quantities: Sequence[str], path: str, rated: Result, spare: int = 0) -> Iterator[Row]:
    """`rated` is a point's `quantities` or `octaves`, at `path` in the result. `spare` empty cells end each row."""
    if not rated:
        return
    language = get_language()
    values = [tuple(map(rated.get(quantity, {}).get, LABELS)) for quantity in quantities]
    columns = [_column(f"{path}.{quantity}", own, language) for quantity, own in zip(quantities, values, strict=True)]
    for index, (name, label) in enumerate(LABELS.items()):
        if name not in OPTIONAL or any(own[index] is not None for own in values):
            yield Row(label, [column[index] for column in columns] + [Cell()] * spare, strong=name == "rating")


@lru_cache(maxsize=1024)
def _column(path: str, values: tuple[Any, ...], _language: str | None) -> tuple[Cell, ...]:
    """Remembered, since a save changes one column of dozens."""
    item = dict(zip(LABELS, values, strict=True))
    return tuple(_cell(name, path, item) for name in LABELS)


def _cell(name: str, path: str, item: Result) -> Cell:
    value = item.get(name)
    if name == "verdict":
        return verdict(value, brief=True)
    if name == "limit":
        return Cell(format_given(value))
    tone = item.get("verdict") if name in ("rating", "margin") else ""
    return number(value, f"{path}.{name}", signed=name[0] == "k" or name == "margin", tone=tone)


def octaves_html(data: tuple[str, Result]) -> str:
    head = [gettext("Band, Hz"), *(format_given(float(band)) for band in OCTAVES)]
    caption = gettext("Octaves summed from the thirds, dB")
    return Table(caption, head, list(result_rows(OCTAVES, *data))).html() if data[1] else ""


def events_html(data: tuple[int, list[float | None]]) -> str:
    index, levels = data
    rows = [
        Row(f"{gettext('Reading')} {row + 1}", [number(level, f"points.{index}.derived_LAeq.{row}")])
        for row, level in enumerate(levels)
        if level is not None
    ]
    return Table(gettext("From the events"), [gettext("Reading"), gettext("LAeq, dBA")], rows).html() if rows else ""


def spectrum(point: Result) -> dict[str, Any]:
    """What a point's chart shows: octaves, since only those have limits."""
    rated = point["octaves" if "octaves" in point else "quantities"]
    columns = {name: [rated.get(band, {}).get(name) for band in OCTAVES] for name in ("rating", "background", "limit")}
    return {"name": point["name"], **columns}


def chart_svg(data: dict[str, Any]) -> str:
    series = [
        Series(gettext("Rating level"), data["rating"], "bars"),
        Series(gettext("Permissible level"), data["limit"], "limit"),
        Series(gettext("Mean background"), data["background"], "dashed"),
    ]
    return spectrum_svg(gettext("Spectrum at point %(name)s") % {"name": data["name"]}, OCTAVES, series)


def chart_html(data: dict[str, Any]) -> str:
    return f'<div class="chart">{chart_svg(data)}</div>'
