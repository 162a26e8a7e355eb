"""The commands of `noiselab` that are not Django management commands."""

import os
import sys
from argparse import ArgumentTypeError
from collections.abc import Callable


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and lowest <= int(text) <= highest):
            raise ArgumentTypeError(f"must be a whole number from {lowest} to {highest}")
        return int(text)

    return parse


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def report_faults(faults: list[str]) -> None:
    """Name the stored files that a backup lacks."""
    for fault in faults:
        print(f"noiselab: the stored file {fault}; keep an earlier backup that has it.", file=sys.stderr)
