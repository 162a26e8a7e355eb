"""A room on the plan: drawn from its size, with places proposed for its points. Lengths are in metres."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from django.utils.translation import gettext as _

from measurements.acoustics.rounding import format_number
from measurements.drawing.plan_parts import Shape, shape
from measurements.entry.common.plan_fields import write_coordinate
from measurements.entry.engine.fields import first_few
from measurements.entry.engine.sheet import Sheet
from measurements.methods.outlines import XY

# 6.4 of GOST 23337-2014, and 2.8 of GOST 23337-78.
FROM_WALL_M, FROM_WINDOW_M = 1.0, 1.5
# A click is no finer, and a size is taken with a tape.
SLACK_M = 0.3
# Until its size is given, a room is taken to be at most this many times as long as it is wide, and of this area.
MAX_ELONGATION, USUAL_AREA_M2 = 4, 20.0
Rows = Mapping[int, Mapping[str, Any]]


@dataclass(frozen=True)
class Room:
    """It spans (0, 0) to (length, width). `points` is how many its method asks for, in `clause`."""

    length_m: float
    width_m: float
    points: int
    clause: str

    @property
    def walls(self) -> Shape:
        corners = [(0, 0), (self.length_m, 0), (self.length_m, self.width_m), (0, self.width_m)]
        return shape(corners, _("Room"))

    def holds(self, place: XY) -> bool:
        return -SLACK_M <= place[0] <= self.length_m + SLACK_M and -SLACK_M <= place[1] <= self.width_m + SLACK_M

    def places(self, count: int) -> list[XY]:
        """One point is in the middle; more zigzag along the room. Any wall may have a window, where there is space."""
        if count == 1:
            return [(round(self.length_m / 2, 2), round(self.width_m / 2, 2))]
        short_m, long_m = sorted((self.length_m, self.width_m))
        end_m = max(FROM_WINDOW_M, long_m / (2 * count))
        if long_m < 2 * FROM_WINDOW_M + 1:
            end_m = FROM_WALL_M if long_m > 2 * FROM_WALL_M else long_m / 4
        side_m = min(max(FROM_WINDOW_M, short_m / 4), short_m / 2)
        found = []
        for index in range(count):
            along = round(end_m + index * (long_m - 2 * end_m) / (count - 1), 2)
            across = round(short_m - side_m if index % 2 else side_m, 2)
            found.append((along, across) if self.length_m >= self.width_m else (across, along))
        return found


def proposed(room: Room, rows: Rows, placed: Mapping[int, XY]) -> dict[int, XY]:
    """By row, a place for each point that has none in the room. With no rows, for as many as the method asks."""
    numbers = list(rows) or list(range(1, room.points + 1))
    places = zip(numbers, room.places(len(numbers)), strict=True)
    return {number: place for number, place in places if number not in placed or not room.holds(placed[number])}


def cells_of(places: Mapping[int, XY], rows: Rows) -> dict[str, str]:
    cells = {f"p{number}:name": str(number) for number in places if number not in rows}
    for number, (x, y) in places.items():
        cells |= {f"p{number}:x": write_coordinate(x), f"p{number}:y": write_coordinate(y)}
    return cells


def check(sheet: Sheet, room: Room, rows: Rows, placed: Mapping[int, XY], *, drawn: bool) -> None:
    """`placed` is in metres. Over a picture the room is not `drawn`, and only the points' spread can be judged."""
    names = _names(rows, placed)
    if apart := _too_far_apart(names, placed, room.length_m, room.width_m):
        message = _("Points %(one)s and %(other)s are %(distance)s m apart on the plan, which the room cannot hold.")
        sheet.problems.append(message % apart)
    elif drawn and (outside := [names[number] for number, place in placed.items() if not room.holds(place)]):
        # A program written for release 1.0.0 knows nothing of where the room lies. Its plan prints without the walls.
        message = _("These points are outside the room on the plan: %(names)s.")
        sheet.page_problems.append(message % {"names": first_few(outside, 10)})


def check_unsized(sheet: Sheet, rows: Rows, placed: Mapping[int, XY]) -> None:
    """For a room with no size, whose grid opens far wider than any room. A long one passes once its size is given."""
    area_m2 = sheet.case.get("room", {}).get("area_m2") or USUAL_AREA_M2
    width_m = math.sqrt(area_m2 / MAX_ELONGATION)
    if apart := _too_far_apart(_names(rows, placed), placed, MAX_ELONGATION * width_m, width_m):
        message = _(
            "Points %(one)s and %(other)s are %(distance)s m apart on the plan. "
            "Give the room's length, width and height, or move them."
        )
        sheet.page_problems.append(message % apart)


def _names(rows: Rows, placed: Mapping[int, XY]) -> dict[int, str]:
    return {number: rows[number].get("name", str(number)) for number in placed}


def _too_far_apart(
    names: Mapping[int, str], placed: Mapping[int, XY], length_m: float, width_m: float
) -> dict[str, str]:
    """The farthest two points, as a message names them. Empty if a room of this size can hold them."""
    pairs = [(math.dist(placed[one], placed[other]), one, other) for one, other in combinations(placed, 2)]
    if not pairs or (farthest := max(pairs))[0] <= math.hypot(length_m + 2 * SLACK_M, width_m + 2 * SLACK_M):
        return {}
    return {"one": names[farthest[1]], "other": names[farthest[2]], "distance": format_number(farthest[0])}
