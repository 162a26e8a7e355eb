"""What a standard's `calc` package declares, as `CALCULATION`. It loads without Django."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from measurements.methods.base import ConformanceRow, Explanation
from measurements.methods.facts import Facts

C = TypeVar("C", bound=Facts)
R = TypeVar("R")


@dataclass(frozen=True)
class Calculation(Generic[C, R]):
    # The newest. Every version from 1 up to it can be calculated.
    version: int
    case_model: type[C]
    # Pure. Its result is plain JSON, and always has `findings` and `verdict`.
    calculate: Callable[[C], R]
    # How the number at a dotted path of the result came about.
    explain: Callable[[C, R, str], Explanation | None]
    # The standard's printed examples and tables, beside the computed figures.
    conformance: Callable[[], list[ConformanceRow]]
