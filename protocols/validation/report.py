"""Running every method's conformance rows. Texts are in the active language; no database is needed."""

import logging
import math
from dataclasses import asdict, dataclass
from importlib.metadata import version
from typing import Any

from measurements.acoustics.rounding import ABSENT, format_given, round_half_up
from measurements.entry.registry import standard
from measurements.methods.base import ConformanceRow
from measurements.methods.registry import METHODS, Method

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Line:
    """A row as it is printed. `note` numbers its misprint's explanation within the method, from 1."""

    row: ConformanceRow
    note: int | None

    @property
    def figures(self) -> tuple[str, str, str, str]:
        """Printed, computed, their difference and the tolerance."""
        row = self.row
        computed, difference = self.rounded(row.computed), self.rounded(row.computed - row.printed)
        return format_given(row.printed), computed, difference, format_given(row.tolerance)

    @property
    def expected(self) -> str:
        return format_given(self.row.expected)

    def rounded(self, value: float) -> str:
        decimals = 4 if self.row.tolerance < 0.005 else 3
        return format_given(round_half_up(value, decimals)) if math.isfinite(value) else ABSENT


@dataclass(frozen=True)
class Section:
    """One method. `error` holds the cause if its examples could not be run at all, which counts as one failure."""

    name: str
    title: str
    version: int
    rows: list[ConformanceRow]
    error: str = ""

    @property
    def failed(self) -> int:
        return sum(not row.passed for row in self.rows) if self.rows else 1

    @property
    def misprints(self) -> int:
        return sum(bool(row.misprint) for row in self.rows)

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(row.misprint for row in self.rows if row.misprint))

    @property
    def lines(self) -> list[Line]:
        numbers = {note: number for number, note in enumerate(self.notes, 1)}
        return [Line(row, numbers.get(row.misprint)) for row in self.rows]


@dataclass(frozen=True)
class Report:
    version: str
    sections: list[Section]

    @property
    def checks(self) -> int:
        return sum(len(section.rows) for section in self.sections)

    @property
    def failed(self) -> int:
        return sum(section.failed for section in self.sections)

    def as_json(self) -> dict[str, Any]:
        methods = [asdict(section) | {"rows": [_row_json(row) for row in section.rows]} for section in self.sections]
        totals = {"passed": not self.failed, "checks": self.checks, "failed": self.failed}
        return {"version": self.version, **totals, "methods": methods}


def validate() -> Report:
    return Report(version("noiselab"), [_section(method) for method in METHODS.values()])


def _section(method: Method) -> Section:
    title = str(standard(method.name).title)
    try:
        return Section(method.name, title, method.version, method.conformance())
    except Exception as error:
        logger.exception("The examples of %s could not be run.", method.name)
        return Section(method.name, title, method.version, [], f"{type(error).__name__}: {error}")


def _row_json(row: ConformanceRow) -> dict[str, Any]:
    finite = math.isfinite(row.computed)
    return asdict(row) | {
        "computed": row.computed if finite else None,
        "difference": round(row.computed - row.printed, 9) if finite else None,
        "passed": row.passed,
    }
