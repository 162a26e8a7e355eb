"""The computed rows of tables А.1 and А.2, and a point's spectrum, for the sheet and the protocol."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, TypedDict

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.bands import OCTAVES
from measurements.acoustics.rounding import format_given
from measurements.drawing.spectrum import Series, spectrum_svg
from measurements.entry.engine.fields import Text
from measurements.entry.engine.tables import Cell, Row, Table, number, verdict
from measurements.standards.gost_23337_2014.calc.result import Figure, PointResult, Quantity, figure
from measurements.standards.gost_23337_2014.calc.verdicts import is_above

LABELS: dict[Figure | Literal["verdict"], Text] = {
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
    "largest_rating": _("Largest, with its uncertainty"),
    "limit": _("Permissible level"),
    "margin": _("Margin to the limit"),
    "verdict": _("Verdict"),
}
# These rows are left out while no column has a value for them.
OPTIONAL = ("background", "largest_corrected", "largest_rating", "limit", "margin", "verdict")
# A point's `quantities` or `octaves`, after its path in the result.
Group = tuple[str, Mapping[str, Quantity]]


class Spectrum(TypedDict):
    name: str
    rating: list[float | None]
    background: list[float | None]
    limit: list[float | None]
    in_doubt: list[int]


def tone(item: Quantity, name: Figure) -> str:
    """The verdict, on the figures that bear it out: a maximum may fail by its largest reading alone."""
    if not item["verdict"] or name not in ("rating", "margin", "largest_corrected", "largest_rating"):
        return ""
    if item["verdict"] == "complies":
        return "complies" if name in ("rating", "margin") else ""
    return item["verdict"] if is_above(figure(item, "rating" if name == "margin" else name), item["limit"]) else ""


def result_rows(quantities: Sequence[str], path: str, rated: Mapping[str, Quantity], spare: int = 0) -> Iterator[Row]:
    """`rated` is a point's `quantities` or `octaves`, at `path` in the result. `spare` empty cells end each row."""
    if not rated:
        return
    items = {f"{path}.{quantity}": rated.get(quantity) for quantity in quantities}
    for name, label in LABELS.items():
        if name not in OPTIONAL or any(item and item.get(name) is not None for item in items.values()):
            cells = [_cell(name, own_path, item) for own_path, item in items.items()]
            yield Row(label, cells + [Cell()] * spare, strong=name == "rating", beside=name in ("limit", "verdict"))


def _cell(name: Figure | Literal["verdict"], path: str, item: Quantity | None) -> Cell:
    if name == "verdict":
        return verdict(item["verdict"] if item else None, brief=True)
    if name == "limit" or item is None:
        return Cell(format_given(figure(item, name)))
    return number(item.get(name), f"{path}.{name}", signed=name[0] == "k" or name == "margin", tone=tone(item, name))


def octaves_html(data: Group) -> str:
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


def spectrum(point: PointResult) -> Spectrum:
    """What a point's chart shows: octaves, since only those have limits."""
    items = [point.get("octaves", point["quantities"]).get(band) for band in OCTAVES]
    return {
        "name": point["name"],
        "rating": [figure(item, "rating") for item in items],
        "background": [figure(item, "background") for item in items],
        "limit": [figure(item, "limit") for item in items],
        "in_doubt": [index for index, item in enumerate(items) if item and item["verdict"] == "undetermined"],
    }


def chart_svg(data: Spectrum) -> str:
    series = [
        Series(gettext("Rating level"), data["rating"], "bars", data["in_doubt"]),
        Series(gettext("Permissible level"), data["limit"], "limit"),
        Series(gettext("Mean background"), data["background"], "dashed"),
    ]
    return spectrum_svg(gettext("Spectrum at point %(name)s") % {"name": data["name"]}, OCTAVES, series)


def chart_html(data: Spectrum) -> str:
    return f'<div class="chart">{chart_svg(data)}</div>'
