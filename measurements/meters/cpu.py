"""Loads Polars with its fast runtime where the processor can run it, and with the compatible one elsewhere.

With both installed, Polars by itself always takes the compatible one.
"""

import os
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import numpy as np

CHOICE = "POLARS_PREFER_PKG"
# What the fast runtime is built for, as Linux names it. A virtual machine may hide any one of them.
FAST_FLAGS = {"avx", "avx2", "fma", "bmi1", "bmi2", "abm", "pclmulqdq", "movbe"}


def runs_fast_runtime() -> bool:
    # NumPy asks the processor itself; under an emulator, /proc/cpuinfo describes the host.
    found = np.show_config(mode="dicts")["SIMD Extensions"]
    if {"AVX2", "X86_V3"} & {*found.get("baseline", ()), *found.get("found", ())}:
        with suppress(OSError):
            return set(Path("/proc/cpuinfo").read_text().split()) >= FAST_FLAGS
    return False


def load_polars() -> None:
    if CHOICE in os.environ or not runs_fast_runtime():
        return
    os.environ[CHOICE] = "32"
    try:
        import_module("polars")
    finally:
        del os.environ[CHOICE]  # A child process chooses for itself.


load_polars()
