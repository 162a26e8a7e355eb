"""What every method is made of: a case model, findings, verdicts, explanations and conformance rows."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any, Literal, NotRequired, TypedDict

from pydantic import BaseModel, ConfigDict, Field

from measurements.acoustics.levels import MAX_LEVEL_DB, MIN_LEVEL_DB

# A result of any method, as plain JSON. Inside a standard it has that standard's own type: see `CommonResult`.
Result = dict[str, Any]
Severity = Literal["error", "deviation", "note"]
Verdict = Literal["complies", "exceeds", "undetermined"]

# Strict, so that `true` or "54" is never read as a number.
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-1e9, le=1e9)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=1e-6, le=1e9)]
NonNegative = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1e9)]
Level = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=MIN_LEVEL_DB, le=MAX_LEVEL_DB)]


class Model(BaseModel):
    """Base of every part of a case. An unknown key is malformed, so a typing slip cannot drop a reading."""

    model_config = ConfigDict(extra="forbid", populate_by_name=True)


class CaseError(ValueError):
    """A malformed case. `problems` pairs each field's dotted path with what is wrong there."""

    def __init__(self, problems: list[tuple[str, str]]) -> None:
        self.problems = problems
        super().__init__("; ".join(f"{path}: {message}" for path, message in problems))


class UnknownVersionError(CaseError):
    """A case of a later release than this one."""

    def __init__(self, version: int, newest: int) -> None:
        super().__init__([("version", f"this release does not know version {version}; its newest is {newest}")])


@dataclass(frozen=True)
class Rule:
    """One difference between versions of a method, in force from version `since`. Ask `case.follows(rule)`."""

    since: int


class Finding(TypedDict):
    """`error` blocks approval, `deviation` needs a written reason, `note` is only printed."""

    code: str
    clause: str
    severity: Severity
    message: str
    where: NotRequired[str]


class CommonResult(TypedDict):
    """What every result holds. A standard's result type extends it; the registry adds `method` and `version`."""

    method: NotRequired[str]
    version: NotRequired[int]
    verdict: Verdict | None
    findings: list[Finding]


def finding(code: str, clause: str, severity: Severity, message: str, where: str = "") -> Finding:
    """`code` names the check and is stable; `where` is the dotted path of the case's part that it concerns."""
    found = Finding(code=code, clause=clause, severity=severity, message=message)
    if where:
        found["where"] = where
    return found


def worst_verdict(verdicts: Iterable[str | None]) -> Verdict | None:
    given = set(verdicts)
    order: tuple[Verdict, ...] = ("exceeds", "undetermined", "complies")
    return next((verdict for verdict in order if verdict in given), None)


@dataclass(frozen=True)
class Explanation:
    """How one number of a result came about, as plain text in the active language."""

    title: str
    clause: str
    formula: str
    substituted: str
    note: str = ""


@dataclass(frozen=True)
class ConformanceRow:
    """One figure printed in a standard, beside the same figure from this code.

    Where the standard misprints it, `misprint` says why and `expected` holds the hand-calculated right value.
    """

    clause: str
    subject: str
    printed: float
    computed: float
    tolerance: float
    misprint: str = ""
    expected: float | None = None

    @property
    def passed(self) -> bool:
        target = self.printed if self.expected is None else self.expected
        return abs(self.computed - target) <= self.tolerance + 1e-9


def value_at(result: Any, path: str) -> Any:
    """Follow a dotted path such as `points.0.quantities.31.5.mean`. Raises KeyError where it leads nowhere."""
    parts = path.split(".")
    while parts:
        key = parts.pop(0)
        if isinstance(result, list) and key.isdecimal() and int(key) < len(result):
            result = result[int(key)]
        elif isinstance(result, dict) and parts and f"{key}.{parts[0]}" in result:
            result = result[f"{key}.{parts.pop(0)}"]
        elif isinstance(result, dict) and key in result:
            result = result[key]
        else:
            raise KeyError(path)
    return result
