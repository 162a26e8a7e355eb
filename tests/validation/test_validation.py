import io
import json
import os
import re
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest
from django.utils import translation
from pypdf import PdfReader

from measurements.methods.registry import METHODS
from measurements.standards.gost_r_53695_2009.calc import formulas
from noiselab.cli import main
from protocols.validation.document import validation_pdf
from protocols.validation.manual import conformance_page
from protocols.validation.report import validate

ROOT = Path(__file__).parents[2]


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())


def test_the_conformance_page_is_up_to_date():
    stored = (ROOT / "docs" / "conformance.md").read_text()
    assert stored == conformance_page(), "Run: noiselab validate --markdown > docs/conformance.md"


@pytest.mark.slow
def test_the_command_needs_no_database_and_leaves_only_its_pdf(tmp_path):
    env = {name: value for name, value in os.environ.items() if name not in ("NOISELAB_DATA", "DJANGO_SETTINGS_MODULE")}
    command = [sys.executable, "-m", "noiselab", "validate", "--json", "--output", "report.pdf"]
    done = subprocess.run(command, cwd=tmp_path, env=env | {"PYTHONPATH": str(ROOT)}, capture_output=True, check=True)
    assert [path.name for path in tmp_path.iterdir()] == ["report.pdf"]
    report = json.loads(done.stdout)
    assert report["passed"] and [method["name"] for method in report["methods"]] == list(METHODS)
    row = next(row for row in report["methods"][0]["rows"] if row["subject"] == "Expanded uncertainty")
    # 2 · √(0.756² + 0.404²) = 1.714
    assert (row["printed"], round(row["computed"], 3), round(row["difference"], 3)) == (1.7, 1.714, 0.014)
    text = text_of((tmp_path / "report.pdf").read_bytes())
    for part in (
        "Проверка пройдена",
        "1,7 1,714 0,014 0,05",
        "пропущена цифра",
        "подпись",
        f"Noiselab {report['version']}",
    ):
        assert part in text


@pytest.mark.parametrize(("fault", "told"), [(1.5, "computed 1.5, not 1.3 ± 0.05"), (float("nan"), "computed —")])
def test_a_wrong_formula_fails(monkeypatch, capsys, fault, told):
    monkeypatch.setattr(formulas, "k1_db", lambda delta: fault)
    assert main(["validate"]) == 1
    assert f"FAILED 8.4, table 1: K1 at ΔL = 6 dBA: {told}" in capsys.readouterr().out
    assert main(["validate", "--json"]) == 1
    output = capsys.readouterr().out
    assert json.loads(output)["failed"] == 2 and "NaN" not in output


def test_the_pdf_of_a_broken_installation_says_so(monkeypatch):
    monkeypatch.setattr(
        "protocols.validation.report.METHODS", {n: METHODS[n] for n in ("gost-r-53695-2009", "plant-survey")}
    )
    monkeypatch.setattr(formulas, "k1_db", lambda delta: 1 / 0)
    monkeypatch.setattr("measurements.standards.plant_survey.calc.formulas.directivity_db", lambda *levels: 99)
    text = text_of(validation_pdf(date(2025, 3, 3))[1])
    assert all(part in text for part in ("Проверка не пройдена", "ZeroDivisionError", "НЕ СОВПАЛО", "03.03.2025"))


def test_an_unwritable_output_is_named(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("protocols.validation.document.render_pdf", str.encode)
    assert main(["validate", "--output", str(tmp_path / "none" / "report.pdf")]) == 2
    assert "report.pdf: No such file" in capsys.readouterr().err


def test_no_english_is_left_in_the_russian_rows():
    with translation.override("ru"):
        rows = [row for section in validate().sections for row in section.rows]
    texts = {text for row in rows for text in (row.clause, row.subject, row.misprint)}
    assert texts and [text for text in texts if re.search("[a-z]{4}|dB", text)] == []
