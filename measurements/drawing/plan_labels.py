"""Finding each marker's label a place where it covers no marker and no other label."""

import math
from collections.abc import Sequence
from typing import NamedTuple

FONT_SIZE = 12
LABEL_HEIGHT = 14
SYMBOL_RADIUS = 8
DIRECTIONS = 16
# (gap, turn from outwards), best first. A sideways label would stand by the next point of a contour.
TRIES = sorted(
    ((gap, turn) for gap in (11, 26, 42, 60, 80, 105, 135, 165, 200) for turn in range(-7, 9)),
    key=lambda pair: pair[0] + 10 * min(abs(pair[1]), 8.5 - abs(pair[1])),
)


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
    middle_x, middle_y = (sum(spot[axis] for spot in taken) / max(len(taken), 1) for axis in (0, 1))
    for x, y, text in spots:
        box = Box(x, y, 0, 0)
        if text:
            outwards = round(math.atan2(y - middle_y, x - middle_x) / math.tau * DIRECTIONS)
            tried = (_beside(x, y, text_width(text) + 4, gap, outwards + turn) for gap, turn in TRIES)
            inside = (box for box in tried if _fits(box, width, height))
            nearest = next(inside, box)
            box = (
                nearest if _is_free(nearest, taken) else next((box for box in inside if _is_free(box, taken)), nearest)
            )
        taken.append(box)
    return taken[len(spots) :]


def _beside(x: float, y: float, width: float, gap: float, direction: int) -> Box:
    across, down = math.cos(direction * math.tau / DIRECTIONS), math.sin(direction * math.tau / DIRECTIONS)
    # Along the ray, until the box is clear of the marker by the gap.
    reach = min((gap + width / 2) / max(abs(across), 1e-9), (gap + LABEL_HEIGHT / 2) / max(abs(down), 1e-9))
    return Box(x + across * reach, y + down * reach, width, LABEL_HEIGHT)


def _fits(box: Box, width: float, height: float) -> bool:
    return box.width / 2 <= box.x <= width - box.width / 2 and box.height / 2 <= box.y <= height - box.height / 2


def _is_free(box: Box, taken: Sequence[Box]) -> bool:
    return not any(box.meets(other) for other in reversed(taken))
