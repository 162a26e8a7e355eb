"""Explanations written as a table of steps, with the figures put in as plain text."""

from collections.abc import Iterable, Sequence
from typing import Any

from measurements.acoustics.rounding import format_given, round_half_up
from measurements.i18n import decimal_mark
from measurements.methods.base import Explanation

# By the result's key: title, clause, formula, and the formula with its values. One that ends in → is a look-up.
Steps = dict[str, tuple[str, str, str, str]]


def explained(steps: Steps, key: str, value: Any, decimals: int = 2) -> Explanation | None:
    if key not in steps or isinstance(value, bool) or not isinstance(value, int | float):
        return None
    title, clause, formula, given = steps[key]
    joint = " " if given.endswith("→") else " = "
    return Explanation(title, clause, formula.replace(".", decimal_mark()), given + joint + figure(value, decimals))


def figure(value: float | None, decimals: int = 2) -> str:
    return format_given(None if value is None else round_half_up(value, decimals))


def term(value: float | None) -> str:
    """A figure that follows an operator: in brackets when negative."""
    text = figure(value)
    return f"({text})" if text.startswith("−") else text


def powers(levels_db: Iterable[float]) -> str:
    return " + ".join(f"10^({figure(0.1)}·{term(level)})" for level in levels_db)


def place(xy: Sequence[float]) -> str:
    return f"({figure(xy[0])}; {figure(xy[1])})"


def vertices(outline: Iterable[Sequence[float]]) -> str:
    return " ".join(place(vertex) for vertex in outline) + " →"
