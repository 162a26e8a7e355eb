"""What the pages and the API show of a plan, and of a table's roles."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from measurements.entry.imported.targets import wanted
from measurements.imports.panel import quantity_label
from measurements.imports.pieces import Piece
from measurements.imports.plans import Home, Plan
from measurements.meters import ROLES, Notice
from measurements.meters.quantities import INSTANTANEOUS, MAXIMA, centre_of
from measurements.recordings import axis
from measurements.recordings.roles import lines_in

ROLE_NAMES = {
    "reading": pgettext_lazy("role", "reading"),
    "background": pgettext_lazy("role", "background"),
    "limit": pgettext_lazy("role", "limit"),
    "calibration": pgettext_lazy("role", "calibration"),
    "uncertainty": pgettext_lazy("role", "uncertainty"),
    "total": pgettext_lazy("role", "total"),
    "ignore": pgettext_lazy("role", "left out"),
    "unknown": pgettext_lazy("role", "what is it?"),
    "header": pgettext_lazy("role", "header"),
    "label": pgettext_lazy("role", "labels"),
}
DOUBTS = ("implausible_level", "outlier_rows", "below_range", "overload", "invalid", "summary_mismatch")
# Every other role only says why a line is not counted.
QUICK_ROLES = {"reading": "✓", "background": gettext_lazy("bg"), "ignore": "✕"}


def outline(kept: Mapping[str, Any]) -> dict[str, Any]:
    """The context of outline.html. A cell has its row's role, unless its column is not a reading."""
    lines = lines_in(kept)
    rows, columns = lines[: len(kept["rows"])], lines[len(kept["rows"]) :]

    def head(line: Any) -> dict[str, Any]:
        quantity = quantity_label(line.quantity) if line.role in ("reading", "background") else ""
        return {"line": line, "number": line.key.partition(":")[2], "name": ROLE_NAMES.get(line.role), "of": quantity}

    def cell_role(row: Any, column: Any) -> str:
        is_figure = row.role in ("reading", "background") and column.role not in ("reading", "")
        return column.role if is_figure and (column.role != "label" or row.role == "label") else row.role

    return {
        "columns": [head(line) for line in columns],
        "rows": [
            head(row) | {"cells": [(text, cell_role(row, c)) for text, c in zip(item["cells"], columns, strict=True)]}
            for row, item in zip(rows, kept["rows"], strict=True)
        ],
        "cut": kept["cut"],
        "roles": [(role, ROLE_NAMES[role]) for role in ROLES],
        "quick": [(role, sign, ROLE_NAMES[role]) for role, sign in QUICK_ROLES.items()],
    }


def plan(found: Plan, answers: Mapping[str, Any]) -> dict[str, Any]:
    """The context of plan.html."""
    occupied = {piece.id for piece in found.occupied}
    return {
        "plan": found,
        "pieces": [
            {
                "piece": piece,
                "when": when(piece),
                "home": _home(found.homes[piece.period]) if piece.period in found.homes else "",
                "occupied": piece.id in occupied,
            }
            for piece in found.pieces
        ],
        "asks": asks(found, answers),
        "remarks": remarks(found),
        "answers": answers,
        "weightings": [
            *(
                (name, f"{name} — {word}")
                for name, word in (("S", _("“slow”")), ("F", _("“fast”")), ("I", _("“impulse”")))
            ),
            ("none", _("not known: leave these levels out")),
        ],
        "count": sum(
            piece.count * (len(found.points_of(piece)) if piece.period in found.homes else 1) for piece in found.chosen
        ),
    }


def when(piece: Piece) -> str:
    cut = piece.cut
    if cut.timing != "none":
        return axis.span_text(cut.timing, *cut.span)
    first, last = (row.pick["row"] for row in (cut.rows[0], cut.rows[-1]))
    return _("rows of the table: %(rows)s") % {"rows": first if first == last else f"{first}–{last}"}


def _home(home: Home) -> str:
    return str(home.session) if home.session else _("a new session")


def _needs(found: Plan) -> set[str]:
    case = found.evaluation.case or {}
    targets = (rows.numbers[0][0] for place in found.places.values() for rows in place.rows.values())
    return {wanted(column, case) for target in targets for column in target.columns} or {"LAeq", "LASmax"}


def asks(found: Plan, answers: Mapping[str, Any]) -> list[str]:
    """The answers about levels that bear on these pieces: any of `weighting`, `fast_maximum` and `unweight`."""
    needs, asked = {need.removeprefix("sample:") for need in _needs(found)}, set()
    needs |= {"LAS"} if "LA1" in needs else set()
    for piece in found.chosen:
        has = {name for _origin, cut in piece.parts for name in cut.quantities}
        lacks = needs - has
        if piece.origin.recording:
            if ("LAmax" in has and lacks & set(MAXIMA)) or ("LA" in has and lacks & set(INSTANTANEOUS)):
                asked.add("weighting")
            if "LASmax" in lacks and ("LAFmax" in has or ("LAmax" in has and answers.get("weighting") == "F")):
                asked.add("fast_maximum")
        if any(name.startswith("A:") and name[2:] not in has for name in has) and any(":" in need for need in needs):
            asked.add("unweight")
    return sorted(asked)


def remarks(found: Plan) -> list[str]:
    """What to know before entering: the files' doubtful levels, and bands that would be left behind."""
    parts = [part for piece in found.chosen for part in piece.parts]
    said = [
        f"{recording}: {Notice(**notice).message}"
        for recording in dict.fromkeys(origin.recording for origin, _cut in parts if origin.recording)
        for notice in recording.details.get("warnings", [])
        if notice["code"] in DOUBTS
    ]
    has_bands = any(centre_of(name) for _origin, cut in parts for name in cut.quantities)
    if has_bands and not any(need.startswith(("octave:", "third:")) for need in _needs(found)):
        message = _(
            "The bands are not entered, since the sheet shows none. To enter them, choose the bands there first."
        )
        said.append(message)
    return said
