"""For a site's history: the figures of form 2."""

from collections.abc import Iterator

from measurements.entry.common.levels import Level
from measurements.entry.common.printing import PrintedSession
from measurements.standards.plant_survey.calc.result import typed


def levels(printed: PrintedSession) -> Iterator[Level]:
    result = typed(printed.result or {})
    figures = {"LAeq": result["mean_LAeq"], "LAmax": result["mean_LAmax"], "LWA": result["LWA"]}
    yield from (Level(quantity, "", level) for quantity, level in figures.items() if level is not None)
