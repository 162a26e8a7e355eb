"""Opens a text file or a workbook as sheets, telling them apart by content."""

import io
import json
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

from measurements.i18n import gettext as _
from measurements.meters import limits
from measurements.meters.errors import MeterError
from measurements.meters.options import Options
from measurements.meters.sheet import Sheet

Source = str | os.PathLike[str] | bytes

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@contextmanager
def open_sheets(source: Source, options: Options, small: bool = False) -> Iterator[list[Sheet]]:
    with ExitStack() as stack:
        try:
            file: BinaryIO = io.BytesIO(source) if isinstance(source, bytes) else Path(source).open("rb")  # noqa: SIM115
            stack.enter_context(file)
            size = file.seek(0, io.SEEK_END)
        except OSError as error:
            raise MeterError(_("The file cannot be opened: %(cause)s.") % {"cause": error.strerror or error}) from error
        limits.check("bytes", size, limits.MAX_LIST_BYTES if small else limits.MAX_FILE_BYTES)
        file.seek(0)
        magic = file.read(4)
        if magic == _ZIP:
            limits.check(
                "unpacked", _unpacked_size(file), 10 * limits.MAX_LIST_BYTES if small else limits.MAX_UNPACKED_BYTES
            )
        try:
            if magic in {_ZIP, _OLE}:
                yield _workbook(source, stack, drop_struck=not small)
            else:
                yield [Sheet(file, encoding=options.encoding, separator=options.separator)]
        except UnicodeError as error:
            raise MeterError(_("The text is not in the chosen encoding.")) from error


def _damaged() -> MeterError:
    return MeterError(_("This is not an XLSX, XLS or ODS workbook, or it is damaged, or its sheets are too large."))


def _unpacked_size(file: BinaryIO) -> int:
    import zipfile

    try:
        with zipfile.ZipFile(file) as archive:
            if "word/document.xml" in archive.namelist():
                raise MeterError(_("This is a Word document. Copy its table into a workbook, or paste it."))
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
        raise _damaged() from error


def _workbook(source: Source, stack: ExitStack, drop_struck: bool) -> list[Sheet]:
    import subprocess
    import tempfile

    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="noiselab-reading-")))
    if isinstance(source, bytes):
        (folder / "workbook").write_bytes(source)
        source = folder / "workbook"
    caps = {
        "rows": limits.MAX_ROWS,
        "columns": limits.MAX_COLUMNS,
        "sheets": limits.MAX_SHEETS,
        "cells": limits.MAX_WORKBOOK_CELLS,
        "memory": limits.MAX_WORKBOOK_MEMORY_BYTES,
        "strike": int(drop_struck),
    }
    command = [sys.executable, "-P", str(Path(__file__).with_name("unpack.py")), source, folder, json.dumps(caps)]
    try:
        done = subprocess.run(command, capture_output=True, check=True, timeout=limits.MAX_WORKBOOK_SECONDS)
    except subprocess.SubprocessError as error:
        raise _damaged() from error
    result = json.loads(done.stdout)
    if result.get("refused") == "password":
        raise MeterError(_("The workbook is protected by a password. Save a copy without one."))
    if "refused" in result:
        raise limits.refusal(result["refused"], caps[result["refused"]])
    if not result["sheets"]:
        raise MeterError(_("The file is empty."))
    sheets = [
        Sheet(stack.enter_context((folder / str(index)).open("rb")), name or " ", "utf-8", "\t")
        for index, name in enumerate(result["sheets"])
    ]
    for sheet, rows, hidden in zip(sheets, result["struck"], result["hidden"], strict=True):
        sheet.struck_rows = rows
        sheet.hidden_rows, sheet.hidden_columns = map(frozenset, hidden)
    return sheets
