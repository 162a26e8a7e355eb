"""What differs between the results of two versions of a calculation, for the supervisor."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from measurements.acoustics.rounding import format_number
from measurements.entry.engine.tables import VERDICTS
from measurements.methods.base import Result
from measurements.methods.registry import method_of
from protocols.snapshot import Snapshot, case_of

MAX_VALUES = 40


@translation.override("ru")
def results_between(snapshot: Snapshot, old: list[dict[str, Any]], new: list[dict[str, Any]]) -> list[dict[str, str]]:
    """Rows of {label, old, new}. `snapshot` is that of the new results."""
    return [
        {"label": f"{session['title']} — {label}", "old": was, "new": now}
        for session, before, after in zip(snapshot["sessions"], old, new, strict=True)
        for label, was, now in _rows(case_of(session), before["result"], after["result"])
    ]


def _rows(case: dict[str, Any], old: Result, new: Result) -> Iterator[tuple[str, str, str]]:
    if old["verdict"] != new["verdict"]:
        yield _("Conclusion"), _text(old["verdict"]), _text(new["verdict"])
    was, now = ({found["message"]: found["clause"] for found in result["findings"]} for result in (old, new))
    for message, clause in (was | now).items():
        if (message in was) != (message in now):
            label = f"{_('Finding')} {clause}".strip()
            yield (label, message, "") if message in was else (label, "", message)
    parts = {key: value for key, value in new.items() if key not in ("version", "verdict", "findings")}
    values = _changed(old, parts, [], [])
    for path, names, before, after in islice(values, MAX_VALUES):
        explained = method_of(case).explain(case, ".".join(path))
        label = _("Verdict") if path[-1] == "verdict" else explained.title if explained else path[-1]
        yield ", ".join([*names, label]), before, after
    if more := sum(1 for _value in values):
        yield _("Further values that change"), "", str(more)


def _changed(old: Any, new: Any, path: list[str], names: list[str]) -> Iterator[tuple[list[str], list[str], str, str]]:
    """Each value of both results that prints differently, with the names of the point and quantity that hold it."""
    if isinstance(old, dict) and isinstance(new, dict):
        named = [*names, f"«{new['name']}»"] if "name" in new else names
        for key in (key for key in new if key in old):
            quantity = [key] if key[0].isdigit() or key.startswith("LA") else []
            yield from _changed(old[key], new[key], [*path, key], named + quantity)
    elif isinstance(old, list) and isinstance(new, list):
        for index, (before, after) in enumerate(zip(old, new, strict=False)):
            yield from _changed(before, after, [*path, str(index)], names)
    elif _text(old) != _text(new):
        yield path, names, _text(old), _text(new)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, int | float):
        return format_number(value)
    return str(VERDICTS.get(value, value)) if isinstance(value, str) else ""
