"""The standards' examples and hand-calculated cases, through the real command."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from measurements.methods.base import value_at

EXAMPLES = {path.stem: json.loads(path.read_text("utf-8")) for path in Path(__file__).parent.glob("examples/*.json")}


@pytest.fixture(scope="module")
def results():
    done = subprocess.run(
        [Path(sys.executable).with_name("noiselab"), "calculate", "-"],
        input=json.dumps([example["case"] for example in EXAMPLES.values()]),
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return dict(zip(EXAMPLES, json.loads(done.stdout), strict=True))


@pytest.mark.parametrize("name", sorted(EXAMPLES))
def test_example(name, results):
    expected = EXAMPLES[name]["expect"]
    assert {key: value_at(results[name], key) for key in expected} == pytest.approx(expected, abs=0.005)
