"""Made-up tables that release 1.0.0 misread or refused, with their right values in `tables/answers.json`."""

import json
from functools import reduce
from pathlib import Path

import pytest

from measurements.meters import read
from noiselab.commands.read import report

FOLDER = Path(__file__).parent / "tables"
ANSWERS = json.loads((FOLDER / "answers.json").read_text("utf-8"))
# Here the figures are read as they stand, and the warning is the answer.
DOUBTED = {"hidden-pascals-in-db-column.csv": "implausible_level", "hidden-bad-first-samples.csv": "outlier_rows"}
WARNED = DOUBTED | {
    "hidden-rows-of-an-old-visit.xlsx": "hidden_rows",
    "hidden-struck-through-row.ods": "struck_cells",
    "marks-below-range.csv": "below_range",
    "groups-points-in-merged-cells.xlsx": "mixed_groups",
}


@pytest.mark.parametrize("name", ANSWERS)
def test_read_rightly(name):
    result, answer = report(read(FOLDER / name)), ANSWERS[name]
    want = {} if name in DOUBTED else answer.get("want", {})
    assert {path: reduce(dict.get, path.split("/"), result) for path in want} == pytest.approx(want, abs=0.05)
    if "groups" in answer:
        assert [(group["name"], group["role"], group["levels"]["LAeq"]) for group in result["groups"]] == [
            (group["name"], group["role"], pytest.approx(group["LAeq"], abs=0.05)) for group in answer["groups"]
        ]
    else:
        assert [group["role"] for group in result["groups"]] == ["reading"]
    assert name not in WARNED or WARNED[name] in [warning["code"] for warning in result["warnings"]]
    assert result["format"] == ("cirrus" if "cirrus" in name else "norsonic" if "nor145" in name else "table")
