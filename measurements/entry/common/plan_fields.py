"""The cells that hold a plan's geometry. static/js/plan/cells.js reads and writes the same text."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_given, round_half_up
from measurements.entry.engine.fields import RECORDED, Field, Text, Via, parse_number
from measurements.methods.outlines import MAX_VERTICES, XY

MAX_COORDINATE = 1e7
X = Field("x", _("x on the plan"), "number", low=-MAX_COORDINATE, high=MAX_COORDINATE, to=RECORDED)
Y = Field("y", _("y on the plan"), "number", low=-MAX_COORDINATE, high=MAX_COORDINATE, to=RECORDED)
# For a method that calculates with the places of its points.
POINT_AXES = tuple(replace(axis, to=Via("points")) for axis in (X, Y))
SCALE = Field("plan_scale", _("Scale of the plan, metres per pixel"), "number", low=1e-4, high=1000, to=RECORDED)
# Where the picture's bottom-left corner lies, once it has been moved to fit coordinates that came from elsewhere.
CORNER = (
    Field("plan_x", _("x of the plan's corner"), "number", to=RECORDED),
    Field("plan_y", _("y of the plan's corner"), "number", to=RECORDED),
)
# Set when the picture changes under what is drawn; the engineer clears it.
UNCHECKED = Field("plan_unchecked", _("The plan's picture has changed"), "flag", to=RECORDED)


def polygon_field(key: str, label: Text, **options: Any) -> Field:
    """A field whose value is a list of (x, y)."""
    hint = _("One vertex a line: x and y, as pasted from a spreadsheet or typed like 12.5; 40.")
    return Field(key, label, "long", **{"help": hint, "wide": True, "reader": read_vertices, **options})


def read_vertices(text: str) -> list[XY]:
    """A last vertex that repeats the first is dropped. Raises ValueError that names the line."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    vertices = []
    for number, line in lines[: MAX_VERTICES + 2]:
        if not (vertex := _vertex(line)):
            message = gettext("Line %(number)s, “%(text)s”: give two numbers, x and y, each within ±10 000 000.")
            raise ValueError(message % {"number": number, "text": line.strip()[:40]})
        vertices.append(vertex)
    if len(vertices) > 3 and len(vertices) == len(lines) and vertices[0] == vertices[-1]:
        vertices.pop()
    if len(vertices) > MAX_VERTICES:
        raise ValueError(gettext("Give at most %(count)s vertices.") % {"count": MAX_VERTICES})
    return vertices


@lru_cache(maxsize=2048)
def _vertex(line: str) -> XY | None:
    line = line.strip().strip(";")
    # A lone comma is never a separator: `12,5` is one number.
    separator = r"[;\t]+" if re.search(r"[;\t]", line) else r",? +"
    match [parse_number(part) for part in re.split(separator, line) if part.strip()]:
        case [float(x), float(y)] if max(abs(x), abs(y)) <= MAX_COORDINATE:
            return x, y
    return None


def write_coordinate(value: float) -> str:
    """To a millimetre, with the language's decimal mark."""
    return format_given(round_half_up(value, 3)).replace("−", "-")


def write_vertices(vertices: Iterable[Sequence[float]]) -> str:
    return "\n".join(f"{write_coordinate(x)}; {write_coordinate(y)}" for x, y in vertices)
