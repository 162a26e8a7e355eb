"""`make run` and `make test` in a fresh clone of HEAD, against the same in a fresh clone of release 1.0.0.

`make run` is timed until the log-in page answers, its install included. `make test` is timed after its install.
Each clone first downloads its packages, so that neither meets a colder cache than the other.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.harness import Report
from tests.services import ROOT, Process, clean_environment, request, spare_port

RELEASE = "1d74a722b74651695c05935ce0547f668b552fd1"
# The clones must not import this checkout, nor take the options of a `make bench` above.
INHERITED = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "MAKEFLAGS", "MAKELEVEL", "MFLAGS", "ARGS")
ENVIRONMENT = {name: value for name, value in clean_environment().items() if name not in INHERITED}


def run(*command: object, cwd: Path) -> str:
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed in {cwd.name}:\n{done.stdout[-4000:]}{done.stderr[-4000:]}")
    return done.stdout


def fresh_clone(commit: str, clone: Path) -> Path:
    run("git", "clone", "--quiet", "--no-checkout", ROOT, clone, cwd=ROOT)
    run("git", "checkout", "--quiet", "--detach", commit, cwd=clone)
    with tempfile.TemporaryDirectory() as wheels:
        run(sys.executable, "-m", "pip", "download", "--no-deps", "-d", wheels, "-r", "requirements.txt", cwd=clone)
    return clone


def time_run(clone: Path) -> tuple[float, str]:
    port, began = spare_port(), time.perf_counter()
    with Process(["make", "-C", clone, "run", f"PORT={port}"], "Noiselab is running at", ENVIRONMENT) as server:
        if request(port, request(port, "/").headers["Location"]).status != 200:
            sys.exit(f"The log-in page of {clone.name} does not answer:\n{server.log()}")
        seconds = time.perf_counter() - began
    return seconds, f"{run('du', '-sm', '.venv', cwd=clone).split()[0]} MiB"


def time_test(clone: Path) -> tuple[float, str]:
    run("make", "test", "ARGS=--version", cwd=clone)
    began = time.perf_counter()
    summary = run("make", "--no-print-directory", "test", cwd=clone).splitlines()[-1]
    return time.perf_counter() - began, summary.strip("= ").partition(" in ")[0]


COMMANDS: dict[str, tuple[Callable[[Path], tuple[float, str]], float]] = {
    "run": (time_run, 0.6),
    "test": (time_test, 0.4),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in COMMANDS:
        parser.add_argument(f"--{name}", action="store_true", help=f"measure `make {name}`; with no flag, both")
    chosen = [name for name, given in vars(parser.parse_args()).items() if given] or list(COMMANDS)

    report = Report()
    with tempfile.TemporaryDirectory(prefix="noiselab-commands-") as folder:
        head = run("git", "rev-parse", "HEAD", cwd=ROOT).strip()
        clones = [fresh_clone(head, Path(folder, "head")), fresh_clone(RELEASE, Path(folder, "1.0.0"))]
        for name in chosen:
            measure, target = COMMANDS[name]
            (now_s, now), (then_s, then) = map(measure, clones)
            detail = f"{now_s:.0f} s ({now}); {then_s:.0f} s ({then})"
            report.ratio(f"make {name} ÷ release 1.0.0", now_s / then_s, detail, most=target)
    return report.status


if __name__ == "__main__":
    sys.exit(main())
