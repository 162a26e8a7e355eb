"""A script that writes a workbook's visible sheets as tab-separated text, and prints their names as JSON.

It runs as a process of its own under a memory cap, because the workbook library allocates a sheet's whole rectangle
and aborts when it cannot: one cell in a far corner, or a damaged file, would end the server.
"""

import csv
import json
import sys
import zipfile
from contextlib import suppress
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any
from xml.etree import ElementTree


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


def struck_cells(source: str, name: str) -> dict[int, set[int]]:
    """The columns of an XLSX sheet's filled cells in strike-through type, by row; both count from 0."""
    found: dict[int, set[int]] = {}
    # Other kinds of workbook have none of these parts.
    with suppress(zipfile.BadZipFile, KeyError, StopIteration), zipfile.ZipFile(source) as archive:
        styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
        fonts = {
            str(index)
            for index, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
            if any(mark.get("val") not in {"0", "false"} for mark in font.iterfind("{*}strike"))
        }
        struck = {str(i) for i, xf in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if xf.get("fontId") in fonts}
        if not struck:
            return found
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
        link = next(v for sheet in sheets if sheet.get("name") == name for k, v in sheet.items() if k.endswith("}id"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = next(item.attrib["Target"] for item in links if item.get("Id") == link)
        for _event, row in ElementTree.iterparse(archive.open(target[1:] if target[0] == "/" else f"xl/{target}")):
            if row.tag.endswith("}row"):
                for cell in (cell for cell in row if cell.get("s") in struck and len(cell)):
                    letters = cell.attrib["r"].rstrip("0123456789")
                    column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))
                    found.setdefault(int(cell.attrib["r"][len(letters) :]) - 1, set()).add(column - 1)
                row.clear()
    return found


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
        struck = struck_cells(source, about.name) if limits.get("strike") else {}
        with (folder / str(len(names))).open("w", encoding="utf-8", errors="replace", newline="") as text:
            writer = csv.writer(text, delimiter="\t", lineterminator="\n")
            for index, row in enumerate(sheet.iter_rows()):
                texts = [""] * (width - len(row)) + [as_text(value) for value in row]
                if index in struck:
                    texts = ["" if column in struck[index] else value for column, value in enumerate(texts)]
                writer.writerow(texts)
        struck_rows.append([index + 1 for index in struck])
        names.append(about.name)
    return {"sheets": names, "struck": struck_rows}


if __name__ == "__main__":
    given = json.loads(sys.argv[3])
    with suppress(ImportError, ValueError, OSError):  # Windows has no such caps, and a lower one may be set already.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (given["memory"], given["memory"]))
    print(json.dumps(unpack(sys.argv[1], Path(sys.argv[2]), given)))
