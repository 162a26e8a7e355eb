"""Cases with the results that each version of each method gave: `pins/<method>/<version>.jsonl`, one to a line.

They show that a result has not changed, not that it is right: the tests in `tests/methods/` do that.
`python -m tests.versions.pinning [CASES.json ...]` appends the newest version's results for the cases of earlier
versions and for those given. Nothing rewrites a line.
"""

import json
import sys
from pathlib import Path

from measurements.methods.registry import METHODS

FOLDER = Path(__file__).parent / "pins"


def path_of(method, version):
    return FOLDER / method / f"{version}.jsonl"


def pins_of(method, version):
    path = path_of(method, version)
    return [json.loads(line) for line in path.read_text("utf-8").splitlines()] if path.exists() else []


def leaves(value, path=""):
    """Each plain value of a result, by its dotted path."""
    if isinstance(value, dict | list) and value:
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {key: leaf for name, item in items for key, leaf in leaves(item, f"{path}.{name}").items()}
    return {path: repr(value) if isinstance(value, dict | list) else value}


def append(method, cases):
    known = [pin["case"] for pin in pins_of(method.name, method.version)]
    path = path_of(method.name, method.version)
    path.parent.mkdir(exist_ok=True)
    with path.open("a", encoding="utf-8") as file:
        for case in cases:
            if case not in known:
                known.append(case)
                pin = {"case": case, "version": method.version, "result": method.calculate(case)}
                file.write(json.dumps(pin, ensure_ascii=False, separators=(",", ":")) + "\n")


def main():
    given = [case for name in sys.argv[1:] for case in json.loads(Path(name).read_text("utf-8"))]
    for method in METHODS.values():
        earlier = [pin["case"] for version in range(1, method.version) for pin in pins_of(method.name, version)]
        append(method, earlier + [case for case in given if case["method"] == method.name])


if __name__ == "__main__":
    main()
