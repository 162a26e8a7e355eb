"""Finding each marker's label a place where it covers no marker and no other label."""

import math
from collections.abc import Sequence
from typing import NamedTuple

FONT_SIZE = 12
LABEL_HEIGHT = 14
SYMBOL_RADIUS = 8
GAPS = (9, 20, 34, 50, 68, 88, 110, 135, 165, 200)
DIRECTIONS = 16


class Box(NamedTuple):
    """By its centre."""

    x: float
    y: float
    width: float
    height: float

    def meets(self, other: "Box") -> bool:
        return (
            abs(self.x - other.x) * 2 < self.width + other.width
            and abs(self.y - other.y) * 2 < self.height + other.height
        )


def text_width(text: str) -> float:
    """A generous estimate: the font is the page's."""
    ems = (
        1.05 if char in "MWmw@%ЖМФШЩЫЮжмфшщыю№—" else 0.78 if char.isupper() else 0.64 for char in text if char != " "
    )
    return (sum(ems) + 0.33 * text.count(" ")) * FONT_SIZE


def place_labels(spots: Sequence[tuple[float, float, str]], width: float, height: float) -> list[Box]:
    """A box for each (x, y, text), inside the frame: the nearest free one, outwards from the middle if it can be."""
    taken = [Box(x, y, 2 * SYMBOL_RADIUS, 2 * SYMBOL_RADIUS) for x, y, _text in spots]
    middle_x, middle_y = (sum(spot[axis] for spot in taken) / max(len(taken), 1) for axis in (0, 1))  # type: ignore[misc]
    for x, y, text in spots:
        box = Box(x, y, 0, 0)
        if text:
            outwards = round(math.atan2(y - middle_y, x - middle_x) / math.tau * DIRECTIONS)
            tried = (_beside(x, y, text_width(text) + 4, gap, outwards + turn) for gap in GAPS for turn in _TURNS)
            inside = (box for box in tried if _fits(box, width, height))
            nearest = next(inside, box)
            box = (
                nearest if _is_free(nearest, taken) else next((box for box in inside if _is_free(box, taken)), nearest)
            )
        taken.append(box)
    return taken[len(spots) :]


_TURNS = sorted(range(1 - DIRECTIONS // 2, 1 + DIRECTIONS // 2), key=abs)


def _beside(x: float, y: float, width: float, gap: float, direction: int) -> Box:
    across, down = math.cos(direction * math.tau / DIRECTIONS), math.sin(direction * math.tau / DIRECTIONS)
    reach = max(abs(across), abs(down))
    return Box(x + across / reach * (gap + width / 2), y + down / reach * (gap + LABEL_HEIGHT / 2), width, LABEL_HEIGHT)


def _fits(box: Box, width: float, height: float) -> bool:
    return box.width / 2 <= box.x <= width - box.width / 2 and box.height / 2 <= box.y <= height - box.height / 2


def _is_free(box: Box, taken: Sequence[Box]) -> bool:
    return not any(box.meets(other) for other in reversed(taken))
