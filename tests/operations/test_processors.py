"""Small office servers often have no AVX2."""

import os
import platform
import subprocess
import sys
from pathlib import Path

import pytest

from measurements.meters import cpu
from tests.services import ROOT, program

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="the two runtimes differ only on x86-64")

# Every library with compiled code does some work. Levels of 50 and 60 dB have an energy mean of 57.4.
WORK = """
import io, aiohttp, lxml.etree, numpy, pi_heif, PIL.Image, psycopg, python_calamine, shapely
from measurements import meters, pdf_pages
from measurements.methods.registry import calculate
from protocols.sealing import keys, pades, verify
from tests.versions.pinning import METHODS, pins_of
import polars, weasyprint

log = meters.read(b"Time,LAeq\\n2026-03-25 10:00:00,50\\n2026-03-25 10:00:01,60\\n")
print(round(10 * numpy.log10(numpy.mean(10 ** (log.levels["LAeq"] / 10))), 1))
for name in METHODS:
    calculate(pins_of(name, 1)[0]["case"])
PIL.Image.new("RGB", (64, 64)).resize((9, 9)).save(io.BytesIO(), "JPEG")
pi_heif.read_heif("tests/pdf/data/sideways.heic").to_pillow()
pdf = weasyprint.HTML(string="x").write_pdf()
pdf_pages.drawn(pdf, 1, 200)
pades.seal(pdf, keys.generate_self_signed("x"), reason="x")
"""
RUNTIME = "\nimport sys; print(*[name for name in ('32', 'compat') if f'_polars_runtime_{name}' in sys.modules])"


def printed(*command):
    env = {name: value for name, value in os.environ.items() if not name.startswith("POLARS_")}
    done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.slow
def test_everything_runs_without_avx2():
    emulated = (program("qemu-x86_64"), "-cpu", "IvyBridge", sys.executable)
    assert printed(*emulated, "-c", WORK + RUNTIME) == ["57.4", "compat"]


@pytest.mark.skipif("avx2" not in Path("/proc/cpuinfo").read_text(), reason="this processor has no AVX2")
def test_the_fast_runtime_is_kept_where_it_runs():
    code = "import os, measurements.meters, polars; assert 'POLARS_PREFER_PKG' not in os.environ"
    assert printed(sys.executable, "-c", code + RUNTIME) == ["32"]


@pytest.mark.parametrize("hidden", sorted(cpu.FAST_FLAGS))
def test_one_hidden_flag_rules_out_the_fast_runtime(monkeypatch, hidden):
    monkeypatch.setattr(Path, "read_text", lambda path: "flags : " + " ".join(cpu.FAST_FLAGS - {hidden}))
    assert not cpu.runs_fast_runtime()
