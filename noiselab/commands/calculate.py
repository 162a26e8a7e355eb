"""`noiselab calculate CASE.json`."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from measurements.methods.base import CaseError
from measurements.methods.registry import calculate

MAX_BYTES = 64 * 2**20


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        "noiselab calculate", description="Print the result of a case, or of each in a list."
    )
    parser.add_argument("case", help="a JSON file, or - for standard input")
    name = parser.parse_args(argv).case
    try:
        data = _load(name)
        result = [_numbered(i, case) for i, case in enumerate(data)] if isinstance(data, list) else calculate(data)
    except CaseError as error:
        print("\n".join(f"{name}: {path}: {message}" for path, message in error.problems), file=sys.stderr)
        return 2
    except (OSError, ValueError, RecursionError) as error:
        print(f"{name}: cannot be read as JSON: {error}", file=sys.stderr)
        return 2
    print(json.dumps(result, ensure_ascii=False, indent=2, allow_nan=False))
    return 0


def _load(name: str) -> Any:
    with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
        content = file.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise ValueError(f"it is larger than {MAX_BYTES // 2**20} MiB")
    return json.loads(content, object_pairs_hook=_without_repeats)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON parsers keep the last of two equal keys, which would drop a reading unseen."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise CaseError([(key, "is given twice in one object")])
        found[key] = value
    return found


def _numbered(index: int, case: Any) -> dict[str, Any]:
    try:
        return calculate(case)
    except CaseError as error:
        raise CaseError([(f"{index}.{path}", message) for path, message in error.problems]) from None
