"""Only a method's own files and the registry may name it, so that adding a method changes nothing else."""

import re
from pathlib import Path

import pytest

from measurements.methods.registry import PACKAGES

ROOT = Path(__file__).parent.parent
SOURCE = ("labs", "measurements", "protocols", "noiselab", "templates", "static")
SUFFIXES = {".py", ".html", ".txt", ".js", ".css", ".json"}
REGISTRY = "measurements/methods/registry.py"
HOMES = (
    "measurements/standards",
    "templates/methods",
    "static/css/methods",
    "static/print/methods",
)


def named(path, text):
    """The lines that name a method, or its package, in a file that is not that method's own."""
    others = [
        word
        for name, package in PACKAGES.items()
        if not re.match(rf"({'|'.join(HOMES)})/{package}[/.]", path)
        for word in (name, package)
    ]
    # A name's beginning picks a method out as well as the whole: `method.startswith("gost-31297")`.
    stems = {re.sub(r"(?<=[0-9])[-_][0-9]+$", "", word) for word in others}
    own = [word for pair in PACKAGES.items() for word in pair if word not in others]
    pattern = re.compile("|".join([*own, f"({'|'.join(stems)})"]))
    return [f"{path}:{number}" for number, line in enumerate(text.splitlines(), 1) if any(pattern.findall(line))]


def test_no_source_names_a_method_that_is_not_its_own():
    files = [
        path.relative_to(ROOT).as_posix()
        for folder in SOURCE
        for path in (ROOT / folder).rglob("*")
        if path.suffix in SUFFIXES and "vendor" not in path.relative_to(ROOT).parts
    ]
    files.remove(REGISTRY)
    assert [place for path in files for place in named(path, (ROOT / path).read_text("utf-8"))] == []


@pytest.mark.parametrize(
    ("path", "line", "caught"),
    [
        ("protocols/snapshot.py", 'if job.method == "plant-survey":', True),
        ("protocols/snapshot.py", 'if job.method.startswith("gost-31297"):', True),
        ("measurements/entry/common/plan.py", "from measurements.standards.gost_r_53695_2009.calc import layout", True),
        ("templates/print/protocol.html", '{% if method == "gost-23337-78" %}', True),
        (
            "measurements/standards/gost_23337_78/sheet/layout.py",
            "import measurements.standards.gost_23337_2014.sheet",
            True,
        ),
        (
            "measurements/standards/gost_23337_78/sheet/layout.py",
            "import measurements.standards.gost_23337_78.calc",
            False,
        ),
        ("static/css/methods/plant_survey.css", ".plant-survey {}", False),
        ("measurements/acoustics/bands.py", "# The measurement range of GOST 23337-2014, 3.12.", False),
    ],
)
def test_the_search_tells_a_branch_from_a_citation(path, line, caught):
    assert bool(named(path, line)) == caught
