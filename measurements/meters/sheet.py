"""A delimited text of any length: its top as rows of cells, and the rest as blocks of columns."""

import codecs
import csv
import io
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property
from itertools import islice
from typing import BinaryIO

import numpy as np
import polars as pl

from measurements.meters import limits
from measurements.meters.cells import clean
from measurements.meters.decoding import SPACES, check_is_text, encoding_of, separator_of

HEAD_ROWS = 400
BLOCK_BYTES = 3 * 2**20
_SAMPLE_BYTES = 2**16
_LINES_IN_A_CELL = 30
# In a table set out with spaces, a unit or a weighting belongs to the word before it.
_BETWEEN_WORDS = re.compile(r"(?i)(?<![,\s])\s+(?!\s|[(\[]|(?:[kк]?(?:hz|гц)|(?:db|дб)\w?|[aаczс]|[ap]m)\b)")
_DATE_AND_CLOCK = re.compile(r"\d[\d./-]+ \d\d?:[\d:.,]+")
_TWO_NAMES = re.compile(r"(?i)\b(date|дата)\s{2,}(time|время)\b")

Row = list[str]


class Sheet:
    def __init__(
        self, file: BinaryIO, name: str = "", encoding: str | None = None, separator: str | None = None
    ) -> None:
        self.file, self.name = file, name
        self.size = file.seek(0, io.SEEK_END)
        file.seek(0)
        sample = file.read(_SAMPLE_BYTES)
        if sample.isascii() and self.size > _SAMPLE_BYTES:
            file.seek(max(_SAMPLE_BYTES, self.size - _SAMPLE_BYTES))
            sample += file.read()
        self.encoding = codecs.lookup(encoding or encoding_of(sample)).name
        text = sample.decode(self.encoding, "replace")
        if not name:
            check_is_text(text)
        self._old_mac = "\r" in text and "\n" not in text
        lines = list(islice(self._lines(), HEAD_ROWS))
        self.separator = separator or separator_of(lines)
        spaced = [re.split(r"\s{2,}", line.strip()) for line in lines[-3:] if line.strip()]
        self._wide_spaces = self.separator == SPACES and all(
            len(row) > 1 and not any(re.fullmatch(r"[-\d.,: ]+ [-\d.,]+", cell) for cell in row) for row in spaced
        )
        if self._wide_spaces and any(_DATE_AND_CLOCK.fullmatch(cell) for row in spaced for cell in row):
            self._wide_spaces = not any(_TWO_NAMES.search(line) for line in lines)
        # What a workbook shows beyond its text, by numbers counted from 1.
        self.struck_rows: list[int] = []
        self.hidden_rows: frozenset[int] = frozenset()
        self.hidden_columns: frozenset[int] = frozenset()
        self.head: list[Row] = []
        self._line_of_row = [0]
        for row, used in islice(self._records(self._lines()), HEAD_ROWS + 1):
            limits.check("columns", len(row), limits.MAX_COLUMNS)
            self.head.append([clean(cell) for cell in row])
            self._line_of_row.append(self._line_of_row[-1] + used)
        self.is_short = len(self.head) <= HEAD_ROWS

    @classmethod
    def of_rows(cls, rows: Iterable[Sequence[str]], name: str = "") -> "Sheet":
        text = io.StringIO()
        csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
        return cls(io.BytesIO(text.getvalue().encode() or b"\n"), name or " ", "utf-8", "\t")

    def rows(self) -> Iterator[Row]:
        return (row for row, _used in self._records(self._lines()))

    @cached_property
    def line_count(self) -> int:
        count = 0
        for block in self._blocks():
            count += _newlines(block)
            limits.check("rows", count, limits.MAX_ROWS)
        return count

    def last_line_is_cut(self) -> bool:
        """Whether the file stops in the middle of a row: no line end, and too few cells or half a number."""
        self.file.seek(max(0, self.size - _SAMPLE_BYTES) // 4 * 4)
        lines = self.file.read().decode(self.encoding, "replace").split("\n")
        if len(lines) < 3 or not lines[-1]:
            return False
        *above, last = (line.rpartition(self.separator)[2].strip() for line in lines[-6:])
        in_tenths = len(above) > 2 and all(re.fullmatch(r"\d{2,3}[.,]\d+", text) for text in above[1:])
        if in_tenths and re.fullmatch(r"\d|\d+[.,]", last):
            return True
        return lines[-1].count(self.separator) < lines[-2].count(self.separator)

    def frames(
        self, first: int, width: int, texts: Sequence[int], numbers: Sequence[int], decimal_comma: bool
    ) -> Iterator[pl.DataFrame]:
        """Every row from index `first`, with columns named by index.

        A block's `numbers` are floats where all of them are plain numbers, and otherwise text like the rest.
        """
        wanted = sorted({*texts, *numbers})
        header = self.separator.join(map(str, range(width))).encode() + b"\n"
        floats = dict.fromkeys(map(str, numbers), pl.Float32)
        failures = 0

        def parse(block: bytes, try_floats: bool) -> pl.DataFrame:
            for types in () if self.separator == SPACES else (floats, {}) if try_floats else ({},):
                if (frame := self._parsed(header + block, wanted, types, decimal_comma)) is not None:
                    return frame
            rows = [row for row, _used in self._records(iter(block.decode("utf-8", "replace").split("\n")[:-1]))]
            columns = {str(i): [row[i] if i < len(row) else None for row in rows] for i in wanted}
            return pl.DataFrame(columns, schema=dict.fromkeys(columns, pl.String))

        # Two blocks are parsed while the next is read and the last is stored.
        with ThreadPoolExecutor(2) as pool:
            pending: deque[Future[pl.DataFrame]] = deque()
            for block in self._blocks_from(self._line_of_row[first]):
                pending.append(pool.submit(parse, block, failures < 3))
                if len(pending) > 2:
                    frame = pending.popleft().result()
                    failures = 0 if pl.Float32 in frame.dtypes else failures + 1
                    yield frame
            yield from (future.result() for future in pending)

    def _blocks_from(self, line: int) -> Iterator[bytes]:
        for block in self._blocks():
            if line:
                *dropped, block = block.split(b"\n", line)
                line -= len(dropped)
            if block:
                yield block

    def _parsed(self, text: bytes, wanted: list[int], types: dict, decimal_comma: bool) -> pl.DataFrame | None:
        quoted = b'"' in text
        if quoted and (text.count(b'"') % 2 or f'{self.separator} "'.encode() in text):
            return None
        try:
            frame = pl.read_csv(
                text,
                columns=[str(i) for i in wanted],
                separator=self.separator,
                quote_char='"' if quoted else None,
                schema_overrides=types,
                infer_schema=False,
                decimal_comma=decimal_comma,
                truncate_ragged_lines=True,
                encoding="utf8" if text.isascii() else "utf8-lossy",
            )
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
            return None
        # A stray quote joins lines, which would lose rows unseen.
        return frame if frame.height == _newlines(text) - 1 else None

    def _blocks(self, size: int | None = None) -> Iterator[bytes]:
        """UTF-8, in whole lines that end with a line feed."""
        decoder = codecs.getincrementaldecoder(self.encoding)("replace")
        ascii_is_itself = self.encoding.startswith(("cp125", "cp866", "koi8"))
        position, rest = 0, b""
        while position < self.size:
            self.file.seek(position)
            data = self.file.read(size or BLOCK_BYTES)
            if not data:
                break
            read = len(data)
            if self.encoding != "utf-8" and not (ascii_is_itself and data.isascii()):
                data = decoder.decode(data).encode("utf-8", "replace")
            if not position:
                data = data.removeprefix(codecs.BOM_UTF8)
            position += read
            if self._old_mac:
                data = data.replace(b"\r", b"\n")
            cut = data.rfind(b"\n") + 1
            if cut:
                yield b"".join((rest, memoryview(data)[:cut]))
                rest = b""
            rest += data[cut:]
            limits.check("line", len(rest), limits.MAX_LINE_BYTES)
        if rest:
            yield rest + b"\n"

    def _lines(self) -> Iterator[str]:
        for block in self._blocks(_SAMPLE_BYTES):
            yield from block.decode("utf-8", "replace").split("\n")[:-1]

    def _records(self, lines: Iterator[str]) -> Iterator[tuple[Row, int]]:
        """Each row, and how many lines it took. A quote that never closes is an ordinary character."""
        ahead: list[str] = []
        while (line := ahead.pop(0) if ahead else next(lines, None)) is not None:
            line = line.rstrip("\r")
            if self.separator == SPACES:
                words = re.split(r"\s{2,}", line.strip()) if self._wide_spaces else _BETWEEN_WORDS.split(line.strip())
                yield [word.strip('"') for word in words], 1
            elif '"' not in line:
                yield line.split(self.separator), 1
            else:
                ahead += islice(lines, _LINES_IN_A_CELL - len(ahead))
                row, used = self._quoted([line, *ahead])
                del ahead[: used - 1]
                yield row, used

    def _quoted(self, lines: list[str]) -> tuple[Row, int]:
        reader = csv.reader(
            (line.rstrip("\r ") + "\n" for line in lines), delimiter=self.separator, skipinitialspace=True, strict=True
        )
        try:
            return next(reader), reader.line_num
        except csv.Error:
            return [re.sub(r'^\s*"(.*)"\s*$', r"\1", cell) for cell in lines[0].split(self.separator)], 1


def _newlines(text: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))


def cell(row: Sequence[str], index: int) -> str:
    return row[index] if index < len(row) else ""
