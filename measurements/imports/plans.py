"""A plan says which point, role and session each piece goes to. It is proposed here, and corrected by the engineer."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from math import ceil
from typing import Any

from django.utils.translation import gettext as _

from labs.errors import Refused
from measurements.entry.engine.blocks import digest
from measurements.entry.engine.page import Evaluation
from measurements.entry.imported.places import Place, places, point_names, takes_new_points
from measurements.entry.session_sheet import evaluate
from measurements.imports.pieces import Origin, Piece, pieces_of, point_in_file_name, point_key
from measurements.imports.stretches import MAX_ROWS
from measurements.models import Session
from measurements.services.periods import PERIODS, period_of, session_of_period

ROLES = ("reading", "background", "skip")
ALL_POINTS = "*"
# Before a sheet has a point, nothing tells how many rows one takes.
USUAL = {"reading": 3, "background": 1}
MAX_PIECES = 500
# By a piece's id: any of `role`, `period`, `point` and `count`.
Choices = Mapping[str, Mapping[str, Any]]


@dataclass
class Home:
    """The session that takes a period's pieces. With no `session`, one will be made."""

    period: str
    session: Session | None
    places: dict[str, Place]

    def holds(self, point: str, role: str) -> int:
        return self.places[point].holds(role) if self.session and point in self.places else 0


@dataclass
class Plan:
    """`points` are the names to choose from: the sheet's own, then those that would be added."""

    session: Session
    evaluation: Evaluation
    places: dict[str, Place]
    points: list[str]
    pieces: list[Piece] = field(default_factory=list)
    homes: dict[str, Home] = field(default_factory=dict)

    @property
    def period(self) -> str:
        return period_of(self.evaluation)

    @property
    def chosen(self) -> list[Piece]:
        return [piece for piece in self.pieces if piece.role != "skip"]

    @property
    def questions(self) -> list[Piece]:
        return [piece for piece in self.chosen if not piece.point or (self.period and not piece.period)]

    @property
    def occupied(self) -> list[Piece]:
        """The pieces whose point has such rows already."""
        return [
            piece
            for piece in self.chosen
            if (home := self.homes.get(piece.period))
            and any(home.holds(point, piece.role) for point in self.points_of(piece))
        ]

    @property
    def digest(self) -> str:
        """Differs whenever entering the plan would do something else."""
        pieces = [(item.id, item.role, item.period, item.point, item.count) for item in self.pieces]
        homes = [(period, home.session and home.session.pk) for period, home in self.homes.items()]
        return digest([pieces, homes, [piece.id for piece in self.occupied]])

    def points_of(self, piece: Piece) -> list[str]:
        """A common background goes to the sheet's own row for one, or else to every point that has readings."""
        if piece.point != ALL_POINTS:
            return [piece.point]
        home = self.homes[piece.period]
        common = [name for name, place in home.places.items() if "reading" not in place.rows]
        entered = [item.point for item in self.chosen if (item.period, item.role) == (piece.period, "reading")]
        measured = [name for name in home.places if home.holds(name, "reading")]
        return common or list(dict.fromkeys([*measured, *entered])) or list(home.places)

    def usual(self, role: str) -> int:
        return next((place.rows[role].usual for place in self.places.values() if role in place.rows), USUAL[role])


def propose(
    session: Session, origins: Sequence[Origin], choices: Choices, start: tuple[str, str] | None = None
) -> Plan:
    """`start` is the point and role of the cell that a paste was made in."""
    evaluation = evaluate(session)
    found = places(evaluation.sheet)
    plan = Plan(session, evaluation, found, list(dict.fromkeys([*found, *point_names(evaluation.sheet)])))
    onward = plan.points[plan.points.index(start[0]) if start else 0 :]
    onward = [name for name in onward if name not in found or "reading" in found[name].rows]
    pieces = pieces_of(origins)
    if len(pieces) > MAX_PIECES:
        message = _("One step enters up to %(limit)s groups of readings, and this would be %(count)s.")
        raise Refused(message % {"limit": MAX_PIECES, "count": len(pieces)})
    if start and start[1] == "background" and len({piece.role for piece in pieces}) == 1:
        for piece in pieces:
            piece.role = "background"
    _set_periods(plan, pieces)
    labels = {piece.id: _label(piece, plan.points) for piece in pieces}
    plan.pieces = [part for piece in pieces for part in _spread(plan, piece, pieces, labels, len(onward))]
    _choose(plan, choices, "role", ROLES)
    _choose(plan, choices, "period", PERIODS if plan.period else ("",))
    _find_homes(plan)
    _match_points(plan, labels)
    _order_points(plan, labels, onward, is_paste=bool(start))
    if takes_new_points(evaluation.sheet):
        named = [str(choice.get("point") or "").strip()[:100] for choice in choices.values()]
        plan.points += [name for name in dict.fromkeys(named) if name not in (*plan.points, "", ALL_POINTS)]
    _choose(plan, choices, "point", [*plan.points, ALL_POINTS])
    for piece in plan.pieces:
        if piece.point == ALL_POINTS and piece.role != "background":
            piece.point = ""
    _count(plan, choices)
    return plan


def _choose(plan: Plan, choices: Choices, name: str, offered: Sequence[str]) -> None:
    for piece in plan.pieces:
        if (value := choices.get(piece.id, {}).get(name)) in offered:
            setattr(piece, name, value)
            piece.guessed = piece.guessed and name != "point"


def _set_periods(plan: Plan, pieces: list[Piece]) -> None:
    """A piece that names no period has that of its file's other pieces, or else the session's."""
    stands_for_night = (plan.evaluation.case or {}).get("day_stands_for_night")
    named: defaultdict[str, set[str]] = defaultdict(set)
    for piece in pieces:
        named[piece.origin.key] |= {piece.period} - {""}
    for piece in pieces:
        if not plan.period or stands_for_night:
            piece.period = plan.period
        elif not piece.period and len(periods := named[piece.origin.key] or {plan.period}) == 1:
            piece.period = next(iter(periods))


def _label(piece: Piece, known: Sequence[str]) -> str:
    names = (point_in_file_name(origin.name.rpartition(".")[0] or origin.name, known) for origin, _cut in piece.parts)
    return piece.cut.group.point or next(filter(None, names), "")


def _spread(plan: Plan, piece: Piece, pieces: list[Piece], labels: Mapping[str, str], points: int) -> list[Piece]:
    """A lone list that names no point, and is too long for one, is shared out if it divides evenly."""
    rows, usual = len(piece.cut.rows), plan.usual("reading")
    peers = [other for other in pieces if (other.role, other.period) == ("reading", piece.period)]
    if peers != [piece] or labels[piece.id] or rows <= usual:
        return [piece]
    piece.guessed = True
    if points > 1 and rows % points == 0 and rows // points >= usual:
        return piece.split(rows // points)
    # Rows with times and no names are more often one point's series than a few of the points.
    fits = piece.cut.timing == "none" and rows % usual == 0 and (rows // usual <= points or not points)
    return piece.split(usual) if fits else [piece]


def _find_homes(plan: Plan) -> None:
    periods = {piece.period for piece in plan.chosen if piece.period or not plan.period}
    is_blank = "period" not in plan.session.values and not any(
        place.holds(role) for place in plan.places.values() for role in place.rows
    )
    for period in sorted(periods, key=lambda period: period != plan.period):
        if period == plan.period:
            plan.homes[period] = Home(period, plan.session, plan.places)
        elif other := session_of_period(plan.session, period):
            plan.homes[period] = Home(period, other, places(evaluate(other).sheet))
        else:
            plan.homes[period] = Home(period, plan.session if is_blank and len(periods) == 1 else None, plan.places)


def _match_points(plan: Plan, labels: Mapping[str, str]) -> None:
    """A label is a point's name or description. Else it takes an unclaimed point in order, or becomes a new one."""
    known = {point_key(place.description): name for name, place in plan.places.items() if place.description}
    known |= {point_key(name): name for name in plan.points}
    spelling = {point_key(label): label for label in labels.values() if label}
    found = {key: known[key] for key in spelling if key in known}
    strangers = [key for key in spelling if key not in found]
    spare = [name for name in plan.points if name not in found.values()]
    # "Точка 5" is not the sheet's point 4, but "Кухня" may be its point 1, and "Точка 1" its "Кухня".
    by_order = {
        key: name
        for key, name in zip(strangers, spare, strict=False)
        if key[:1].isdigit() != point_key(name)[:1].isdigit() and len(strangers) <= len(spare)
    }
    found |= by_order
    if takes_new_points(plan.evaluation.sheet):
        added = {key: key if key.isdecimal() else spelling[key][:100] for key in strangers if key not in found}
        found |= added
        plan.points += added.values()
    for piece in plan.pieces:
        if label := labels.get(piece.id):
            piece.point, piece.guessed = found.get(point_key(label), ""), point_key(label) in by_order


def _order_points(plan: Plan, labels: Mapping[str, str], onward: list[str], is_paste: bool) -> None:
    """Pieces that name no point go to the free points in order, equally many to each. Any other share is a question.

    A log that runs through several days and nights stays at one point.
    """
    unnamed = [piece for piece in plan.chosen if not labels.get(piece.id)]
    for role, period in product(("reading", "background"), dict.fromkeys(piece.period for piece in plan.chosen)):
        waiting = [piece for piece in unnamed if (piece.role, piece.period) == (role, period) and not piece.point]
        runs = list(dict.fromkeys(piece.run for piece in waiting))
        free = _free_points(plan, role, period, onward, len(runs), is_paste)
        if not (runs and free) or (len(runs) > len(free) and len(runs) % len(free)):
            continue
        each = max(len(runs) // len(free), 1)
        is_sure = len(plan.points) == 1 or (is_paste and len(runs) == 1 and free != [ALL_POINTS])
        for piece in unnamed:
            if piece.role == role and piece.run in runs:
                piece.point, piece.guessed = free[runs.index(piece.run) // each], piece.guessed or not is_sure


def _free_points(plan: Plan, role: str, period: str, onward: list[str], count: int, is_paste: bool) -> list[str]:
    """The points left for `count` runs of a role and period. A sheet with none gets a new one for each."""
    peers = [piece for piece in plan.chosen if piece.period == period and piece.point]
    taken = {piece.point for piece in peers if piece.role == role}
    if role == "background":
        measured = list(dict.fromkeys(piece.point for piece in peers if piece.role == "reading"))
        free = [name for name in measured or onward[: 1 if is_paste else None] if name not in taken]
        return [ALL_POINTS] if count == 1 and len(free) > 1 and not taken else free
    if not onward and takes_new_points(plan.evaluation.sheet):
        free = [name for name in map(str, range(1, count + len(taken) + 1)) if name not in taken][:count]
        plan.points += [name for name in free if name not in plan.points]
        return free
    free, home = [name for name in onward if name not in taken], plan.homes.get(period)
    return [name for name in free if is_paste or not (home and home.holds(name, role))] or free


def _count(plan: Plan, choices: Choices) -> None:
    """A list gives a reading for each row. Logs are split until their point has its usual number of readings."""
    shares = defaultdict(list)
    for piece in plan.chosen:
        shares[piece.period, piece.point or piece.id, piece.role].append(piece)
    for (_period, _point, role), pieces in shares.items():
        logs = [piece for piece in pieces if not piece.cut.rows]
        lacking = plan.usual(role) - sum(len(piece.cut.rows) for piece in pieces)
        for piece in pieces:
            asked = choices.get(piece.id, {}).get("count")
            count = asked if type(asked) is int and asked > 0 else max(ceil(lacking / max(len(logs), 1)), 1)
            piece.count = len(piece.cut.rows) or min(count, piece.cut.size, MAX_ROWS)
