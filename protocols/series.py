"""The series of readings in a frozen case of any method, so that a copied one can be recognised."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

LEVEL_KEYS = ("LA", "LAeq", "LAmax", "LAImax", "LEA", "samples", "levels")

# The list's key, the item's number and its name.
Step = tuple[str, int, str]


@dataclass(frozen=True)
class Series:
    path: tuple[Step, ...]
    levels: tuple[float, ...]

    @property
    def digest(self) -> str:
        return hashlib.sha256(repr(self.levels).encode()).hexdigest()[:16]

    @property
    def variety(self) -> int:
        return len(set(self.levels))

    @property
    def rarity(self) -> float:
        """As `variety`, but whole decibels count half, since they agree by chance far more often."""
        return sum(0.5 if level.is_integer() else 1 for level in set(self.levels))

    def holds(self, other: "Series") -> bool:
        return other.path[: len(self.path)] == self.path


def series_in(node: dict[str, Any], path: tuple[Step, ...]) -> Iterator[Series]:
    """The levels of `node` as a whole, then those of each side, run, point and reading in it."""
    yield Series(path, tuple(_levels(node)))
    for key in (key for key in node if _is_part(key, node[key])):
        for number, item in enumerate(node[key], 1):
            yield from series_in(item, (*path, (key, number, str(item.get("name", "")))))


def _is_part(key: str, value: Any) -> bool:
    """A background may rightly serve several points, so it is left out."""
    return key != "background" and isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _levels(node: Any) -> Iterator[float]:
    if isinstance(node, dict):
        for key in sorted(node):
            if _is_part(key, node[key]) or key in LEVEL_KEYS or key[0].isdigit():
                yield from _levels(node[key])
    elif isinstance(node, list):
        for item in node:
            yield from _levels(item)
    elif node is not None:
        yield float(node)
