"""What the protocol of appendix А prints of a session."""

from collections.abc import Iterator
from typing import Any, cast

from measurements.acoustics.bands import OCTAVES
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.printing_tables import PrintTable, as_typed
from measurements.entry.engine.tables import Row
from measurements.standards.gost_23337_2014.calc import rules
from measurements.standards.gost_23337_2014.calc.case import Case
from measurements.standards.gost_23337_2014.calc.checks_instruments import has_bands
from measurements.standards.gost_23337_2014.calc.result import Rated, Result, k1_basis, rated_items
from measurements.standards.gost_23337_2014.printing import conclusion, precision
from measurements.standards.gost_23337_2014.printing.departures import departures_of
from measurements.standards.gost_23337_2014.printing.forms import Forms, case_of
from measurements.standards.gost_23337_2014.sheet import tables

BANDS_PER_TABLE = 14
VERDICT_FINDINGS = ("largest-exceeds", "maximum-undetermined", "option-maximum-rule")


def session(printed: PrintedSession) -> dict[str, Any]:
    if not printed.result:
        return {}
    result = cast(Result, printed.result)
    case, forms = case_of(printed, result), Forms(printed, result)
    items = [item for point in result["points"] for item in rated_items(point)]
    events = list(forms.events())
    judged_maxima = any(item["verdict"] for item in items if "largest" in item)
    rule = case.options.maximum_rule if case.follows(rules.LARGEST_MAXIMUM_COUNTS) else "first"
    return {
        "exceeded": printed.verdict == "exceeds",
        "events": bool(events),
        "total_noise": any(item["total_noise"] for item in items),
        "no_background": any(k1_basis(item) == "no_background" for item in items),
        "energy_mean": any(item["mean_kind"] == "energy" for item in items),
        "finer": any(precision.decimals(case, item) > 1 for item in items),
        f"maximum_rule_{rule}": judged_maxima,
        "unconfirmed": _unconfirmed(case, printed),
        "tables": [*events, *forms.weighted(), *forms.octaves()],
        "thirds": list(forms.thirds()),
        "reverberation": list(_reverberation(case)),
        "chart": _chart(result, printed.conformity),
        "uncertainty": _uncertainty(case, result, items),
        "departures": list(departures_of(case, printed)),
        "comparison": conclusion.comparison(case, result),
        "assessed": list(conclusion.assessed(case, result)),
        "remarks": list(conclusion.remarks(case, result)),
    }


def _unconfirmed(case: Case, printed: PrintedSession) -> str:
    """The keys of the answers that release 1.0.0 may have filled in by itself."""
    if case.version != 1:
        return ""
    defaults = {"tonal": "нет", "subject": "шум известного источника"}
    return " ".join(key for key, text in defaults.items() if printed.text.get(key) == text)


def _reverberation(case: Case) -> Iterator[PrintTable]:
    times = case.room.reverberation_s if case.room else {}
    bands = sorted(times, key=float)
    name = "третьоктавных" if case.bands == "third" else "октавных"
    for start in range(0, len(bands), BANDS_PER_TABLE):
        part = bands[start : start + BANDS_PER_TABLE]
        rows = [Row("Время реверберации, с", [as_typed(times[band]) for band in part])]
        yield PrintTable.by_band("Время реверберации помещения", part, [rows], {}, kind="brief", bands_name=name)


def _chart(result: Result, conformity: bool) -> dict[str, str] | None:
    """The spectrum of the point that is the loudest in most bands. Bars over a limit would be a verdict."""
    loudest = [index for band, index in result["governing"].items() if band in OCTAVES]
    if not loudest:
        return None
    data = tables.spectrum(result["points"][max(sorted(loudest), key=loudest.count)])
    if not conformity:
        data["limit"] = [None] * len(OCTAVES)
    return {"svg": tables.chart_svg(data), "caption": f"Октавный спектр шума в точке {data['name']}"}


def _uncertainty(case: Case, result: Result, items: list[Rated]) -> dict[str, Any] | None:
    if not items:
        return None
    return {
        "factor": case.options.coverage_factor,
        "u_b": items[0]["u_b"],
        "error_db": case.meter.error_db,
        "grade": result["grade"],
        # 8.8 and 8.9 tie the grade to the class of the filters too.
        "bands_ungraded": has_bands(result["points"]) and case.meter.filter_class is None,
    }
