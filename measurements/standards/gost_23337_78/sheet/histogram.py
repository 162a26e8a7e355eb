"""The histogram of form 4, as SVG for pages and PDFs alike."""

from collections.abc import Sequence
from html import escape

from django.utils.translation import gettext as _

from measurements.standards.gost_23337_78.calc.result import Form4Row

WIDTH, HEIGHT, LEFT, TOP, BOTTOM = 680, 140, 8, 18, 92


def histogram_svg(rows: Sequence[Form4Row]) -> str:
    """Empty where no interval holds a sample."""
    most = max(row["count"] for row in rows)
    if not most:
        return ""
    step = (WIDTH - 2 * LEFT) / len(rows)
    parts = []
    for place, row in enumerate(rows):
        x, height = LEFT + place * step, (BOTTOM - TOP) * row["count"] / most
        parts += [_text(x + step / 2, BOTTOM + 14, f"{row['from']}–"), _text(x + step / 2, BOTTOM + 27, row["to"])]
        if row["count"]:
            box = f'x="{x:.1f}" y="{BOTTOM - height:.1f}" width="{step:.1f}" height="{height:.1f}"'
            parts.append(f'<rect {box} fill="#9dc0e0" stroke="#3d4751" stroke-width="0.8"/>')
            parts.append(_text(x + step / 2, BOTTOM - height - 5, row["count"]))
    title = _("Number of samples by interval of sound level, dBA")
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" role="img"'
        f' aria-label="{escape(title)}" font-size="12" fill="#212529">{"".join(parts)}'
        f'<path d="M{LEFT} {BOTTOM}H{WIDTH - LEFT}" stroke="#212529"/>{_text(WIDTH / 2, HEIGHT - 4, title)}</svg>'
    )


def _text(x: float, y: float, text: object) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="middle">{escape(str(text))}</text>'
