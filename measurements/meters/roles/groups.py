"""Sorts the rows that count into points, periods and backgrounds."""

import re
from dataclasses import replace
from itertools import groupby

from measurements.meters.lines import COUNTED, Tag, label_key
from measurements.meters.log import Group
from measurements.meters.roles import words


def groups_of(tags: list[Tag]) -> list[Group | None]:
    """Each row's group, or None for a row that does not count."""
    counted = [tag for tag in tags if tag.role in COUNTED and tag.why != "heading"]
    kinds = dict.fromkeys((tag.role, tag.why == "only", tag.parts) for tag in counted)
    # What is said of every row, such as the flat's address, tells no group from another.
    shared = set.intersection(*(set(parts) for _role, _only, parts in kinds)) if len(kinds) > 1 else set()
    shared -= {part for part in shared if words.is_place(part) and not _other_places(kinds, shared)}
    spelling: dict[tuple[str, ...], Group] = {}
    found = {}
    for role, only, parts in kinds:
        group = _group(role, only, parts, shared)
        found[role, only, parts] = spelling.setdefault((group.role, label_key(group.name) or group.name), group)
    points = {_key(group.point): group.point for group in reversed(found.values()) if group.role == "reading"}
    is_single = len({group for group in found.values() if group.role == "background"}) == 1
    found = {kind: replace(group, point=_matched(group, points, is_single)) for kind, group in found.items()}
    return _tied(
        [found.get((tag.role, tag.why == "only", tag.parts)) if tag.why != "heading" else None for tag in tags]
    )


def _other_places(kinds: dict[tuple[str, bool, tuple[str, ...]], None], shared: set[str]) -> bool:
    return any(words.place_in(part) for _role, _only, parts in kinds for part in parts if part not in shared)


def _group(role: str, only: bool, parts: tuple[str, ...], shared: set[str]) -> Group:
    # Cleaning a cell spells "№" as "No".
    own = [part if part.isascii() else re.sub(r"\bNo(?= ?\d)", "№", part) for part in parts if part not in shared]
    if only and any(words.kind_of(part) == "background" for part in parts):
        role = "background"
    period = next(filter(None, map(words.period_of, reversed(parts))), "")
    places = [words.place_in(part) for part in own]
    if role == "background" and not any(words.kind_of(part) for part in own):
        # A person said that it is a background, so its name may be the word for one.
        places = [place for place in places if words.is_place(place)]
    return Group(", ".join(own), role, ", ".join(filter(None, places)), period)


def _key(point: str) -> str:
    """Equal for "Точка 1", "точке 1" and "т. 1", and for "Спальня" and "спальне"."""
    found = label_key(point).split()
    if len(found) == 2 and found[1].isdigit():
        return f"{found[0][0]} {found[1]}"
    return " ".join(word[: max(len(word) - 2, 4)][:5] if word.isalpha() else word for word in found if word != "no")


def _matched(group: Group, points: dict[str, str], is_single: bool) -> str:
    """A background's point as its readings spell it. A table's only background that names none of them serves all."""
    key = _key(group.point)
    if group.role != "background" or not key:
        return group.point
    near = [
        point for other, point in points.items() if other and (f" {key} " in f" {other} " or f" {other} " in f" {key} ")
    ]
    return points.get(key, near[0] if len(near) == 1 else "" if is_single else group.point)


def _tied(groups: list[Group | None]) -> list[Group | None]:
    """A background that comes again after each point or period, or before each, belongs to that one."""
    runs = [(group, [at for at, _group in run]) for group, run in groupby(_counted(groups), lambda pair: pair[1])]
    step = 1 if runs and runs[0][0].role == "background" else -1
    owners: dict[Group, dict[int, Group]] = {}
    for position, (group, _rows) in enumerate(runs):
        is_inside = 0 <= position + step < len(runs)
        if group.role == "background" and is_inside and (owner := runs[position + step][0]).role == "reading":
            owners.setdefault(group, {})[position] = owner
    for group, found in owners.items():
        if len({(group.point or owner.point, group.period or owner.period) for owner in found.values()}) > 1:
            for position, owner in found.items():
                name = ", ".join(dict.fromkeys(filter(None, (*owner.name.split(", "), *group.name.split(", ")))))
                for at in runs[position][1]:
                    groups[at] = Group(name, group.role, group.point or owner.point, group.period or owner.period)
    return groups


def _counted(groups: list[Group | None]) -> list[tuple[int, Group]]:
    return [(at, group) for at, group in enumerate(groups) if group]
