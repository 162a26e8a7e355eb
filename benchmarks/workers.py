"""Real Celery workers on PostgreSQL and Redis: the memory of one over many protocols, then two against one."""

import gc
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from multiprocessing.pool import Pool
from typing import Any

import psutil

from benchmarks.harness import Report, installed, options

POLL_S = 0.2
# A new worker's first protocols are not counted.
WARM_UP = 4


def issue_all(protocols: Sequence[Any], watch: Callable[[], object] = lambda: None) -> float:
    """Queue them and wait. Returns protocols a second, and calls `watch` as each is issued."""
    from protocols import tasks
    from protocols.models import Protocol

    waiting = Protocol.objects.filter(pk__in=[protocol.pk for protocol in protocols], state="approved")
    left, began = len(protocols), time.perf_counter()
    for protocol in protocols:
        tasks.issue.apply_async((protocol.lab_id, protocol.pk))
    progress_at = began
    while left:
        time.sleep(POLL_S)
        for _issued in range(left - waiting.count()):
            left, progress_at = left - 1, time.perf_counter()
            watch()
        if time.perf_counter() - progress_at > 300:
            raise RuntimeError("The workers have stopped issuing.")
    if failed := Protocol.objects.filter(state="failed").first():
        raise RuntimeError(f"Not issued: {failed.failure}")
    return len(protocols) / (progress_at - began)


def turn(protocols: Sequence[Any], renderers: Sequence[psutil.Process]) -> tuple[float, float]:
    """Protocols a second, and the cores that the rendering processes kept busy."""
    before = sum(sum(process.cpu_times()[:2]) for process in renderers)
    rate = issue_all(protocols)
    return rate, (sum(sum(process.cpu_times()[:2]) for process in renderers) - before) * rate / len(protocols)


def ceiling(pool: Pool, snapshot: dict[str, Any], count: int) -> float:
    """What a second process adds on this machine when it shares nothing: no database, broker or files."""
    from protocols.pdf import preview_pdf

    seconds = []
    for processes in (1, 2):
        began = time.perf_counter()
        pool.map(preview_pdf, [snapshot] * count * processes, count)
        seconds.append(time.perf_counter() - began)
    return 2 * seconds[0] / seconds[1]


def _warm_up() -> None:
    from protocols.pdf import warm_up

    warm_up()
    gc.freeze()


def _spread(ratios: Sequence[float]) -> str:
    return f"rounds from {min(ratios):.2f} to {max(ratios):.2f}"


def main() -> int:
    asked, report = options(__doc__, protocols=500, batch=20, rounds=7), Report()
    if asked.cpu or min(asked.batch, asked.rounds) < 1 or asked.protocols < 10:
        sys.exit("This one needs the wall clock, ten protocols or more, a batch and a round.")
    with installed(broker=True) as installation, Pool(2, _warm_up) as pool:
        from django.conf import settings

        from benchmarks import crowd
        from benchmarks.samples import approve, in_review, small_draft, staffed_lab
        from labs.scope import in_lab
        from protocols.models import Protocol, State

        staff = staffed_lab()
        with in_lab(staff.engineer.lab_id):
            real = in_review(small_draft(staff.engineer, staff.customer))
            count = asked.protocols + asked.rounds * (3 * asked.batch + WARM_UP)
            crowd.fill([staff], {State.IN_REVIEW: real}, count, [State.IN_REVIEW])
            settings.TASK_MODE = "sweep"
            protocols = list(Protocol.objects.exclude(pk=real.pk).order_by("pk"))
            for protocol in protocols:
                approve(staff.supervisor, protocol)

            def take(number: int) -> list[Protocol]:
                return [protocols.pop() for _ in range(number)]

            (child,) = psutil.Process(installation.worker().popen.pid).children()
            resident: list[float] = []
            issue_all(take(asked.protocols), lambda: resident.append(child.memory_info().rss / 2**20))
            snapshot = real.submission.snapshot
            ones, twos, ceilings = [], [], []
            for _round in range(asked.rounds):
                ones.append(turn(take(asked.batch), [child]))
                second = installation.worker()
                issue_all(take(WARM_UP))
                twos.append(turn(take(2 * asked.batch), [child, *psutil.Process(second.popen.pid).children()]))
                second.stop()
                ceilings.append(ceiling(pool, snapshot, asked.batch // 2 + 1))

    ratios = [two[0] / one[0] for one, two in zip(ones, twos, strict=True)]
    (one, busy_one), (two, busy_two) = (map(statistics.median, zip(*turns, strict=True)) for turns in (ones, twos))
    detail = f"{two * 60:.0f} protocols a minute against {one * 60:.0f}; {_spread(ratios)}"
    report.ratio("Two workers ÷ one", statistics.median(ratios), detail, least=1.7)
    report.ratio("Busy cores, two workers ÷ one", busy_two / busy_one, f"{busy_two:.2f} against {busy_one:.2f}")
    report.ratio("Two bare renderers ÷ one", statistics.median(ceilings), f"the machine's limit; {_spread(ceilings)}")
    tenth = asked.protocols // 10
    early, late = statistics.median(resident[tenth : 2 * tenth]), statistics.median(resident[-tenth:])
    detail = f"{late:.0f} MiB against {early:.0f} MiB, of {asked.protocols} protocols; at most {max(resident):.0f} MiB"
    report.ratio("Memory, last tenth ÷ second tenth", late / early, detail, most=1.05)
    return report.status


if __name__ == "__main__":
    sys.exit(main())
