"""Whether the instruments are fit for what they measured (4.3, 5.3, 5.7). What is not stated is at most a note."""

from collections.abc import Iterator
from typing import NamedTuple

from measurements.acoustics.bands import THIRDS
from measurements.acoustics.rounding import format_given, round_half_up
from measurements.i18n import gettext as _
from measurements.i18n import gettext_noop as N_
from measurements.methods import fact_checks
from measurements.methods.base import Finding, finding
from measurements.methods.facts import Instrument
from measurements.standards.gost_23337_2014.calc import rules
from measurements.standards.gost_23337_2014.calc.case import Case
from measurements.standards.gost_23337_2014.calc.result import PointResult, measured

MMHG_PER_KPA = 760 / 101.325


class Demand(NamedTuple):
    """One demand of 5.7: the weather's `reading`, the instrument's `field`, and the bounds on that field."""

    reading: str
    field: str
    name: str
    unit: str
    most: float = float("inf")
    least: float = 0.0

    def stated(self, instrument: Instrument) -> float | None:
        """In the unit of 5.7, which gives pressure in mmHg."""
        value: float | None = getattr(instrument, self.field)
        return round_half_up(value * MMHG_PER_KPA) if value is not None and self.reading == "pressure_kpa" else value


DEMANDS = (
    Demand("wind_m_s", "wind_min_m_s", N_("the lowest wind speed measured"), N_("m/s"), most=1),
    Demand("wind_m_s", "wind_max_m_s", N_("the highest wind speed measured"), N_("m/s"), least=10),
    Demand("wind_m_s", "wind_error_m_s", N_("the error of wind speed"), N_("m/s"), most=0.5),
    Demand("temperature_c", "temperature_error_c", N_("the error of temperature"), N_("°C"), most=1),
    Demand("humidity_pct", "humidity_error_pct", N_("the error of relative humidity"), N_("per cent"), most=2),
    Demand("pressure_kpa", "pressure_error_kpa", N_("the error of pressure"), N_("mmHg"), most=2),
)


def findings(case: Case, points: list[PointResult]) -> Iterator[Finding]:
    if not case.follows(rules.INSTRUMENTS_MUST_BE_FIT):
        return
    if case.meter.time_weighting not in (None, "slow"):
        message = _("The levels were not measured with the “slow” time weighting.")
        yield finding("time-weighting", "4.3", "deviation", message, "meter.time_weighting")
    if has_bands(points):
        yield from _filters(case)
    if not case.indoors and case.weather and case.weather.source != "service" and case.instruments_of("weather"):
        yield from _weather_instruments(case)


def has_bands(points: list[PointResult]) -> bool:
    return any(quantity in THIRDS for point in points for quantity in measured(point["quantities"]))


def _filters(case: Case) -> Iterator[Finding]:
    if missing := list(fact_checks.filters_missing(case, "5.3", case.meter.filters, case.bands)):
        yield from missing
    elif case.meter.filter_class is None:
        message = _("Band levels are given, but the class of the meter's band filters is not stated.")
        yield finding("filters-not-stated", "5.3", "note", message, "meter")


def _weather_instruments(case: Case) -> Iterator[Finding]:
    """A demand is met if any of the listed instruments meets it."""
    instruments, unstated = case.instruments_of("weather"), []
    for demand in DEMANDS:
        if getattr(case.weather, demand.reading) is None:
            continue
        stated = [(item, value) for item in instruments if (value := demand.stated(item)) is not None]
        if not stated:
            unstated.append(_(demand.name))
        elif not any(demand.least <= value <= demand.most for _item, value in stated):
            yield from (_unfit(demand, item, value) for item, value in stated)
    if unstated:
        message = _("Not stated for the weather instruments, and so not checked: %(figures)s.")
        message %= {"figures": "; ".join(unstated)}
        yield finding("weather-instrument-not-stated", "5.7", "note", message, "instruments")


def _unfit(demand: Demand, instrument: Instrument, value: float) -> Finding:
    if demand.least:
        message = _("%(instrument)s: %(figure)s is %(value)s %(unit)s, but must be at least %(bound)s %(unit)s.")
    else:
        message = _("%(instrument)s: %(figure)s is %(value)s %(unit)s, but must be at most %(bound)s %(unit)s.")
    message %= {
        "instrument": instrument.label,
        "figure": _(demand.name),
        "value": format_given(value),
        "unit": _(demand.unit),
        "bound": format_given(demand.least or demand.most),
    }
    return finding("weather-instrument", "5.7", "deviation", message, "instruments")
