"""Evidence with any of its values replaced gets a report. NOISELAB_TEST_GARBLED_ROUNDS makes the run longer."""

import json
import random
from unittest.mock import patch

import pytest

from measurements.methods.registry import METHODS
from protocols.sealing import evidence_check
from protocols.sealing.inspection import inspect
from protocols.sealing.report import REPORT_JSON
from tests.meters.test_bad_files import ROUNDS
from tests.sealing.support import evidence_of, render, session
from tests.versions.pinning import pins_of

SCRAPS = (None, True, 0, -1, 1, 2, 0.5, 1e-320, 1e308, 10**400, float("nan"), "", "1", "\ud800", [], [[]], {}, {"": 1})


def places(value):
    for key in list(value) if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


@pytest.fixture(scope="module")
def pdf():
    return render(b"{}")


@pytest.mark.parametrize("method", METHODS)
def test_garbled_evidence_gets_a_report(method, pdf):
    chance = random.Random(method)
    whole = evidence_of(session(pins_of(method, METHODS[method].version)[0]["case"]))
    for _round in range(ROUNDS // 3):
        document = json.loads(whole)
        (own,) = document["sessions"]
        outer = [(holder, key) for holder in (document, own) for key in holder]
        holder, key = chance.choice(chance.choice([outer, list(places(own["case"])), list(places(own["result"]))]))
        holder[key] = chance.choice(SCRAPS)
        if chance.random() < 0.1:
            del holder[key]
        with patch.object(evidence_check, "_unpacked", return_value=json.dumps(document).encode()):
            report = inspect(pdf)
        # The way by which it leaves the checking process, and then the command.
        told = REPORT_JSON.validate_json(REPORT_JSON.dump_json(report)).as_json()
        assert json.dumps(told, allow_nan=False, ensure_ascii=False).encode()
        assert report.numbers_agree or {problem.code for problem in report.problems} > {"no_seal"}, (key, holder)
