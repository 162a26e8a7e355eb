"""A script that writes a workbook's visible sheets as tab-separated text, and prints their names as JSON.

It runs as a process of its own under a memory cap, because the workbook library allocates a sheet's whole rectangle
and aborts when it cannot: one cell in a far corner, or a damaged file, would end the server.
"""

import csv
import json
import re
import sys
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree
from xml.parsers import expat


def as_text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime):
        value += timedelta(microseconds=5000)
        # A time of day formatted as a date falls on the spreadsheet's day zero.
        text = value.isoformat(" ", "milliseconds")[0 if value.year > 1904 else 11 : -1]
        return text.removesuffix(".00")
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second, microseconds=value.microsecond)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 2), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:05.2f}".removesuffix(".00")
    return str(value)


@dataclass
class Marks:
    """What a sheet shows beyond its values. All count from 0; `struck` has filled cells' columns by row."""

    struck: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


def struck_cells(source: str, name: str) -> dict[int, set[int]]:
    return dict(marks_of(source, name).struck)


def marks_of(source: str, name: str, height: int = 2**20, width: int = 2**14) -> Marks:
    with Path(source).open("rb") as file:
        if file.read(2) != b"PK":
            return _xls_marks(source, name)
    # An XLSB workbook has none of these parts.
    with suppress(KeyError, StopIteration), zipfile.ZipFile(source) as archive:
        if "content.xml" in archive.namelist():
            return _OdsMarks(archive, name, height, width).marks
        return _xlsx_marks(archive, name, width)
    return Marks()


def _holds(part: IO[bytes], form: bytes) -> bool:
    """A quick look, so that a long sheet with nothing to find is not parsed twice."""
    last = b""
    while block := part.read(2**20):
        if re.search(form, last + block):
            return True
        last = block[-40:]
    return False


def _xlsx_marks(archive: zipfile.ZipFile, name: str, width: int) -> Marks:
    marks, struck = Marks(), set()
    if "xl/styles.xml" in archive.namelist():
        styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
        fonts = {
            str(index)
            for index, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
            if any(mark.get("val") not in {"0", "false"} for mark in font.iterfind("{*}strike"))
        }
        struck = {str(i) for i, xf in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if xf.get("fontId") in fonts}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
    link = next(v for sheet in sheets if sheet.get("name") == name for k, v in sheet.items() if k.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(item.attrib["Target"] for item in links if item.get("Id") == link)
    path = target[1:] if target[0] == "/" else f"xl/{target}"
    if not struck and not _holds(archive.open(path), rb"hidden=.[1t]|ht=.0[\"']"):
        return marks
    row = -1
    for _event, item in ElementTree.iterparse(archive.open(path)):
        is_hidden = item.get("hidden") in {"1", "true"} or item.get("ht") == "0"
        if item.tag.endswith("}col") and is_hidden:
            marks.hidden_columns.update(range(max(int(item.attrib["min"]) - 1, 0), min(int(item.attrib["max"]), width)))
        elif item.tag.endswith("}row"):
            row, column = int(item.get("r", row + 2)) - 1, -1
            if is_hidden:
                marks.hidden_rows.add(row)
            for cell in item if struck else ():
                letters = cell.get("r", "").rstrip("0123456789")[:3]
                number = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))
                column = number - 1 if letters else column + 1
                if cell.get("s") in struck and len(cell):
                    marks.struck[row].add(column)
            item.clear()
    return marks


def _xls_marks(source: str, name: str) -> Marks:
    import xlrd

    book = xlrd.open_workbook(source, sys.stderr, formatting_info=True, on_demand=True, ignore_workbook_corruption=True)
    sheet, marks = book.sheet_by_name(name), Marks()
    marks.hidden_rows = {index for index, row in sheet.rowinfo_map.items() if row.hidden}
    marks.hidden_columns = {index for index, column in sheet.colinfo_map.items() if column.hidden}
    fonts = {index for index, font in enumerate(book.font_list) if font.struck_out}
    struck = {index for index, style in enumerate(book.xf_list) if style.font_index in fonts}
    for row in range(sheet.nrows if struck else 0):
        for column, cell in enumerate(sheet.row(row)):
            if cell.xf_index in struck and cell.value != "":
                marks.struck[row].add(column)
    return marks


class _OdsMarks:
    """A cell has its own style, else its row's, else its column's; a span of its text may have another."""

    def __init__(self, archive: zipfile.ZipFile, name: str, height: int, width: int) -> None:
        self.marks, self.name, self.height, self.width = Marks(), name, height, width
        self.is_struck: dict[str, bool] = {}
        self.column_styles: list[str] = []
        self.style = self.row_style = ""
        self.is_inside = self.is_in_note = False
        self.rows = self.columns = range(0)
        self.styles: list[bool] = []
        self.texts: set[bool] = set()
        for part in ("styles.xml", "content.xml"):
            if part in archive.namelist():
                parser = expat.ParserCreate()
                parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
                parser.CharacterDataHandler = self.text
                parser.ParseFile(archive.open(part))

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, given = tag.rpartition(":")[2], {key.rpartition(":")[2]: value for key, value in attributes.items()}
        count = max(int(given.get("number-rows-repeated") or given.get("number-columns-repeated") or 1), 1)
        is_hidden = given.get("visibility", "visible") != "visible"
        if tag == "style":
            self.style = given.get("name", "")
            self.is_struck[self.style] = self.is_struck.get(given.get("parent-style-name", ""), False)
        elif tag == "text-properties" and self.style and "text-line-through-style" in given:
            self.is_struck[self.style] = given["text-line-through-style"] != "none"
        elif tag == "table":
            self.is_inside = given.get("name") == self.name
        elif not self.is_inside:
            return
        elif tag == "table-column":
            columns = range(len(self.column_styles), min(len(self.column_styles) + count, self.width))
            self.column_styles += [given.get("default-cell-style-name", "")] * len(columns)
            self.marks.hidden_columns.update(columns if is_hidden else ())
        elif tag == "table-row":
            self.rows, self.columns = range(self.rows.stop, min(self.rows.stop + count, self.height)), range(0)
            self.row_style = given.get("default-cell-style-name", "")
            self.marks.hidden_rows.update(self.rows if is_hidden else ())
        elif tag.endswith("table-cell"):
            self.columns = range(self.columns.stop, min(self.columns.stop + count, self.width))
            of_column = "".join(self.column_styles[self.columns.start : self.columns.start + 1])
            self.styles = [self.is_struck.get(given.get("style-name") or self.row_style or of_column, False)]
            self.texts = set()
        elif tag == "span" and self.styles:
            self.styles.append(self.styles[-1] or self.is_struck.get(given.get("style-name", ""), False))
        elif tag == "annotation":
            self.is_in_note = True

    def text(self, text: str) -> None:
        if self.styles and text.strip() and not self.is_in_note:
            self.texts.add(self.styles[-1])

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "style":
            self.style = ""
        elif tag == "annotation":
            self.is_in_note = False
        elif tag == "span" and len(self.styles) > 1:
            self.styles.pop()
        elif tag.endswith("table-cell") and self.styles:
            for row in self.rows if self.texts == {True} and self.columns else ():
                self.marks.struck[row].update(self.columns)
            self.styles = []


def _without_struck(rows: Iterable[list[str]], struck: dict[int, set[int]]) -> Iterator[list[str]]:
    """A label written once for several rows outlives the first of them, if that whole row is struck through."""
    labels: dict[int, str] = {}
    indent = 0
    for index, row in enumerate(rows):
        kept = ["" if column in struck.get(index, ()) else text for column, text in enumerate(row)]
        if any(kept):
            indent = next(column for column, text in enumerate(kept) if text)
            kept[:indent] = [labels.get(column, "") for column in range(indent)]
            labels = {}
        elif any(row[indent:]):
            # Only where the row above is empty too are labels known to be written once.
            labels |= {column: text for column, text in enumerate(row[:indent]) if text}
        else:
            labels = {}
        yield kept


def unpack(source: str, folder: Path, limits: dict[str, int]) -> dict[str, Any]:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    try:
        # From a file object the kind is told by content, not by the name's ending.
        with Path(source).open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
    except PasswordError:
        return {"refused": "password"}
    if len(workbook.sheet_names) > limits["sheets"]:
        return {"refused": "sheets"}
    names: list[str] = []
    struck_rows: list[list[int]] = []
    hidden: list[list[list[int]]] = []
    cells = 0
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.start is None or sheet.end is None:
            continue
        height, width = sheet.end[0] + 1, sheet.end[1] + 1
        cells += height * width
        for what, size in (("rows", height), ("columns", width), ("cells", cells)):
            if size > limits[what]:
                return {"refused": what}
        marks = marks_of(source, about.name, height, width) if limits.get("strike") else Marks()
        struck = marks.struck
        with (folder / str(len(names))).open("w", encoding="utf-8", errors="replace", newline="") as text:
            writer = csv.writer(text, delimiter="\t", lineterminator="\n")
            rows = ([""] * (width - len(row)) + [as_text(value) for value in row] for row in sheet.iter_rows())
            writer.writerows(_without_struck(rows, struck) if struck else rows)
        struck_rows.append([index + 1 for index in struck])
        hidden.append([[index + 1 for index in found] for found in (marks.hidden_rows, marks.hidden_columns)])
        names.append(about.name)
    return {"sheets": names, "struck": struck_rows, "hidden": hidden}


if __name__ == "__main__":
    given = json.loads(sys.argv[3])
    with suppress(ImportError, ValueError, OSError):  # Windows has no such caps, and a lower one may be set already.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (given["memory"], given["memory"]))
    print(json.dumps(unpack(sys.argv[1], Path(sys.argv[2]), given)))
