"""Blocks to a .docx. The body is written as XML, since python-docx takes seconds over a table of 1000 cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from io import BytesIO
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.section import WD_ORIENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Pt
from lxml import etree

from protocols.word.blocks import SIDES, Block, Border, Cell, Document, Font, Paragraph, Picture, Run, Sheet, Table

# It has the metrics of the PDF's Liberation Serif, and every Word has it.
FAMILY = "Times New Roman"
SMALL = Font(8.5, "333333")
MARK = Font(8.5, "9c1c28", bold=True)
# A table of more rows may break across pages.
MAX_KEPT_ROWS = 6
# So may a row with more in one cell.
MAX_KEPT_LETTERS, MAX_KEPT_LINES = 300, 15
# The order that the schema demands.
WORD_SIDES = ("top", "left", "bottom", "right")
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
BREAKS = {"\n": "<w:br/>", "\t": "<w:tab/>"}
STYLES = (
    f'<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="{FAMILY}" w:hAnsi="{FAMILY}" w:cs="{FAMILY}"/>'
    '<w:sz w:val="21"/><w:lang w:val="ru-RU"/></w:rPr></w:rPrDefault></w:docDefaults>'
    '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/></w:style>'
    '<w:style w:type="table" w:default="1" w:styleId="TableNormal"><w:name w:val="Normal Table"/></w:style>'
) + "".join(
    f'<w:style w:type="paragraph" w:styleId="Heading{level}"><w:name w:val="heading {level}"/>'
    f'<w:basedOn w:val="Normal"/><w:pPr><w:keepNext/><w:outlineLvl w:val="{level - 1}"/></w:pPr></w:style>'
    for level in (1, 2, 3)
)


def write(document: Document, mark: str = "") -> bytes:
    """`mark` stands at the head of every page."""
    word = docx.Document()
    word.styles.element[:] = _parsed(STYLES)
    for mode in word.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(f"{{{mode.nsmap['w']}}}val", "15")
    for key, relation in list(word.part.package.rels.items()):
        if relation.reltype.endswith("/thumbnail"):
            del word.part.package.rels[key]
    about = word.core_properties
    about.title, about.author, about.comments = NOT_XML.sub("", document.title)[:255], "Noiselab", ""
    about.created = about.modified = datetime.now(UTC)
    body = _Body(word.part)
    for index, (sheet, blocks) in enumerate(document.parts):
        section = word.add_section() if index else word.sections[0]
        _set_page(section, sheet)
        section.header.is_linked_to_previous = section.footer.is_linked_to_previous = False
        section.header._element[:] = _parsed(body.paragraph(Paragraph([Run(mark, MARK)], "center", after=4)))
        section.footer._element[:] = _parsed(_footer(document.footer, sheet))
        word.element.body[-1:-1] = _parsed(body.blocks(blocks))
    output = BytesIO()
    word.save(output)
    return output.getvalue()


def _parsed(xml: str) -> list[Any]:
    return list(parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>"))


def _tag(name: str, value: str | int | bool) -> str:
    """A switch that is on, or a property with its value. Word wants nothing for one that is off or empty."""
    if not value:
        return ""
    return f"<w:{name}/>" if value is True else f'<w:{name} w:val="{value}"/>'


def _twips(points: float) -> int:
    return round(points * 20)


def _set_page(section: Any, sheet: Sheet) -> None:
    section.orientation = WD_ORIENT.LANDSCAPE if sheet.width > sheet.height else WD_ORIENT.PORTRAIT
    section.page_width, section.page_height = Pt(sheet.width), Pt(sheet.height)
    for side, margin in zip(SIDES, sheet.margins, strict=True):
        setattr(section, f"{side}_margin", Pt(margin))
    section.header_distance, section.footer_distance = Pt(20), Pt(28)


def _footer(text: str, sheet: Sheet) -> str:
    page, pages = (
        f'<w:fldSimple w:instr="{name}">{_run(Run("1", SMALL))}</w:fldSimple>' for name in ("PAGE", "NUMPAGES")
    )
    return (
        f"<w:p><w:pPr>{_borders('pBdr', {'top': Border(0.4, '777777')}, 2)}"
        f'<w:tabs><w:tab w:val="right" w:pos="{_twips(sheet.text_width)}"/></w:tabs></w:pPr>'
        + _run(Run(f"{text}\tСтраница\u00a0", SMALL))
        + page
        + _run(Run("\u00a0из\u00a0", SMALL))
        + f"{pages}</w:p>"
    )


def _font(font: Font) -> str:
    properties = (
        _tag("b", font.bold),
        _tag("i", font.italic),
        _tag("color", font.colour),
        _tag("sz", round(font.size * 2)),
        _tag("u", "single" if font.underline else ""),
        _tag("vertAlign", font.shift),
    )
    return f"<w:rPr>{''.join(properties)}</w:rPr>"


def _run(run: Run) -> str:
    pieces = filter(None, re.split("([\n\t])", NOT_XML.sub("", run.text)))
    texts = (BREAKS.get(piece) or f'<w:t xml:space="preserve">{escape(piece)}</w:t>' for piece in pieces)
    return f"<w:r>{_font(run.font)}{''.join(texts)}</w:r>"


def _borders(tag: str, borders: dict[str, Border], space: int = 0) -> str:
    lines = "".join(
        f'<w:{side} w:val="single" w:sz="{max(round(line.width * 8), 4)}" w:space="{space}" w:color="{line.colour}"/>'
        for side in WORD_SIDES
        if (line := borders.get(side))
    )
    return lines and f"<w:{tag}>{lines}</w:{tag}>"


def _gap(points: float, keep_with_next: bool = False) -> str:
    """Word joins two tables that touch, and wants a paragraph at the end of a cell."""
    spacing = f'<w:spacing w:line="{max(_twips(points), 20)}" w:lineRule="exact"/>'
    return f"<w:p><w:pPr>{_tag('keepNext', keep_with_next)}{spacing}</w:pPr></w:p>"


def _filled(table: Table) -> Iterator[list[tuple[Cell, str]]]:
    """Word wants each row whole, with a cell under each that reaches down. Each comes with its `vMerge`."""
    above: dict[int, Cell] = {}
    for row in table.rows:
        own, cells, column = {cell.column: cell for cell in row}, [], 0
        while column < len(table.widths):
            if cell := above.pop(column, None):
                cells.append((cell, "continue"))
            else:
                cell = own.get(column) or Cell([], column)
                cells.append((cell, "restart" if cell.down > 1 else ""))
            if cell.down > 1:
                above[column] = replace(cell, blocks=[], down=cell.down - 1)
            column += cell.span
        yield cells


def _is_short(row: list[tuple[Cell, str]]) -> bool:
    """Word cuts off a row that may not break and is taller than the page."""
    texts = ("\n".join(block.text for block in cell.blocks if isinstance(block, Paragraph)) for cell, _merge in row)
    return all(len(text) <= MAX_KEPT_LETTERS and text.count("\n") < MAX_KEPT_LINES for text in texts)


class _Body:
    def __init__(self, part: Any) -> None:
        self.part, self.pictures = part, 0

    def blocks(self, blocks: Sequence[Block], keep_with_next: bool = False) -> str:
        return "".join(
            self.table(block) if isinstance(block, Table) else self.paragraph(block, keep_with_next) for block in blocks
        )

    def paragraph(self, item: Paragraph, keep_with_next: bool = False) -> str:
        # The paragraph's own mark counts towards the height of its last line.
        size = max((run.font.size for run in item.runs if isinstance(run, Run)), default=6)
        indent = f'<w:ind w:left="{_twips(item.indent)}" w:hanging="{_twips(item.hanging)}"/>' if item.indent else ""
        properties = (
            _tag("pStyle", f"Heading{item.heading}" if item.heading else "")
            + _tag("keepNext", item.keep_with_next or keep_with_next)
            + "<w:widowControl/>"
            + _borders("pBdr", item.borders, 3)
            + f'<w:spacing w:before="{_twips(item.before)}" w:after="{_twips(item.after)}"/>'
            + indent
            + f'<w:jc w:val="{item.align}"/>{_font(Font(size))}'
        )
        runs = "".join(_run(run) if isinstance(run, Run) else self.picture(run) for run in item.runs)
        return f"<w:p><w:pPr>{properties}</w:pPr>{runs}</w:p>"

    def picture(self, item: Picture) -> str:
        inline = self.part.new_pic_inline(BytesIO(item.content), Pt(item.width), Pt(item.height))
        self.pictures += 1
        inline.docPr.id = self.pictures
        inline.docPr.set("descr", NOT_XML.sub("", item.description))
        for side in "TBLR":
            inline.set(f"dist{side}", "0")
        return f"<w:r><w:drawing>{etree.tostring(inline, encoding='unicode')}</w:drawing></w:r>"

    def table(self, table: Table) -> str:
        grid = "".join(f'<w:gridCol w:w="{_twips(width)}"/>' for width in table.widths)
        kept = len(table.rows) - 1 if len(table.rows) <= MAX_KEPT_ROWS else table.head
        rows = "".join(
            f"<w:tr><w:trPr>{_tag('cantSplit', _is_short(row))}{_tag('tblHeader', index < table.head)}</w:trPr>"
            + "".join(self.cell(cell, merge, table, index < kept) for cell, merge in row)
            + "</w:tr>"
            for index, row in enumerate(_filled(table))
        )
        return (
            f'<w:tbl><w:tblPr><w:tblW w:w="{_twips(sum(table.widths))}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            f"</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>{_gap(table.after, table.keep_with_next)}"
        )

    def cell(self, cell: Cell, merge: str, table: Table, kept: bool) -> str:
        padding = dict(zip(SIDES, cell.padding, strict=True))
        margins = "".join(f'<w:{side} w:w="{_twips(padding[side])}" w:type="dxa"/>' for side in WORD_SIDES)
        shading = f'<w:shd w:val="clear" w:color="auto" w:fill="{cell.fill}"/>' if cell.fill else ""
        properties = (
            f'<w:tcW w:w="{_twips(sum(table.widths[cell.column : cell.column + cell.span]))}" w:type="dxa"/>'
            + _tag("gridSpan", cell.span if cell.span > 1 else "")
            + _tag("vMerge", merge)
            + _borders("tcBorders", cell.borders)
            + shading
            + f'<w:tcMar>{margins}</w:tcMar><w:vAlign w:val="{cell.align}"/>'
        )
        content = self.blocks(cell.blocks or [Paragraph()], kept or table.keep_with_next)
        return f"<w:tc><w:tcPr>{properties}</w:tcPr>{content}</w:tc>"
