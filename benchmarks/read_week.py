"""`noiselab read` against pandas on one-second rows with 27 bands, as whole processes.

    python -m benchmarks.read_week [--repeats N]

Needs pandas (the `dev` extra) and a Unix. Exits 1 if a target is missed.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import Report

# Another process writes the files: a child's peak memory starts from its parent's.
WRITE = """
import sys, numpy as np, polars as pl
from measurements.acoustics.bands import THIRDS
rows, chance = int(sys.argv[2]) * 86400, np.random.default_rng(1)
columns = {"Time": np.datetime64("2026-03-02", "ms") + np.arange(rows) * 1000}
for name in ("LAeq", "LASmax", *(band.replace(".", ",") + " Hz" for band in THIRDS)):
    columns[name] = chance.normal(50, 6, rows).round(1)
pl.DataFrame(columns).write_csv(sys.argv[1], separator=";", decimal_comma=True, datetime_format="%d.%m.%Y %H:%M:%S")
"""
PANDAS = """
import json, sys, numpy as np, pandas as pd
table = pd.read_csv(sys.argv[1], sep=";", decimal=",")
times = pd.to_datetime(table.pop("Time"), format="%d.%m.%Y %H:%M:%S")
levels = {name: 10 * np.log10(np.mean(10 ** (table[name].to_numpy() / 10))) for name in table}
print(json.dumps({"rows": len(times), "levels": {name.removesuffix(" Hz"): level for name, level in levels.items()}}))
"""
# Start-up would hide any growth, so this leaves it out.
GROWTH = """
import json, sys, time, timeit
from measurements.meters import read
from noiselab.commands.read import report
seconds = [timeit.repeat(lambda: report(read(p)), timer=time.process_time, number=1, repeat=3) for p in sys.argv[1:]]
print(json.dumps({"cpu_s": list(map(min, seconds))}))
"""


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float
    peak_mib: float


def run(*arguments: str) -> tuple[Cost, dict]:
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE) as process:
        output = process.stdout.read() if process.stdout else b""
        _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{arguments[:2]} failed")
    peak_mib = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(time.perf_counter() - began, usage.ru_utime + usage.ru_stime, peak_mib), json.loads(output)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    with tempfile.TemporaryDirectory() as folder:
        files = {days: Path(folder, f"{days}.csv") for days in (1, 7, 10)}
        for days, path in files.items():
            subprocess.run([sys.executable, "-c", WRITE, path, str(days)], check=True)
        print(
            f"The week's file: {files[7].stat().st_size / 1e6:.0f} MB. Medians of {repeats}, on {os.cpu_count()} cores."
        )
        commands = {f"noiselab, {days} d": ("-m", "noiselab", "read", str(path)) for days, path in files.items()}
        commands["pandas, 7 d"] = ("-c", PANDAS, str(files[7]))
        rounds = [{name: run(*command) for name, command in commands.items()} for _round in range(repeats)]
        one, ten = run("-c", GROWTH, str(files[1]), str(files[10]))[1]["cpu_s"]
    ours, theirs = rounds[0]["noiselab, 7 d"][1], rounds[0]["pandas, 7 d"][1]
    if ours["rows"] != theirs["rows"] or any(
        abs(ours["levels"][n] - theirs["levels"][n]) > 0.001 for n in ("LAeq", "1000")
    ):
        sys.exit("The two readers disagree.")
    costs = {name: Cost(*map(statistics.median, zip(*(r[name][0] for r in rounds), strict=True))) for name in commands}
    for name, cost in costs.items():
        print(f"{name:<15} {cost.wall_s:6.2f} s {cost.cpu_s:6.2f} s CPU {cost.peak_mib:6.0f} MiB")
    wall, cpu, memory = (a / b for a, b in zip(costs["noiselab, 7 d"], costs["pandas, 7 d"], strict=True))
    growth = ten / 10 / one
    report = Report()
    report.ratio("A week's time ÷ that of pandas", wall, f"CPU time {cpu:.2f}", most=0.5)
    report.ratio("A week's memory ÷ that of pandas", memory, "", most=1)
    report.ratio("CPU per day, ten days ÷ one", growth, "without start-up; 1 is linear", most=1.5)
    return report.status


if __name__ == "__main__":
    sys.exit(main())
