"""A time history as SVG for the protocol: presentation attributes only, readable in grey."""

import math
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

from measurements.i18n import gettext as _
from measurements.meters.log import DAY_S, to_datetime

WIDTH, HEIGHT = 680, 250
LEFT, RIGHT, TOP, BOTTOM = 42, 660, 44, 212
STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)
MAX_TICKS = 8
READING, EXCLUSION = 'fill="#dbe9f6" stroke="#7ea6cc"', 'fill="#e79aa1" stroke="#b02a37"'
Stretches = Sequence[Mapping[str, Any]]


def history_svg(history: Mapping[str, Any], readings: Stretches, exclusions: Stretches) -> str:
    """`history` has `quantity`, `timing`, `span`, `times` and `levels`. Stretches are numbered as they come."""
    known = [level for level in history["levels"] if level is not None]
    if not known:
        return ""
    start, end = history["span"]
    low, high = math.floor(min(known) / 10 - 0.1) * 10, math.ceil(max(known) / 10 + 0.1) * 10

    def x(seconds: float) -> float:
        return round(LEFT + min(max((seconds - start) / (end - start), 0), 1) * (RIGHT - LEFT), 1)

    def y(level_db: float) -> float:
        return round(BOTTOM - (level_db - low) / (high - low) * (BOTTOM - TOP), 1)

    parts = [f'<text x="4" y="14">{escape(history["quantity"])}, {escape(_("dB"))}</text>']
    kinds = ((readings, READING, _("readings taken"), "", 250, 17), (exclusions, EXCLUSION, _("excluded"), "×", 450, 4))
    for stretches, paint, label, sign, key_x, rise in kinds:
        if stretches:
            parts.append(f'<rect x="{key_x}" y="4" width="16" height="11" {paint}/>')
            parts.append(f'<text x="{key_x + 21}" y="14">{escape(label)} {sign}</text>')
        labelled: list[float] = []
        for number, item in enumerate(stretches, 1):
            left, right = x(item["start"]), x(item["end"])
            size = f'width="{max(right - left, 0.8):.1f}" height="{BOTTOM - TOP}"'
            parts.append(f'<rect x="{left}" y="{TOP}" {size} {paint} stroke-width="0.5"/>')
            middle = round((left + right) / 2, 1)
            if all(abs(middle - other) > 16 for other in labelled):
                labelled.append(middle)
                parts.append(f'<text x="{middle}" y="{TOP - rise}" text-anchor="middle">{sign}{number}</text>')
    for level in range(low, high + 1, 10 if high - low > 30 else 5):
        parts.append(f'<path d="M{LEFT} {y(level)}H{RIGHT}" stroke="#b9c1c9" stroke-width="0.5"/>')
        parts.append(f'<text x="{LEFT - 5}" y="{y(level) + 4}" text-anchor="end">{level}</text>')
    for tick, lines in _ticks(history["timing"], start, end):
        parts.append(f'<path d="M{x(tick)} {BOTTOM}v4" stroke="#212529"/>')
        for row, line in enumerate(lines):
            parts.append(f'<text x="{x(tick)}" y="{BOTTOM + 17 + 14 * row}" text-anchor="middle">{line}</text>')
    path, drawing = [], False
    for seconds, level_db in zip(history["times"], history["levels"], strict=True):
        if drawing:
            path.append(f"H{x(seconds)}" + ("" if level_db is None else f"V{y(level_db)}"))
        elif level_db is not None:
            path.append(f"M{x(seconds)} {y(level_db)}")
        drawing = level_db is not None
    parts.append(f'<path d="{"".join(path)}" fill="none" stroke="#14304a" stroke-width="0.7"/>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" role="img"'
        f' aria-label="{escape(_("Time history"))}" font-size="12" fill="#212529">{"".join(parts)}</svg>'
    )


def _ticks(timing: str, start: float, end: float) -> Iterator[tuple[float, list[str]]]:
    least = (end - start) / MAX_TICKS
    if timing == "none":
        yield from ((row + 0.5, [str(row + 1)]) for row in range(int(start), int(end), math.ceil(least)))
        return
    step = next((step for step in STEPS_S if step >= least), math.ceil(least / DAY_S) * DAY_S)
    day = None
    for tick in range(math.ceil(start / step) * step, math.floor(end) + 1, step):
        hours = tick // 3600 if timing == "elapsed" else tick // 3600 % 24
        lines = [f"{hours:02d}:{tick // 60 % 60:02d}" + (f":{tick % 60:02d}" if step < 60 else "")]
        if timing == "dated" and day != (day := tick // DAY_S):
            lines.append(f"{to_datetime(tick):%d.%m}")
        yield tick, lines
