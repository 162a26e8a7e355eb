"""A plan as SVG with its legend, for pages and PDFs: presentation attributes only, readable in black and white."""

import math
import textwrap
from collections.abc import Iterator, Mapping
from html import escape
from typing import NamedTuple

from measurements.acoustics.rounding import format_given
from measurements.drawing.plan_labels import FONT_SIZE, Box, place_labels, text_width
from measurements.drawing.plan_parts import INK, STYLES, SYMBOLS, Drawing, Marker, Shape, default_meanings
from measurements.i18n import gettext as _

WIDTH, MAX_HEIGHT, MIN_HEIGHT, MARGIN = 680, 600, 220, 40
MIN_SPAN_M = 6
LINE = 18
MAX_NOTE_LINES = 16


class _Frame(NamedTuple):
    """The plan's `centre_x`, `centre_y` is in the middle; `zoom` is SVG units per unit of the plan."""

    centre_x: float
    centre_y: float
    zoom: float
    height: int

    def at(self, x: float, y: float) -> tuple[float, float]:
        return round(WIDTH / 2 + (x - self.centre_x) * self.zoom, 2), round(
            self.height / 2 - (y - self.centre_y) * self.zoom, 2
        )


def plan_svg(drawing: Drawing, image_href: str | None = None) -> str:
    """`image_href` is where the reader of the SVG finds `drawing["image"]`."""
    frame = _fit(drawing)
    parts = [_picture(drawing, frame, image_href or "")] if drawing["image"] else [*_grid(frame)]
    parts += [_shape(shape, frame) for shape in drawing["shapes"] if shape["vertices"]]
    parts += _markers(drawing["markers"], frame)
    parts.append(
        f'<rect x="0.5" y="0.5" width="{WIDTH - 1}" height="{frame.height - 1}" fill="none" stroke="#98a3ad"/>'
    )
    legend, height = _legend(drawing, frame)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" role="img"'
        f' aria-label="{escape(_("Plan"))}" font-size="{FONT_SIZE}" fill="{INK}">{"".join(parts + legend)}</svg>'
    )


def _corners(drawing: Drawing) -> list[tuple[float, float]]:
    """The picture's top-left and bottom-right corners."""
    if not (image := drawing["image"]):
        return []
    x, y, scale = image.get("x", 0), image.get("y", 0), drawing["scale"] or 1
    return [(x, y + image["height"] * scale), (x + image["width"] * scale, y)]


def _fit(drawing: Drawing) -> _Frame:
    spots = [
        *_corners(drawing),
        *((x, y) for shape in drawing["shapes"] for x, y in shape["vertices"]),
        *((marker["x"], marker["y"]) for marker in drawing["markers"]),
    ]
    xs, ys = zip(*spots or [(0, 0)], strict=True)
    least = 1e-9 if drawing["image"] else MIN_SPAN_M
    across, up = max(max(xs) - min(xs), least), max(max(ys) - min(ys), least)
    zoom = min((WIDTH - 2 * MARGIN) / across, (MAX_HEIGHT - 2 * MARGIN) / up)
    return _Frame(
        (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2, zoom, max(round(up * zoom) + 2 * MARGIN, MIN_HEIGHT)
    )


def _picture(drawing: Drawing, frame: _Frame, href: str) -> str:
    (left, top), (right, bottom) = (frame.at(*corner) for corner in _corners(drawing))
    size = f'width="{max(right - left, 0.01):.2f}" height="{max(bottom - top, 0.01):.2f}"'
    # PDF/A forbids the smoothing that `auto` asks for.
    look = 'preserveAspectRatio="none" image-rendering="optimizeQuality"'
    return f'<image href="{escape(href)}" x="{left}" y="{top}" {size} {look}/>' if href else ""


def _step_m(frame: _Frame) -> float:
    """The side of a grid square, and the length of the scale bar: 1, 2 or 5 times a power of ten."""
    most = 110 / frame.zoom
    power = 10.0 ** math.floor(math.log10(most))
    return next((factor * power for factor in (5, 2) if factor * power <= most), power)


def _grid(frame: _Frame) -> Iterator[str]:
    step = _step_m(frame)
    for upright, centre, length in ((True, frame.centre_x, WIDTH), (False, frame.centre_y, frame.height)):
        half = length / 2 / frame.zoom
        for index in range(math.ceil((centre - half) / step), math.floor((centre + half) / step) + 1):
            (x, y), text = frame.at(index * step, index * step), format_given(index * step)
            path = f"M{x} 0V{frame.height}" if upright else f"M0 {y}H{WIDTH}"
            yield f'<path d="{path}" stroke="#d5dbe1" stroke-width="0.7"/>'
            if 30 < x < WIDTH - 8 - 6 * len(text) if upright else 14 < y < frame.height - 14:
                place = f'x="{x + 2:.1f}" y="{frame.height - 4}"' if upright else f'x="3" y="{y - 2:.1f}"'
                yield f'<text {place} font-size="8" fill="#55606b">{text}</text>'


def _attributes(values: Mapping[str, str]) -> str:
    return " ".join(f'{name}="{value}"' for name, value in values.items())


def _shape(shape: Shape, frame: _Frame) -> str:
    path = "M" + "L".join("{} {}".format(*frame.at(x, y)) for x, y in shape["vertices"])
    look = STYLES[shape["style"]]
    if shape["closed"]:
        path += "Z"
    else:
        look = look | {"fill": "none"}
    return f'<path d="{path}" stroke-linejoin="round" {_attributes(look)}/>'


def _symbol(kind: str, x: float, y: float) -> str:
    return f'<path transform="translate({x:.2f} {y:.2f})" {_attributes(SYMBOLS[kind])}/>' if kind in SYMBOLS else ""


def _text(x: float, y: float, text: str, anchor: str = "start") -> str:
    """`y` is the middle of the line."""
    printable = "".join(char if char.isprintable() else " " for char in text)
    return f'<text x="{x:.1f}" y="{y + 4.2:.1f}" text-anchor="{anchor}">{escape(printable)}</text>'


def _markers(markers: list[Marker], frame: _Frame) -> list[str]:
    spots = [(*frame.at(marker["x"], marker["y"]), marker["label"]) for marker in markers]
    leaders, symbols, labels = [], [], []
    for marker, (x, y, text), box in zip(markers, spots, place_labels(spots, WIDTH, frame.height), strict=True):
        symbols += [_symbol(marker["kind"], x, y), _symbol("flagged", x, y) if marker.get("flagged") else ""]
        if text and box.width:
            leaders.append(_leader(x, y, box))
            labels.append(
                f'<rect x="{box.x - box.width / 2:.1f}" y="{box.y - box.height / 2:.1f}" width="{box.width:.1f}"'
                f' height="{box.height}" rx="2" fill="#ffffff" fill-opacity="0.85"/>'
            )
            labels.append(_text(box.x, box.y, text, "middle"))
    return leaders + symbols + labels


def _leader(x: float, y: float, box: Box) -> str:
    """From a marker to the edge of its label, so that among close points there is no doubt whose it is."""
    inside = 1 / max(abs(x - box.x) * 2 / box.width, abs(y - box.y) * 2 / box.height, 1)
    end_x, end_y = box.x + (x - box.x) * inside, box.y + (y - box.y) * inside
    return f'<path d="M{x} {y}L{end_x:.1f} {end_y:.1f}" stroke="{INK}" stroke-width="0.6"/>'


def _keys(drawing: Drawing, frame: _Frame) -> Iterator[tuple[str, float, str]]:
    """The legend's samples, each drawn from (0, 0) to the right, with its width and its meaning."""
    if drawing["scale"] or not drawing["image"]:
        length = _step_m(frame) * frame.zoom
        bar = f'<path d="M1 -4V3h{length:.2f}V-4" fill="none" stroke="{INK}" stroke-width="1.4"/>'
        yield bar, length + 2, _("%(length)s m") % {"length": format_given(_step_m(frame))}
    else:
        yield "", -5.0, _("Not to scale")
    meanings = default_meanings() | drawing.get("meanings", {})
    used = {marker["kind"] for marker in drawing["markers"]} | {
        "flagged" for m in drawing["markers"] if m.get("flagged")
    }
    for kind in SYMBOLS:
        if kind in used:
            yield _symbol(kind, 9, 0), 18, meanings[kind]
    for style, label in dict.fromkeys(
        (shape["style"], shape["label"]) for shape in drawing["shapes"] if shape["label"]
    ):
        yield f'<path d="M0 0H30" {_attributes(STYLES[style])}/>', 30, label


def _notes(markers: list[Marker]) -> list[str]:
    """What the short labels stand for. Many notes are each cut shorter, so that the legend stays on the plan's page."""
    notes = [f"{marker['label']} — {' '.join(marker['note'].split())}" for marker in markers if marker.get("note")]
    room = MAX_NOTE_LINES * 70 // max(len(notes), 1)
    return [note if len(note) <= room else note[: room - 1] + "…" for note in notes] if room >= 18 else []


def _wrapped(text: str, width: float) -> list[str]:
    for length in range(len(text), 10, -4):
        if max(map(text_width, lines := textwrap.wrap(text, length)), default=0) <= width:
            return lines
    return [text]


def _legend(drawing: Drawing, frame: _Frame) -> tuple[list[str], int]:
    parts, y = [], frame.height
    for items in (list(_keys(drawing, frame)), [("", -5.0, note) for note in _notes(drawing["markers"])]):
        x = float(WIDTH)
        for sample, width, text in items:
            for line in _wrapped(text, WIDTH - width - 6):
                if x + width + 6 + text_width(line) > WIDTH:
                    x, y = 0, y + LINE
                parts.append(f'<g transform="translate({x:.1f} {y})">{sample}{_text(width + 6, 0, line)}</g>')
                x, sample = x + width + text_width(line) + 18, ""
    return parts, y + LINE - 6
