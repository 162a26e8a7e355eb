"""Where a document turns from portrait to landscape pages.

The turn ends a page. If that would leave it over a third empty, the closing text goes on the landscape pages too.
"""

from collections.abc import Callable, Sequence
from typing import Any
from xml.etree.ElementTree import Element

PX_PER_MM = 96 / 25.4
# The page area of static/print/document.css, from the sheet's top edge.
TOP_MM, BOTTOM_MM = 15, 277
# Less than a line of text with its margin.
FIRST_ON_PAGE_MM = TOP_MM + 5
FULL_ENOUGH_MM = BOTTOM_MM - (BOTTOM_MM - TOP_MM) / 3 + 5


def turn_at_a_full_page(root: Element, pages_of: Callable[[], Sequence[Any]]) -> None:
    """Moves the last blocks of `main` into its `.landscape`. `pages_of` lays out `root` as it then stands."""
    main = root.find(".//main")
    if main is None or not len(main) or not _has(main[-1], "landscape"):
        return
    landscape, end = main[-1], Element("div")
    blocks = [*main[:-1], end]
    main[-1] = end
    unnamed = [block for block in blocks if not block.get("id")]
    for number, block in enumerate(unnamed):
        block.set("id", f"turn-{number}")
    tops_mm: dict[str, float] = {}
    for page in pages_of():
        for name, (_x, y, *_rest) in page.anchors.items():
            tops_mm.setdefault(name, y / PX_PER_MM)
    cut = _cut(blocks, [tops_mm.get(block.attrib["id"]) for block in blocks])
    for block in unnamed:
        del block.attrib["id"]
    landscape[:0] = blocks[cut:-1]
    main[cut:] = [landscape]


def _cut(blocks: Sequence[Element], tops_mm: Sequence[float | None]) -> int:
    """The last block that may begin a page and has a full enough page before it; else the end."""
    end = len(blocks) - 1
    signed = next((index for index, block in enumerate(blocks) if _has(block, "signed")), end)
    for index in range(end, 0, -1):
        block, before, top_mm = blocks[index], blocks[index - 1], tops_mm[index]
        # A plan is too tall for a landscape page.
        if any(_has(part, "plan") for part in block.iter()):
            break
        bound = (
            before.tag in ("h2", "h3") or _has(before, "lead-in") or (signed <= index < end and block.tag != "figure")
        )
        if not bound and top_mm is not None and not FIRST_ON_PAGE_MM <= top_mm < FULL_ENOUGH_MM:
            return index
    return end


def _has(element: Element, name: str) -> bool:
    return name in element.get("class", "").split()
