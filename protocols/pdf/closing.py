"""The closing block: the last lines of the text, the signatures, the standing statements and the seal.

It stays on one page. With several signatures it is taller than a third of one, so where it would leave that much of
the page before it empty, the statements and the seal go on to the next page by themselves.
"""

from collections.abc import Sequence
from typing import Any

PARTED = ".signatures, .signatures tr:last-child { break-after: auto !important; }"
# A line of text is about this much taller than its ink.
SLACK_PX = 8


def leaves_a_gap(pages: Sequence[Any]) -> bool:
    """Whether the page before the signatures is a third empty."""
    from weasyprint.formatting_structure.boxes import LineBox, ReplacedBox

    signed = next((index for index, page in enumerate(pages) if "signatures" in page.anchors), 0)
    if not signed:
        return False
    area = pages[signed - 1]._page_box
    filled = [box for box in area.children[0].descendants() if isinstance(box, LineBox | ReplacedBox)]
    bottom = max((box.position_y + box.height for box in filled), default=0)
    return bool(area.content_box_y() + area.height - bottom + SLACK_PX > area.height / 3)
