"""Every released version keeps its numbers, verdicts and findings."""

import json
from pathlib import Path

import pytest
from django.utils import translation

from measurements.methods.base import CaseError
from measurements.methods.registry import METHODS, calculate
from tests.versions.pinning import leaves, pins_of

VERSIONS = [(name, version) for name, method in METHODS.items() for version in range(1, method.version + 1)]


@pytest.mark.parametrize(("name", "version"), VERSIONS)
def test_a_version_gives_what_it_gave(name, version):
    pins = pins_of(name, version)
    assert pins, "pin this version: python -m tests.versions.pinning"
    for line, pin in enumerate(pins, 1):
        with translation.override("en"):
            result = json.loads(json.dumps(calculate(pin["case"] | {"version": pin["version"]})))
        got, pinned = leaves(result), leaves(pin["result"] | {"version": version})
        assert {path: got.get(path, "missing") for path in pinned} == {
            path: pytest.approx(value, rel=1e-9, abs=1e-9) if isinstance(value, float) else value
            for path, value in pinned.items()
        }, f"line {line}"
        # A result may gain keys, but no finding.
        assert len(result["findings"]) == len(pin["result"]["findings"]), f"line {line}"


@pytest.mark.parametrize("name", METHODS)
def test_a_case_without_a_version_gets_the_newest(name):
    case, newest = pins_of(name, 1)[0]["case"], METHODS[name].version
    assert calculate(case) == calculate(case | {"version": newest})
    assert calculate(case)["version"] == newest


@pytest.mark.parametrize("version", [0, -1, 1.5, "1", True, 999])
def test_a_version_that_there_is_not_is_named(version):
    with pytest.raises(CaseError) as error:
        calculate(pins_of("plant-survey", 1)[0]["case"] | {"version": version})
    assert [path for path, _message in error.value.problems] == ["version"]


@pytest.mark.parametrize("name", METHODS)
def test_a_methods_pages_name_each_of_its_findings(name):
    folder = Path(__file__).parents[2] / "docs/methods"
    pages = "".join((folder / f"{page}.md").read_text("utf-8") for page in (name, "shared-checks"))
    codes = {item["code"] for pin in pins_of(name, METHODS[name].version) for item in pin["result"]["findings"]}
    assert {code for code in codes if f"`{code}`" not in pages} == set()
