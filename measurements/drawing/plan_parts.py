"""What a plan's drawing is made of, as plain JSON, and how each part looks. The editor draws with the same looks.

Coordinates have y up. They are metres, except over a picture with no scale, where they are its pixels.
"""

from collections.abc import Iterable, Sequence
from typing import Literal, NotRequired, TypedDict

from measurements.i18n import gettext as _
from measurements.i18n import gettext_noop as N_

Style = Literal["outline", "contour", "area", "diagram", "guide"]
Kind = Literal["point", "source", "inaccessible", "proposed", "centre", "text"]
INK = "#111111"
MAX_LABEL = 16

# Each differs from the others in width or dashes too, for printing in black and white.
STYLES: dict[Style, dict[str, str]] = {
    "outline": {"stroke": INK, "stroke-width": "2.4", "fill": "#55606b", "fill-opacity": "0.16"},
    "contour": {"stroke": "#14508c", "stroke-width": "1.8", "stroke-dasharray": "8 4", "fill": "none"},
    "area": {"stroke": "#176b3a", "stroke-width": "1.2", "fill": "#176b3a", "fill-opacity": "0.08"},
    "diagram": {"stroke": "#8c1d28", "stroke-width": "1.8", "stroke-dasharray": "10 3 2 3", "fill": "none"},
    "guide": {"stroke": "#55606b", "stroke-width": "0.9", "stroke-dasharray": "2 3", "fill": "none"},
}
_DISC = "M-5 0A5 5 0 1 0 5 0A5 5 0 1 0 -5 0Z"
SYMBOLS: dict[str, dict[str, str]] = {
    "point": {"d": _DISC, "fill": "#14508c", "stroke": "#ffffff", "stroke-width": "1.2"},
    "source": {"d": "M0 -8L7 5H-7Z", "fill": "#b02a37", "stroke": "#ffffff", "stroke-width": "1.2"},
    "inaccessible": {"d": f"{_DISC}M-6 -6L6 6M-6 6L6 -6", "fill": "#ffffff", "stroke": INK, "stroke-width": "1.2"},
    "proposed": {"d": "M0 -6L6 0L0 6L-6 0Z", "fill": "#ffffff", "stroke": "#176b3a", "stroke-width": "1.6"},
    "centre": {"d": "M-7 0H7M0 -7V7", "fill": "none", "stroke": INK, "stroke-width": "1.6"},
    "flagged": {"d": "M-8 -8H8V8H-8Z", "fill": "none", "stroke": "#b02a37", "stroke-width": "1.8"},
}
_MEANINGS = {
    "point": N_("Measuring point"),
    "source": N_("Noise source"),
    "inaccessible": N_("Inaccessible point"),
    "proposed": N_("Proposed point"),
    "centre": N_("Centre"),
    "flagged": N_("Point with a finding"),
}


class Picture(TypedDict):
    """`id` is a StoredFile's. `x` and `y` place the bottom-left corner."""

    id: int
    sha256: str
    width: int
    height: int
    x: NotRequired[float]
    y: NotRequired[float]


class Shape(TypedDict):
    """`label` goes in the legend, unless it is empty."""

    label: str
    style: Style
    vertices: list[list[float]]
    closed: bool


class Marker(TypedDict):
    """`label` stands beside the symbol; `note` spells it out in the legend. A `text` marker has no symbol."""

    kind: Kind
    label: str
    x: float
    y: float
    note: NotRequired[str]
    flagged: NotRequired[bool]


class Drawing(TypedDict):
    """`scale` is in metres per pixel. `meanings` replaces the legend's words for a kind of marker, or for `flagged`."""

    image: Picture | None
    scale: float | None
    shapes: list[Shape]
    markers: list[Marker]
    meanings: NotRequired[dict[str, str]]


def shape(
    vertices: Iterable[Sequence[float]], label: object = "", style: Style = "outline", *, closed: bool = True
) -> Shape:
    return {
        "label": str(label),
        "style": style,
        "vertices": [[float(x), float(y)] for x, y in vertices],
        "closed": closed,
    }


def marker(x: float, y: float, label: object = "", kind: Kind = "point", *, flagged: bool = False) -> Marker:
    return {"kind": kind, "label": str(label), "x": float(x), "y": float(y), "flagged": flagged}


def default_meanings() -> dict[str, str]:
    return {kind: _(text) for kind, text in _MEANINGS.items()}
