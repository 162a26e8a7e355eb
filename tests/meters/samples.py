"""Made-up files. Most alternate 50 and 60 dB, whose energy mean is 10 lg((10^5 + 10^6) / 2) = 57.40."""

import io
import struct
import zipfile
from datetime import datetime, time
from pathlib import Path

import xlsxwriter

FILES = Path(__file__).parent / "files"
MEAN = 57.4036
# 90 s at 50 dB and 10 s at 60 dB: 10 lg(0.9 × 10^5 + 0.1 × 10^6).
WEIGHTED = 52.7875


def text(lines, encoding="utf-8"):
    return (lines.replace("¶", "\n") + "\n").encode(encoding)


def codes(log):
    return {notice.code: notice.rows for notice in log.warnings}


def xlsx(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        styles = {
            datetime: book.add_format({"num_format": "dd.mm.yyyy hh:mm:ss"}),
            time: book.add_format({"num_format": "hh:mm:ss"}),
        }
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name.replace("_", " "))
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    sheet.write(r, c, value, styles.get(type(value)))
    return file.getvalue()


def workbook(rows, hidden=(), struck=(), hidden_columns=()):
    """One XLSX sheet. Rows and columns count from 0."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet, strike = book.add_worksheet(), book.add_format({"font_strikeout": True})
        for index, row in enumerate(rows):
            sheet.set_row(index, options={"hidden": index in hidden})
            sheet.write_row(index, 0, row, strike if index in struck else None)
        for index in hidden_columns:
            sheet.set_column(index, index, options={"hidden": True})
    return file.getvalue()


def ods(rows):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            '<office:document-content><office:body><office:spreadsheet><table:table table:name="Data">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def xls(rows):
    """The least BIFF8 workbook, in a compound file of one stream."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def begin(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def entry(name, kind, child, start, size):
        fields = (name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, -1, -1, child, start, size)
        return struct.pack("<64sHBBiii36xiQ", *fields)

    sheet = b"".join(
        record(0x204, struct.pack("<4HB", r, c, 0, len(value), 1) + value.encode("utf-16-le"))
        if isinstance(value, str)
        else record(0x203, struct.pack("<3Hd", r, c, 0, value))
        for r, row in enumerate(rows)
        for c, value in enumerate(row)
    )
    stream = begin(5) + record(0x85, struct.pack("<IHBB4s", 40, 0, 4, 0, b"Data")) + record(0xA)
    stream = (stream + begin(16) + sheet + record(0xA)).ljust(4096, b"\0")
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x10i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    sectors = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    return header.ljust(512, b"\xff") + sectors.ljust(512, b"\xff") + directory.ljust(512, b"\0") + stream


def svantek_logger():
    return xlsx(
        Sheet1=[
            ["L1 : Logger results, logger step = 90 s"],
            ["", "", "P1 (A, Fast)", "P1 (A, Lin)", "P1 (A, Lin)"],
            ["", "", "LAFmax (TH) [dB]", "LAeq (TH) [dB]", "LAeq Histogram (SR) [dB]"],
            ["No.", "Date & time", "", "", "L90"],
            [1, "02/03/2026 10:01:30", 55.5, 50, 45.5],
            [2, "02/03/2026 10:01:40", 66.5, 60, ""],
        ]
    )


def ld831(weighting="Z", **more):
    start = datetime(2026, 3, 2, 10)
    return xlsx(
        Summary=[
            ["Summary"],
            ["File Name on Meter", "831_Data.001"],
            ["Serial Number", 1234],
            ["Model", "Model 831"],
            ["Start", start],
            ["Run Time", time(0, 0, 2)],
            ["OBA Frequency Weighting", f"{weighting} Weighting"],
            ["LAeq", 57.4, "dB"],
            ["LASmax", start, 61.5, "dB"],
            ["LCeq - LAeq", 3.5, "dB"],
            ["", "A", "", "C", "", "Z"],
            ["LF(max)", 63.5, "2026/03/02 10:00:01", 70.5, "", 80.5],
            ["LI(max)", -99.94, "", -99.94, "", -99.94],
        ],
        OBA=[
            ["1/1 Octave"],
            ["Frequency (Hz)", "500", "1000"],
            ["Overall 1/1 Spectra", 41.5, 42.5],
            ["Max 1/1 Spectra", 51, 52],
        ],
        **more,
    )
