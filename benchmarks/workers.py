"""Real Celery workers on PostgreSQL and Redis: the memory of one over many protocols, then two against one."""

import statistics
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any

import psutil

from benchmarks.harness import Report, installed, options

POLL_S = 0.25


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


def main() -> int:
    asked, report = options(__doc__, protocols=500, batch=50), Report()
    if asked.cpu or not 2 <= asked.batch <= asked.protocols // 2:
        sys.exit("This one needs the wall clock, and a batch from 2 to half of the protocols.")
    with installed(broker=True) as installation:
        from django.conf import settings

        from benchmarks import crowd
        from benchmarks.samples import approve, in_review, small_draft, staffed_lab
        from labs.scope import in_lab
        from protocols.models import Protocol, State

        staff = staffed_lab()
        with in_lab(staff.engineer.lab_id):
            real = in_review(small_draft(staff.engineer, staff.customer))
            crowd.fill([staff], {State.IN_REVIEW: real}, asked.protocols + 3 * asked.batch, [State.IN_REVIEW])
            settings.TASK_MODE = "sweep"
            protocols = list(Protocol.objects.exclude(pk=real.pk).order_by("pk"))
            for protocol in protocols:
                approve(staff.supervisor, protocol)
            alone, shared = protocols[: asked.protocols], protocols[asked.protocols :]

            (child,) = psutil.Process(installation.worker().popen.pid).children()
            resident: list[float] = []
            for part in (alone[: -asked.batch], alone[-asked.batch :]):
                one = issue_all(part, lambda: resident.append(child.memory_info().rss / 2**20))
            installation.worker()
            issue_all(shared[: asked.batch])  # The second worker's first protocols are not counted.
            two = issue_all(shared[asked.batch :])

    report.ratio("Two workers ÷ one", two / one, f"{two * 60:.0f} protocols a minute against {one * 60:.0f}", least=1.7)
    tenth = max(asked.protocols // 10, 1)
    early, late = statistics.median(resident[tenth : 2 * tenth]), statistics.median(resident[-tenth:])
    detail = f"{late:.0f} MiB against {early:.0f} MiB, of {asked.protocols} protocols; at most {max(resident):.0f} MiB"
    report.ratio("Memory, last tenth ÷ second tenth", late / early, detail, most=1.05)
    return report.status


if __name__ == "__main__":
    sys.exit(main())
