import json
from pathlib import Path

import pytest

from measurements import i18n
from measurements.methods.registry import calculate
from protocols.sealing.comparison import differences
from tests.sealing.support import CASE

EXAMPLES = sorted((Path(__file__).resolve().parents[3] / "shared" / "examples").glob("*.json"))


@pytest.mark.parametrize("path", [None, *EXAMPLES], ids=lambda path: path.stem if path else "own case")
def test_a_result_made_in_another_language_agrees(path, monkeypatch):
    case = json.loads(path.read_text())["case"] if path else CASE
    computed = calculate(case)
    monkeypatch.setattr(i18n, "_translate", lambda message: f"ру {message}")
    monkeypatch.setattr(i18n, "_language", lambda: "ru")
    assert list(differences(calculate(case), computed)) == []
