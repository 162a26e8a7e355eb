"""A table pasted into a grid, understood by the reader of files."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from labs.errors import Refused
from measurements import meters
from measurements.entry.imported.places import places
from measurements.entry.imported.targets import wanted
from measurements.entry.session_sheet import evaluate
from measurements.imports.pieces import Origin, cuts_of
from measurements.imports.plans import Choices, Plan, propose
from measurements.meters.cells import level
from measurements.meters.quantities import centre_of
from measurements.models import Session
from measurements.recordings import roles
from measurements.recordings.logs import OF_THE_WHOLE

MAX_CHARACTERS = 200_000
# The plan answers these, so they are not shown.
_ANSWERED = (*OF_THE_WHOLE, "time_weighting_unknown")
# These are told, and stop nothing.
_ROUTINE = ("totals_row", "weighting_assumed", "date_order_assumed", "date_from_title", "gap", "irregular_time")
_HEADERS = {"duration_min": "Duration, min", "duration_s": "Duration, s"}


@dataclass
class Paste:
    """With no `plan`, `question` says what the reader needs to know. `lasting` is what the answers teach the lab."""

    outline: dict[str, Any]
    plan: Plan | None = None
    question: str = ""
    warnings: list[str] = field(default_factory=list)
    is_doubtful: bool = False
    lasting: dict[str, str] = field(default_factory=dict)

    @property
    def is_clear(self) -> bool:
        """Whether it names its points, and only fills empty rows of this session: it can be undone as typing is."""
        plan = self.plan
        if not plan or self.is_doubtful or plan.questions or plan.occupied:
            return False
        is_here = [home.session for home in plan.homes.values()] == [plan.session] and plan.period in plan.homes
        return is_here and all(piece.cut.rows and not piece.guessed for piece in plan.pieces)


def understand(session: Session, key: str, text: str, answers: Mapping[str, str], choices: Choices) -> Paste | None:
    """`key` is the cell that the paste was made in. None where that cell takes no measured level."""
    if len(text) > MAX_CHARACTERS:
        message = _("A paste holds at most %(count)s characters. Add a longer table as a file.")
        raise Refused(message % {"count": MAX_CHARACTERS})
    if not (cell := _find(session, key)):
        return None
    try:
        return _read(session, text.encode(errors="replace"), *cell, answers, choices)
    except meters.MeterError as refusal:
        return Paste({"rows": [], "columns": [], "cut": False}, question=str(refusal))


def _read(
    session: Session,
    source: bytes,
    start: tuple[str, str],
    quantities: list[str],
    answers: Mapping[str, str],
    choices: Choices,
) -> Paste:
    mapping: dict[str, Any] = {"encoding": "utf-8", "separator": "\t", "roles": roles.remembered()}
    source, is_guessed = _with_columns(source, mapping, quantities)
    unanswered = meters.outline(source, mapping=mapping)
    lasting: dict[str, str] = {}
    for line in (*unanswered.rows, *unanswered.columns):
        lasting |= roles.lasting(line, answers[line.key]) if line.key in answers else {}
    mapping["roles"] |= lasting | dict(answers)
    try:
        log = meters.read(source, mapping=mapping)
    except meters.MeterError as question:
        return Paste(roles.as_json(meters.outline(source, mapping=mapping)), question=str(question))
    notices = [notice for notice in log.warnings if notice.code not in _ANSWERED]
    return Paste(
        roles.as_json(meters.outline(source, mapping=mapping)),
        propose(session, [Origin("paste", "", cuts_of(log), lambda: log)], choices, start),
        warnings=[notice.message for notice in notices],
        is_doubtful=is_guessed or any(notice.code not in _ROUTINE for notice in notices),
        lasting=lasting,
    )


def _with_columns(source: bytes, mapping: dict[str, Any], quantities: list[str]) -> tuple[bytes, bool]:
    """Where a paste names no level, the grid does. Returns the table, and whether that is only a guess.

    With no header, it gets one of the grid's columns. A header such as "Замер 1, Замер 2, Фон" gets the cell's level
    as its title. Any other has its columns mapped.
    """
    if _names_levels(source, mapping):
        return source, False
    cells = [row for row in meters.outline(source, mapping=mapping).cells if any(row)]
    if not (columns := _level_columns(cells)):
        return source, False
    has_header = sum(map(bool, cells[0])) > 1 and not any(_is_figure(cells[0][index]) for index in columns)
    if has_header and _names_levels(titled := f"{quantities[0]}\n".encode() + source, mapping):
        return titled, True
    named = dict(zip(columns, quantities, strict=False))
    lengths = [level(row[index]) for row in cells for index in columns if named.get(index) == "duration_min"]
    if not has_header and not centre_of(quantities[0]) and any(item and item.value % 1 for item in lengths):
        # Three figures with decimals are more often a point's three readings than LAeq, LAmax and a length.
        header = "\t".join(
            f"{quantities[0]} ({columns.index(i) + 1})" if i in columns else "" for i in range(len(cells[0]))
        )
        return f"{header}\n".encode() + source, True
    if len(columns) > len(quantities):
        return source, False
    if has_header:
        mapping["columns"] = {f"#{index + 1}": name for index, name in named.items()}
        return source, True
    names = (named.get(index, "") for index in range(len(cells[0])))
    header = "\t".join(f"{name} Hz" if centre_of(name) else _HEADERS.get(name, name) for name in names)
    return f"{header}\n".encode() + source, "duration_min" in named.values()


def _names_levels(source: bytes, mapping: Mapping[str, Any]) -> bool:
    try:
        meters.read(source, mapping=mapping)
    except meters.AmbiguousError as question:
        return question.question != "columns"
    return True


def _find(session: Session, key: str) -> tuple[tuple[str, str], list[str]] | None:
    """The cell's point and role, and the reader's names for the columns from it on."""
    evaluation = evaluate(session)
    row = key.partition(":")[0]
    for place in places(evaluation.sheet).values():
        for role, rows in place.rows.items():
            for target, number in rows.numbers:
                if f"{target.group.prefix}{number}" == row and not target.takes_samples:
                    fields = target.slot(number).fields
                    if key in fields:
                        needs = [wanted(item, evaluation.case or {}) for item in fields.values()]
                        names = ["LAmax" if need == "LA1" else need.rpartition(":")[2] for need in needs]
                        return (place.name, role), names[list(fields).index(key) :]
    return None


def _is_figure(text: str) -> bool:
    return level(text) is not None


def _level_columns(cells: list[list[str]]) -> list[int]:
    """The columns that mostly hold figures, less those at the left that count points or readings from 1."""
    found: list[int] = []
    for index, column in enumerate(zip(*cells, strict=True)):
        filled = [text for text in column if text]
        figures = [text for text in filled if _is_figure(text)]
        counts = not found and figures[:1] == ["1"] and all(text.isdecimal() for text in figures)
        if figures and 2 * len(figures) >= len(filled) and not counts:
            found.append(index)
    return found
