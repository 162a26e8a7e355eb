"""requirements.txt pins what the product needs and nothing else."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions, requires

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.services import ROOT

CONFIG = tomllib.loads((ROOT / "pyproject.toml").read_text())
PRODUCT = CONFIG["project"]["dependencies"]


def applies(requirement, extra=""):
    return not requirement.marker or requirement.marker.evaluate({"extra": extra})


def needed_by(lines):
    seen, queue = set(), list(map(Requirement, lines))
    while queue:
        wanted = queue.pop()
        name = canonicalize_name(wanted.name)
        for extra in ("", *wanted.extras):
            if (name, extra) not in seen:
                seen.add((name, extra))
                queue += [each for each in map(Requirement, requires(name) or ()) if applies(each, extra)]
    return {name for name, _extra in seen}


def pinned(file):
    pins = [Requirement(line) for line in (ROOT / file).read_text().splitlines() if "==" in line]
    return {canonicalize_name(pin.name) for pin in pins if applies(pin)}


def test_the_pins_are_what_the_product_and_the_tests_need():
    product = needed_by(PRODUCT)
    assert pinned("requirements.txt") == product
    assert pinned("requirements-test.txt") == needed_by(CONFIG["project"]["optional-dependencies"]["test"]) - product


def test_the_product_imports_nothing_that_make_run_leaves_out():
    own, imported = CONFIG["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"], set()
    for path in (path for package in own for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    sources, product = packages_distributions(), pinned("requirements.txt")
    foreign = imported - {*own, *sys.stdlib_module_names}
    assert {name for name in foreign if product.isdisjoint(map(canonicalize_name, sources.get(name, ())))} == set()


def test_the_image_is_given_the_product_and_its_system_libraries():
    dockerfile = (ROOT / "Dockerfile").read_text()
    assert re.findall(r"requirements\S*\.txt", dockerfile) == ["requirements.txt"]
    let_in = set(re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    assert {*CONFIG["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"], "requirements.txt"} <= let_in
    documented = re.findall(r"apt-get install ([^`\n]+)", (ROOT / "docs/operations.md").read_text())
    assert documented and set(" ".join(documented).split()) <= set(dockerfile.split())
