"""Compares a stored result with the same result computed again."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

TOLERANCE = 1e-6
# Results have held these from the first release, so their absence is never the mark of an older file.
ALWAYS_PRESENT = re.compile(
    r"method|verdict|findings|points"
    r"|points\.\d+\.(quantities|octaves)(\.(LA|LAeq|LAmax|LAImax|\d+(\.5)?)"
    r"(\.(mean|k[1-5]|corrected|u_a|u_b|expanded|rating|limit|verdict))?)?"
)
ABSENT = "—"


@dataclass(frozen=True)
class Difference:
    """`added` marks a value that only the new result has, as happens when a later release reports more."""

    path: str
    stored: str
    computed: str
    added: bool = False


def differences(stored: Any, computed: Any, path: str = "") -> Iterator[Difference]:
    prefix = f"{path}." if path else ""
    if isinstance(stored, dict) and isinstance(computed, dict):
        for key, value in stored.items():
            if key not in computed:
                yield Difference(prefix + key, _shown(value), ABSENT)
            elif key == "findings":
                yield from _findings(value, computed[key], prefix + key)
            elif key != "message":
                yield from differences(value, computed[key], prefix + key)
        for key in (key for key in computed if key not in stored):
            added = not ALWAYS_PRESENT.fullmatch(prefix + key)
            yield Difference(prefix + key, ABSENT, _shown(computed[key]), added)
    elif isinstance(stored, list) and isinstance(computed, list) and len(stored) == len(computed):
        for index, (old, new) in enumerate(zip(stored, computed, strict=True)):
            yield from differences(old, new, f"{prefix}{index}")
    elif not _equal(stored, computed):
        yield Difference(path, _shown(stored), _shown(computed))


def _equal(stored: Any, computed: Any) -> bool:
    if type(stored) in (int, float) and type(computed) in (int, float):
        try:
            return math.isclose(stored, computed, rel_tol=1e-9, abs_tol=TOLERANCE)
        except OverflowError:
            return False
    return type(stored) is type(computed) and stored == computed


def _findings(stored: Any, computed: list[dict[str, Any]], path: str) -> Iterator[Difference]:
    if not isinstance(stored, list) or not all(isinstance(each, dict) for each in stored):
        yield Difference(path, _shown(stored), _shown(computed))
        return
    old, new = (Counter(f"{each.get('code')} ({each.get('severity')})" for each in side) for side in (stored, computed))
    yield from (Difference(path, _shown(name), ABSENT) for name in old - new)
    yield from (Difference(path, ABSENT, _shown(name)) for name in new - old)


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return f"[{len(value)}]"
    if isinstance(value, dict):
        return "{…}"
    return "null" if value is None else str(value)[:80]
