"""A PDF that release 1.0.0 issued, to blocks.

That release did not keep its HTML, and today's templates word the same data differently, the conclusion included.
So the copy takes each word and figure from the PDF. The colours and sizes here are those of 1.0.0's stylesheet, and
only tell the parts of a page apart: a line that fits no rule is still copied, as a paragraph.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from PIL import ImageOps

from measurements.pdf_pages import opened
from protocols.word import pdf_marks
from protocols.word.blocks import (
    LANDSCAPE,
    MM,
    PORTRAIT,
    SIDES,
    Block,
    Border,
    Cell,
    Document,
    Paragraph,
    Picture,
    Run,
    Table,
)
from protocols.word.pdf_marks import Box, Line

GRID, HEAD, STRONG, LABEL = "666666", "edf1f6", "f4f6f9", "333333"
BLACK, TITLE, STAMP, EXCEEDS = "000000", "17365d", "1f4e9c", "9c1c28"
SECTION_SIZE = 11.5
APPROVAL_WIDTH = 62 * MM
PIXELS_PER_POINT = 3
GAP, DESCENT = 1.5 * MM, 3


def read_pdf(content: bytes) -> Document:
    document, caption = Document(), ""
    with opened(content) as pdf:
        document.title = pdf.get_metadata_value("Title")
        for index in range(len(pdf)):
            page = _Page(pdf[index])
            document.footer = document.footer or page.footer
            blocks = document.blocks_on(page.sheet)
            for first, *rest in page.groups(index):
                table = rest[-1] if rest and isinstance(rest[-1], Table) else None
                # A table that goes on from the page before repeats its caption and its head.
                title = first.text if table and isinstance(first, Paragraph) else ""
                last = blocks[-1] if blocks and title == caption else None
                if table and isinstance(last, Table) and _same_grid(last, table):
                    last.rows += table.rows[table.head :]
                else:
                    blocks += [first, *rest]
                caption = title
            page.source.close()
    return document


def _same_grid(one: Table, other: Table) -> bool:
    return [round(width) for width in one.widths] == [round(width) for width in other.widths]


class _Page:
    def __init__(self, source: Any) -> None:
        self.source = source
        self.sheet = LANDSCAPE if source.get_width() > source.get_height() else PORTRAIT
        top, right, bottom, left = self.sheet.margins
        self.area = Box(left, top, self.sheet.width - right, self.sheet.height - bottom)
        self.boxes, self.lines = pdf_marks.boxes(source), pdf_marks.pieces(source)
        foot = pdf_marks.lines(self.take(Box(0, self.area.bottom + 4 * MM, self.sheet.width, self.sheet.height)))
        self.footer = " ".join(line.text for line in foot if line.left < left + 1)
        self.found: list[tuple[Box, list[Block]]] = []

    def take(self, box: Box) -> list[Line]:
        taken = [line for line in self.lines if box.holds(line)]
        self.lines = [line for line in self.lines if not box.holds(line)]
        return taken

    def drawn(self, colour: str) -> list[Box]:
        return sorted(self.boxes.get(colour, ()), key=lambda box: (box.top, box.left))

    def groups(self, index: int) -> list[list[Block]]:
        # Before pieces are joined into lines, since the text of two full cells can touch.
        self.grids()
        self.lines = pdf_marks.lines(self.lines)
        if not index and (frames := self.drawn(TITLE)):
            self.row(frames[0], [frames[0].right - APPROVAL_WIDTH], {"bottom": Border(1.2, TITLE)})
        for box in self.drawn(BLACK):
            self.framed(box)
        self.stamp()
        self.facts()
        self.text()
        self.figures()
        return [blocks for _box, blocks in sorted(self.found, key=lambda pair: pair[0].top) if blocks]

    def row(self, box: Box, cuts: Sequence[float], borders: dict[str, Border] | None = None) -> Table:
        """A table of one row, from the text in a box that is cut into columns."""
        spans = list(pairwise([box.left, *cuts, box.right]))
        parts = [box._replace(left=left, right=right) for left, right in spans]
        cells = [
            Cell(
                _paragraphs(self.take(part), part, 1.5 * MM), column, padding=(1, 0, 1, 0), borders=dict(borders or {})
            )
            for column, part in enumerate(parts)
        ]
        table = Table([right - left for left, right in spans], [cells])
        self.found.append((box, [table]))
        return table

    def grids(self) -> None:
        tables: list[list[Box]] = []
        for box in self.drawn(GRID):
            if not tables or box.top > max(cell.bottom for cell in tables[-1]) + 0.5:
                tables.append([])
            tables[-1].append(box)
        for cells in tables:
            extent = self.area._replace(top=cells[0].top, bottom=max(cell.bottom for cell in cells))
            lines = self.take(extent._replace(left=0, right=self.sheet.width))
            caption: list[Block] = []
            if cells[1:] and lines and cells[0].holds(lines[0]) and lines[0].text.startswith("Таблица "):
                caption = _paragraphs(pdf_marks.lines([*filter(cells[0].holds, lines)]), cells[0], keep=True)
                lines, cells = [line for line in lines if not cells[0].holds(line)], cells[1:]
            self.found.append((extent, [*caption, self.grid(cells, lines)]))

    def grid(self, boxes: list[Box], lines: list[Line]) -> Table:
        across = _edges([x for box in boxes for x in (box.left, box.right)])
        down = _edges([y for box in boxes for y in (box.top, box.bottom)])
        table = Table([right - left for left, right in pairwise(across)], [[] for _edge in down[1:]], after=2.5 * MM)
        inside: dict[Box, list[Line]] = {box: [] for box in boxes}
        for line in lines:
            inside[min(boxes, key=lambda box, line=line: _distance(box, line))].append(line)  # type: ignore[misc]
        for box in boxes:
            left, right, top, bottom = (
                min(range(len(edges)), key=lambda at: abs(edges[at] - value))
                for edges, value in ((across, box.left), (across, box.right), (down, box.top), (down, box.bottom))
            )
            fill = next((colour for colour in (HEAD, STRONG) if box in self.boxes.get(colour, ())), "")
            blocks = _paragraphs(pdf_marks.lines(inside[box]), box, margin=1.2 * MM)
            side = 0 if all(isinstance(each, Paragraph) and each.align == "center" for each in blocks) else 1.2 * MM
            borders = dict.fromkeys(SIDES, Border(0.4, GRID))
            table.rows[top].append(
                Cell(blocks, left, right - left, bottom - top, fill, "center", (1, side, 1, side), borders)
            )
            table.head = max(table.head, bottom) if fill == HEAD else table.head
        return table

    def framed(self, box: Box) -> None:
        """A notice, the end mark, or the rule for a signature."""
        if box.right - box.left < self.sheet.text_width / 2:
            table = self.row(self.area._replace(top=box.top, bottom=box.bottom), [box.left, box.right])
            table.keep_with_next, table.after = True, GAP
            table.rows[0][1].borders["bottom"] = Border(0.4, BLACK)
            for cell in table.rows[0]:
                cell.align, cell.padding = "bottom", (3 * MM, 0, 0, 4 * MM if cell.column == 2 else 0)
        elif paragraphs := _paragraphs(self.take(box), box):
            for paragraph in paragraphs:
                paragraph.align = "center"
                paragraph.borders = dict.fromkeys(["top"] if paragraph.runs[0].font.bold else SIDES, Border(0.6, BLACK))
            paragraphs[0].before = paragraphs[-1].after = 2 * MM
            self.found.append((box, [*paragraphs]))

    def stamp(self) -> None:
        for frame in self.drawn(STAMP)[:1]:
            box = frame._replace(right=self.area.right)
            code = box._replace(left=frame.right + MM)
            table = self.row(box, [frame.right])
            words, picture = table.rows[0]
            words.align, words.padding, table.after = "center", (2 * MM,) * 4, GAP
            words.borders = dict.fromkeys(SIDES, Border(1.2, STAMP))
            picture.align = "center"
            picture.blocks += [Paragraph([each], "right") for each in self.picture(code)]

    def facts(self) -> None:
        """Grey labels, each with its value to the right."""
        labels = [line for line in self.lines if line.font.colour == LABEL]
        values = [line for line in self.lines if line.font.colour != LABEL]
        rows: list[tuple[Line, float]] = []
        for label in labels:
            beside = [line for line in values if abs(line.base - label.base) < 1]
            above = max((line.base for line in self.lines if line.base < label.base - 1), default=0)
            # Rows are further apart than the lines of one.
            if beside and (not rows or label.base - above > 1.22 * label.font.size + 1):
                rows.append((label, beside[0].left))
        tops = [label.base - label.font.size for label, _cut in rows]
        table = None
        for (_label, cut), (top, limit) in zip(rows, pairwise([*tops, self.area.bottom]), strict=True):
            bottom = top
            for line in self.lines:
                if top < line.base - 2 < limit:
                    if line.font.colour != LABEL and abs(line.left - cut) > 0.5:
                        break
                    bottom = line.base + DESCENT
            box = self.area._replace(top=top, bottom=bottom)
            row = self.row(box, [cut])
            row.after = GAP
            if table and _same_grid(table, row) and top - self.found[-2][0].bottom < GAP:
                table.rows += row.rows
                self.found[-1] = box, []
            else:
                table = row

    def text(self) -> None:
        for lines in _runs_of_lines(self.lines, self.area):
            first = lines[0]
            paragraph = _paragraph(lines, self.area)
            paragraph.after = GAP
            if paragraph.align == "left":
                paragraph.indent = max(min(line.left for line in lines) - self.area.left, 0)
            if all(run.font.bold for line in lines for run in line.runs):
                paragraph.keep_with_next = True
                paragraph.before = 0 if first.font.size == 12 else first.font.size
                paragraph.heading = 2 if first.font.size == SECTION_SIZE else 0
            self.found.append(
                (self.area._replace(top=first.base - first.font.size, bottom=lines[-1].base + DESCENT), [paragraph])
            )

    def figures(self) -> None:
        """Whatever is drawn between one block and the next: a plan, a chart or a photo."""
        edges = sorted((box.top, box.bottom) for box, _blocks in self.found)
        top = self.area.top
        for start, end in [*edges, (self.area.bottom, 0)]:
            if start - top > 8 * MM:
                box = self.area._replace(top=top + 1, bottom=start - 1)
                pictures = [Paragraph([each], "center", GAP, GAP, keep_with_next=True) for each in self.picture(box)]
                self.found.append((box, [*pictures]))
            top = max(top, end)

    def picture(self, box: Box) -> list[Picture]:
        width, height = self.source.get_size()
        crop = (box.left, height - box.bottom, width - box.right, box.top)
        bitmap = self.source.render(scale=PIXELS_PER_POINT, crop=crop)
        image = bitmap.to_pil().convert("RGB")
        bitmap.close()
        if not (inked := ImageOps.invert(image).getbbox()):
            return []
        image = ImageOps.expand(image.crop(inked), 2 * PIXELS_PER_POINT, "white")
        return [Picture.of(image, min(image.width / PIXELS_PER_POINT, box.right - box.left), "Рисунок")]


def _distance(box: Box, line: Line) -> float:
    x, y = line.left + 1, line.base - 2
    return max(box.left - x, x - box.right, 0) + max(box.top - y, y - box.bottom, 0)


def _edges(values: list[float]) -> list[float]:
    ordered = sorted(values)
    return [ordered[0], *(value for before, value in pairwise(ordered) if value - before > 0.5)]


def _paragraphs(lines: list[Line], box: Box, margin: float = 0, keep: bool = False) -> list[Any]:
    paragraphs = [_paragraph(group, box, margin) for group in _runs_of_lines(lines, box)]
    for paragraph in paragraphs:
        paragraph.keep_with_next, paragraph.after = keep, 2 * keep
    return paragraphs


def _runs_of_lines(lines: list[Line], box: Box) -> Iterator[list[Line]]:
    """The lines of each paragraph: they follow at the line's own height."""
    group: list[Line] = []
    for line in lines:
        if group and line.base - group[-1].base > 1:
            last = group[-1]
            is_item = re.match(r"(\d+\.|•) ", line.text) and line.left < last.left + 3 and line.left > box.left + 1
            if line.base - last.base > 1.22 * last.font.size + 0.8 or last.font.size != line.font.size or is_item:
                yield group
                group = []
        group.append(line)
    if group:
        yield group


def _paragraph(lines: list[Line], box: Box, margin: float = 0) -> Paragraph:
    runs = list(lines[0].runs)
    for last, line in pairwise(lines):
        runs += [
            Run(_between(last, line, box, margin), last.runs[-1].font._replace(shift="")),
            *line.runs,
        ]
    centred = all(abs(line.left - box.left - (box.right - line.right)) < 1.5 for line in lines)
    is_short = any(line.left > box.left + 0.5 for line in lines)
    marked: list[Run | Picture] = [
        Run(run.text, run.font._replace(underline=run.font.colour == EXCEEDS)) for run in runs
    ]
    return Paragraph(marked, "center" if centred and is_short else "left")


def _between(last: Line, line: Line, box: Box, margin: float) -> str:
    """A space where the line was wrapped at one. Where that is not sure, the break stays as the PDF has it."""
    if abs(line.base - last.base) < 1:
        return " "
    word = (line.first_word or line.right) - line.left
    indent = min(last.left - box.left, line.left - box.left, 7 * MM) if not margin else 2 * margin
    was_full = last.right - last.left + last.font.size / 4 + word > box.right - box.left - indent
    if not was_full or " " not in last.text or re.search(r"\S[-–—/]$", last.text):
        return "\n"
    return " "
