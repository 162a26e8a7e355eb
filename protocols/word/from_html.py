"""A printed document's HTML, with its stylesheets inside it, to blocks."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO
from typing import Any, NamedTuple

import cssselect2
import tinycss2
import tinyhtml5
from PIL import Image

from protocols.pdf.pictures import stored_picture
from protocols.word.blocks import LANDSCAPE, PORTRAIT, Block, Cell, Document, Paragraph, Picture, Run, Table
from protocols.word.drawings import Drawing, paint
from protocols.word.styles import Cascade, Style

SVG = re.compile(r"<svg\b.*?</svg>", re.DOTALL)
HEADINGS = {"h1": 1, "h2": 2, "h3": 3}
CELL_ALIGNS = {"middle": "center", "bottom": "bottom"}
MARKER_WIDTH = 16


class Node(NamedTuple):
    """An element with its style. Text that the stylesheet generates is among its children."""

    tag: str
    attributes: Mapping[str, str]
    style: Style
    children: list["Node | Run"]

    def inside(self, *tags: str) -> list["Node"]:
        return [child for child in self.children if isinstance(child, Node) and (not tags or child.tag in tags)]


def read_html(html: str) -> Document:
    root = tinyhtml5.parse(html, namespace_html_elements=False)
    cascade = Cascade("".join(sheet.text or "" for sheet in root.iter("style")))
    page = _Styler(cascade, SVG.findall(html)).node(cssselect2.ElementWrapper.from_html_root(root), Style())
    (body,) = page.inside("body")
    document = Document(root.findtext("head/title", ""), body.attributes.get("data-footer", ""))
    reader = _Reader()
    for node in body.inside("main")[0].inside():
        sheet = LANDSCAPE if node.style.get("page") == "landscape" else PORTRAIT
        reader.add(node, sheet.text_width, document.blocks_on(sheet))
    for (paragraph, index, drawing), image in zip(
        reader.drawings, paint([each[2] for each in reader.drawings]), strict=True
    ):
        paragraph.runs[index] = Picture.of(image, drawing.width, "Рисунок")
    return document


class _Styler:
    def __init__(self, cascade: Cascade, drawings: list[str]) -> None:
        self.cascade, self.drawings = cascade, iter(drawings)
        self.counters: Counter[str] = Counter()

    def node(self, element: Any, parent: Style) -> Node:
        styles, source = self.cascade.styles(element, parent), element.etree_element
        style = styles[None]
        if element.local_name == "svg":
            return Node("svg", {**source.attrib, "source": next(self.drawings)}, style, [])
        self.counters.update(style.get("counter-increment", "").split())
        children: list[Node | Run] = [*self.generated(styles.get("before")), _text(source.text, style)]
        elements = element.iter_children()
        for child in source:
            if isinstance(child.tag, str):  # Not a comment.
                children.append(self.node(next(elements), style))
            children.append(_text(child.tail, style))
        return Node(element.local_name, source.attrib, style, [*children, *self.generated(styles.get("after"))])

    def generated(self, style: Style | None) -> Iterator[Run]:
        for token in tinycss2.parse_component_value_list(style.get("content", "")) if style else ():
            if style and token.type == "string":
                yield Run(token.value, style.font)
            elif style and token.type == "function" and token.lower_name == "counter":
                yield Run(str(self.counters[token.arguments[0].value]), style.font)


def _text(text: str | None, style: Style) -> Run:
    spaces = "[ \t]+" if style.get("white-space") == "pre-line" else "[ \t\n]+"
    return Run(re.sub(spaces, " ", text or ""), style.font)


def _tidy(runs: Sequence[Any]) -> list[Any]:
    """Spaces collapse across runs, and go at the ends of lines. Runs in one font become one."""
    kept: list[Any] = []
    for run in runs:
        last = kept[-1] if kept else Run("\n")
        if isinstance(run, Run) and isinstance(last, Run):
            run = run._replace(text=run.text.lstrip(" ") if last.text[-1] in " \n" else run.text)
            if kept and run.font == last.font:
                run = run._replace(text=kept.pop().text + run.text)
        if not isinstance(run, Run):
            kept.append(run)
        elif run.text:
            kept.append(run._replace(text=re.sub(" ?\n ?", "\n", run.text)))
    while kept and isinstance(kept[-1], Run):
        last = kept.pop()
        if text := last.text.rstrip(" \n"):
            return [*kept, last._replace(text=text)]
    return kept


def _is_hidden(node: Node) -> bool:
    """A watermark is left to the mark at the head of each page."""
    return node.style.get("display") == "none" or node.style.get("position") == "fixed"


def _keep_with_next(blocks: Sequence[Block]) -> None:
    for block in blocks:
        block.keep_with_next = True


class _Reader:
    def __init__(self) -> None:
        self.drawings: list[tuple[Paragraph, int, Drawing]] = []

    def add(self, node: Node, width: float, blocks: list[Block]) -> None:
        """Appends a block element's content."""
        if _is_hidden(node):
            return
        style = node.style
        indent = style.length("margin-left") + style.length("padding-left")
        is_table = style.get("display") == "table"
        own = self.table(node, width) if is_table else self.content(node, width - indent)
        if not own:
            return
        paragraphs = [] if is_table else [block for block in own if isinstance(block, Paragraph)]
        for paragraph in paragraphs:
            paragraph.indent += 0 if "right" in style.borders else indent
            paragraph.borders |= style.borders
            paragraph.heading = paragraph.heading or HEADINGS.get(node.tag, 0)
        if isinstance(own[0], Paragraph):
            own[0].before = max(own[0].before, style.length("margin-top"))
        padding = style.length("padding-bottom") if node.tag == "caption" else 0
        own[-1].after = max(own[-1].after, style.length("margin-bottom") + padding)
        if style.get("break-inside") == "avoid":
            _keep_with_next([block for block in own[:-1] if isinstance(block, Paragraph)])
        if style.get("break-after") == "avoid":
            _keep_with_next(own)
        if style.get("break-before") == "avoid":
            _keep_with_next([block for block in blocks[-1:] if isinstance(block, Paragraph)])
        blocks += own

    def content(self, node: Node, width: float) -> list[Block]:
        blocks: list[Block] = []
        line: list[Any] = []

        def end_line() -> None:
            if runs := _tidy(line):
                paragraph = Paragraph(runs, node.style.get("text-align", "left"))
                self.drawings += [(paragraph, at, run) for at, run in enumerate(runs) if isinstance(run, Drawing)]
                blocks.append(paragraph)
            line.clear()

        def walk(parent: Node) -> None:
            items = 0
            for child in parent.children:
                if isinstance(child, Run):
                    line.append(child)
                elif child.tag in ("img", "svg"):
                    line.append(self.picture(child, width))
                elif child.tag == "br":
                    line.append(Run("\n", child.style.font))
                elif child.style.get("display") == "inline":
                    walk(child)
                    line.append(Run(" " if child.style.length("margin-right") else "", child.style.font))
                else:
                    end_line()
                    start = len(blocks)
                    self.add(child, width, blocks)
                    if child.tag == "li" and blocks[start:] and isinstance(first := blocks[start], Paragraph):
                        items += 1
                        first.runs.insert(0, Run(f"{items}.\t" if parent.tag == "ol" else "•\t", child.style.font))
                        first.hanging = MARKER_WIDTH

        walk(node)
        end_line()
        return blocks

    def picture(self, node: Node, room: float) -> Picture | Drawing:
        if node.tag == "img":
            content = stored_picture(node.attributes["src"])
            across, down = (pixels * 0.75 for pixels in Image.open(BytesIO(content)).size)
        else:
            across, down = map(float, node.attributes["viewBox"].split()[2:])
        style = node.style
        width = min(style.length("width", room) or across, style.length("max-width", room) or room, room)
        if tallest := style.length("max-height"):
            width = min(width, tallest * across / down)
        if node.tag == "img":
            return Picture(content, width, width * down / across, node.attributes.get("alt", ""))
        return Drawing(node.attributes["source"], width, width * down / across)

    def table(self, node: Node, width: float) -> list[Block]:
        blocks: list[Block] = []
        for caption in node.inside("caption"):
            self.add(caption, width, blocks)
        groups = node.inside("thead", "tbody", "tfoot")
        # An element that is only styled as a table is its own single row.
        rows = (
            [row.inside() for group in groups for row in group.inside("tr")] if node.tag == "table" else [node.inside()]
        )
        placed = list(_placed(rows))
        if not any(placed):
            return blocks
        widths = _widths(node, placed, width)
        table = Table(widths, [], head=sum(len(group.inside("tr")) for group in node.inside("thead")))
        for row in placed:
            table.rows.append([self.cell(item, cell, widths) for item, cell in row])
        for cell in table.rows[-1]:
            cell.borders |= {side: line for side, line in node.style.borders.items() if side == "bottom"}
        return [*blocks, table]

    def cell(self, node: Node, cell: Cell, widths: list[float]) -> Cell:
        style = node.style
        cell.fill, cell.padding, cell.borders = style.colour("background"), style.padding, style.borders
        cell.align = CELL_ALIGNS.get(style.get("vertical-align", ""), "top")
        room = sum(widths[cell.column : cell.column + cell.span]) - cell.padding[1] - cell.padding[3]
        cell.blocks = self.content(node, room)
        return cell


def _placed(rows: list[list[Node]]) -> Iterator[list[tuple[Node, Cell]]]:
    taken: set[tuple[int, int]] = set()
    for index, row in enumerate(rows):
        column, cells = 0, []
        for node in row:
            while (index, column) in taken:
                column += 1
            span, down = (int(node.attributes.get(name, 1)) for name in ("colspan", "rowspan"))
            taken.update((index + y, column + x) for y in range(1, down) for x in range(span))
            cells.append((node, Cell([], column, span, down)))
            column += span
        yield cells


def _widths(table: Node, rows: list[list[tuple[Node, Cell]]], whole: float) -> list[float]:
    """CSS's fixed layout: from the columns, or else the first row. The others share what is left."""
    widths = [0.0] * max(cell.column + cell.span for row in rows for _node, cell in row)
    for node, cell in rows[0]:
        if cell.span == 1 and (width := node.style.length("width", whole)):
            widths[cell.column] = width + node.style.padding[1] + node.style.padding[3]
    columns = [column for group in table.inside("colgroup") for column in group.inside("col")]
    for index, column in enumerate(columns[: len(widths)]):
        widths[index] = column.style.length("width", whole) or widths[index]
    share = max(whole - sum(widths), whole / 10) / (widths.count(0) or 1)
    widths = [width or share for width in widths]
    return [width * whole / sum(widths) for width in widths]
