"""Does the commonest jobs in Chromium, counts every action, and fails if a job takes longer than its target."""

import argparse
from importlib import import_module
from pathlib import Path

from benchmarks.jobs.stage import staged
from benchmarks.jobs.tally import SECONDS, Tally, seconds

# Set-up comes first, since it needs an installation with no lab.
JOBS = ("setup", "flat", "zone", "repeat")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.jobs", description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"of {', '.join(JOBS)}; default: all")
    parser.add_argument("--steps", action="store_true", help="print every action, with its seconds")
    parser.add_argument("--pictures", type=Path, metavar="FOLDER", help="save each person's last page there")
    asked = parser.parse_args()
    if unknown := set(asked.jobs) - set(JOBS):
        parser.error(f"no such job: {', '.join(sorted(unknown))}")
    missed = False
    with staged() as stage:
        print(f"{'job':<8}{''.join(f'{action:>11}' for action in SECONDS)}{'minutes':>9}{'target':>8}")
        for name in (name for name in JOBS if name in (asked.jobs or JOBS)):
            job, tally = import_module(f"benchmarks.jobs.{name}"), Tally()
            try:
                job.run(stage, tally)
            finally:
                for what, counts in tally.steps if asked.steps else ():
                    print(f"  {seconds(counts):5.2f} s  {what}")
                for number, page in enumerate(stage.pages if asked.pictures else (), 1):
                    page.screenshot(path=asked.pictures / f"{name}-{number}.png", full_page=True)
            stage.clear()
            missed |= (late := tally.minutes > job.TARGET_MIN)
            totals = "".join(f"{tally.total(action):>11}" for action in SECONDS)
            mark = "  MISSED" if late else ""
            print(f"{name:<8}{totals}{tally.minutes:>9.2f}{job.TARGET_MIN:>8.1f}{mark}", flush=True)
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
