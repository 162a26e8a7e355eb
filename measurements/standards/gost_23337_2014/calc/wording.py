"""How findings name points and quantities."""

from collections.abc import Callable, Iterable

from measurements.acoustics.bands import THIRDS
from measurements.acoustics.rounding import format_given
from measurements.i18n import gettext as _
from measurements.methods.base import Finding, Severity, finding
from measurements.standards.gost_23337_2014.calc.case import WEIGHTED, Case
from measurements.standards.gost_23337_2014.calc.result import PointResult, Quantity

_MOST_BANDS_LISTED = 9


def point_label(case: Case, index: int) -> str:
    return _("Point %(name)s") % {"name": case.point_name(index)}


def at_point(case: Case, index: int, code: str, clause: str, severity: Severity, text: str) -> Finding:
    message = _("Point %(point)s: %(text)s") % {"point": case.point_name(index), "text": text}
    return finding(code, clause, severity, message, f"points.{index}")


def quantity_names(quantities: Iterable[str]) -> str:
    """Such as "LA; 63; 125 Hz". In a long list, a run of neighbouring thirds is given by its ends."""
    given = set(quantities)
    parts = [quantity for quantity in WEIGHTED if quantity in given]
    bands = [band for band in THIRDS if band in given]
    runs: list[list[str]] = []
    for band in bands:
        if len(bands) > _MOST_BANDS_LISTED and runs and THIRDS.index(band) == THIRDS.index(runs[-1][-1]) + 1:
            runs[-1][1:] = [band]
        else:
            runs.append([band])
    if runs:
        listed = "; ".join("–".join(format_given(float(band)) for band in run) for run in runs)
        parts.append(_("%(bands)s Hz") % {"bands": listed})
    return "; ".join(parts)


def names_where(point: PointResult, holds: Callable[[Quantity], object]) -> str:
    """The names of a point's quantities, summed octaves included, for which something holds; empty if none."""
    parts = []
    if quantities := [quantity for quantity, item in point["quantities"].items() if holds(item)]:
        parts.append(quantity_names(quantities))
    if octaves := [band for band, item in point.get("octaves", {}).items() if holds(item)]:
        parts.append(_("octaves %(bands)s") % {"bands": quantity_names(octaves)})
    return "; ".join(parts)
