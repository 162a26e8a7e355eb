"""The reference cases kept beside the repository, through the real command."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from measurements.methods.base import value_at

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "examples"
ABSENT = pytest.param(None, marks=pytest.mark.skip(reason="there is no ../shared/examples beside this clone"))


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.json")) or [ABSENT], ids=lambda path: path and path.stem)
def test_example(path):
    example = json.loads(path.read_text(encoding="utf-8"))
    done = subprocess.run(
        [Path(sys.executable).with_name("noiselab"), "calculate", "-"],
        input=json.dumps(example["case"]),
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert {key: value_at(result, key) for key in example["expect"]} == pytest.approx(example["expect"], abs=0.005)
