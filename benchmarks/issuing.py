"""From approval to the stored, sealed PDF in a warm process, against a bare WeasyPrint render of the same HTML."""

import gc
import sys
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest import mock

from benchmarks.harness import Report, Timings, installed, options


def issue(supervisor: Any, protocol: Any) -> Callable[[], bytes]:
    """Approve and issue it. Returns the bare render: WeasyPrint's defaults, with no PDF/A, attachment or seal."""
    from weasyprint import HTML

    from benchmarks.samples import approve
    from protocols.pdf import documents, renderer

    with mock.patch.object(documents, "render_pdf", wraps=documents.render_pdf) as render:
        approve(supervisor, protocol)
    protocol.refresh_from_db(fields=["state", "failure"])
    if protocol.state != "issued":
        raise RuntimeError(f"Not issued: {protocol.failure}")
    html, files = render.call_args.args[:2]
    return lambda: HTML(string=html, base_url=f"{renderer.ORIGIN}/", url_fetcher=renderer._fetcher(files)).write_pdf()


def peak_mib(work: Callable[[], object]) -> float:
    gc.collect()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def main() -> int:
    asked, report = options(__doc__, rounds=15, points=2, growth_rounds=1), Report()
    with installed():
        from benchmarks.samples import in_review, staffed_lab, thirds_draft
        from labs.scope import in_lab
        from protocols.pdf import warm_up
        from protocols.seal_keys import install_key
        from tests.builders import indoor_draft, outdoor_draft
        from tests.sealing.support import identity, rsa_key

        engineer, supervisor, customer = staffed_lab()
        timings = Timings(asked.cpu)
        with in_lab(engineer.lab_id):
            install_key(identity(key=rsa_key(3072)).pkcs12(), "")
            # As `noiselab worker` starts; the first protocol also loads the key.
            warm_up()
            gc.freeze()
            issue(supervisor, in_review(indoor_draft(engineer, customer)))
            for name, draft in (("one point", indoor_draft), ("two sessions", outdoor_draft)):
                for _round in range(asked.rounds):
                    work = partial(issue, supervisor, in_review(draft(engineer, customer)))
                    gc.collect()
                    bare = timings.take(name, work)
                    gc.collect()
                    timings.take((name, "bare"), bare)
                ours_s, bare_s = timings.medians()[name], timings.medians()[name, "bare"]
                detail = f"{ours_s:.2f} s against {bare_s:.2f} s"
                report.ratio(f"Issue ÷ bare render, {name}", ours_s / bare_s, detail, most=1.25)

            def sized(points: int) -> Callable[[], object]:
                return partial(issue, supervisor, in_review(thirds_draft(engineer, customer, points)))

            if asked.growth_rounds:
                few, many = asked.points, asked.points * 10
                for points in (few, many) * asked.growth_rounds:
                    timings.take(points, sized(points))
                costs = {
                    "Time": (timings.medians(), "s"),
                    "Memory": ({n: peak_mib(sized(n)) for n in (few, many)}, "MiB"),
                }
                for name, (cost, unit) in costs.items():
                    detail = f"{cost[many]:.1f} {unit} against {cost[few]:.1f} {unit}"
                    report.ratio(f"{name}, {many} points ÷ {few}", cost[many] / cost[few], detail, most=12)
    return report.status


if __name__ == "__main__":
    sys.exit(main())
