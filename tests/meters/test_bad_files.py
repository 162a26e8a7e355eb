"""Garbled files give a log or a MeterError, and files past a limit are refused."""

import io
import json
import os
import random
import subprocess
import sys
import zipfile
from contextlib import suppress

import pytest
import xlsxwriter

from measurements.meters import MeterError, analysis, cell_rows, limits, outline, read
from noiselab.commands.read import main, report
from tests.meters.hand_kept import sample
from tests.meters.samples import FILES, ld831, ods, text, xls, xlsx

ROUNDS = int(os.environ.get("NOISELAB_TEST_GARBLED_ROUNDS", "30"))
SCRAPS = [
    b"",
    b"\n",
    b"\r",
    b";",
    b",",
    b"\t",
    b" ",
    b'"',
    b"\0",
    b"\xff",
    b"-",
    b":",
    b"9" * 30,
    b"1e99",
    b"nan",
    b"0",
    b"#",
]
ROWS = [["Time", "LAeq"], ["10:00", 50], ["10:01", 60]]


def garbled(content, chance):
    for _change in range(chance.randint(1, 4)):
        at = chance.randrange(len(content) + 1)
        lines = content.split(b"\n")
        lines.insert(chance.randrange(len(lines)), chance.choice(lines))
        del lines[chance.randrange(len(lines))]
        scrap = chance.choice([*SCRAPS, chance.randbytes(3)])
        edited = content[:at] + scrap + content[at + chance.choice([0, 1, 1, 9]) :]
        content = chance.choice([content[:at], b"\n".join(lines), edited, edited, edited])
    return content


def check(content, mapping=None):
    with suppress(MeterError):
        cell_rows(content)
    with suppress(MeterError):
        outline(content, mapping=mapping)
    with suppress(MeterError):
        log = read(content, mapping=mapping)
        json.dumps(report(log), allow_nan=False)
        assert len(log) and (log.duration_s > 0).all()
        assert (log.start_s[1:] >= log.start_s[:-1]).all()
        assert all(-90 <= level <= 160 for level in analysis.summary(log).levels.values())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", sorted(path.name for path in FILES.iterdir()))
def test_garbled_text(name):
    chance = random.Random(name)
    for _round in range(ROUNDS):
        check(garbled((FILES / name).read_bytes(), chance))


def test_a_figure_too_long_for_a_float():
    check(f"{'9' * 400}\t51,2\t84,4\t56,1".encode(), {"separator": "\t"})


def test_the_command_prints_to_an_output_with_no_cyrillic(tmp_path, monkeypatch):
    (path := tmp_path / "table.csv").write_bytes(text("Место;LAeq¶Кухня;45,2"))
    monkeypatch.setattr(sys, "stdout", output := io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main([str(path)]) == 0
    output.seek(0)
    assert json.load(output)["groups"][0]["name"] == "Кухня"


@pytest.mark.filterwarnings("error")
def test_garbled_hand_kept_tables():
    chance = random.Random(1)
    for seed in range(ROUNDS):
        check(garbled(sample(seed).content, chance))


@pytest.mark.parametrize(
    ("lines", "mapping"),
    [("1;;3;4", None), ("№;Lэкв¶1;45-47", None), ("Уровень звука;;¶inf;Место;Lэкв¶52,8;Кухня;45,2", {"first_row": 2})],
)
def test_what_once_crashed(lines, mapping):
    assert outline(text(lines), mapping=mapping).cells
    check(text(lines), mapping)


@pytest.mark.parametrize("workbook", [ld831, lambda: xls(ROWS), lambda: ods(ROWS)])
def test_garbled_workbooks(workbook):
    chance, content = random.Random(1), workbook()
    for _round in range(ROUNDS // 8):
        check(garbled(content, chance))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf\n", "no rows|empty"),
        (b"%PDF-1.7\n", "neither"),
        (bytes(range(256)), "neither"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"Time;LAeq\n", "no rows"),
        (b"1;" * 5000, "4096 columns"),
        (b"Run 1;" * 501 + b"\n" + b"50.5;" * 501 + b"\n", "500 columns"),
        (b"1" * 2**21, "1 MiB"),
        (b"LAeq\n" + b"5\n" * 10_000_001, "10000000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_cause_is_named(content, cause):
    with pytest.raises(MeterError, match=cause):
        read(content)


@pytest.mark.parametrize(
    "limit", ["MAX_LEVELS", "MAX_UNPACKED_BYTES", "MAX_WORKBOOK_CELLS", "MAX_SHEETS", "MAX_COLUMNS"]
)
def test_workbook_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(MeterError, match="limit"):
        read(xlsx(Data=ROWS, Notes=[["Made up"]]))


def test_a_list_is_small():
    with pytest.raises(MeterError, match="20000 rows"):
        cell_rows(text("a;b¶" * 20_001))


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory with Linux's RLIMIT_DATA")
@pytest.mark.parametrize("kind", ["file", "far cell", "packed"])
def test_huge_files_are_refused_under_a_memory_cap(tmp_path, kind):
    path = tmp_path / "huge"
    if kind == "file":
        with path.open("wb") as file:
            file.truncate(limits.MAX_FILE_BYTES + 1)
    elif kind == "far cell":
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            sheet.write("A1", "LAeq")
            sheet.write("XFD1048576", 50)
    else:
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("xl/workbook.xml", "")
            archive.infolist()[0].file_size = limits.MAX_UNPACKED_BYTES + 1
        path.write_bytes(file.getvalue())
    capped = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_DATA, (2**30,) * 2); from noiselab.cli import main"
    )
    done = subprocess.run(
        [sys.executable, "-c", f"{capped}; sys.exit(main())", "read", path], capture_output=True, text=True
    )
    assert done.returncode == 2
    assert "limit" in done.stderr or "too large" in done.stderr
