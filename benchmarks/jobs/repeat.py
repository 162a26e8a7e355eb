"""The zone again, next quarter, to the issued PDF. Last quarter's job is done first, and is not counted."""

from datetime import timedelta

from benchmarks.jobs import lab as steps
from benchmarks.jobs import zone
from benchmarks.jobs.lab import check
from benchmarks.jobs.stage import Stage
from benchmarks.jobs.tally import Tally
from protocols.models import Protocol
from protocols.services.planning import start_next_round

TARGET_MIN = 1.5


def run(stage: Stage, tally: Tally) -> None:
    with steps.working_lab() as lab:
        before = zone.Visit(lab.today - timedelta(days=93), "Договор № 17-СЗЗ", 48.0, 39.0)
        zone.do(stage, Tally(), lab, before)
        stage.clear()
        # As the scheduler does, two weeks before the job is due.
        start_next_round(Protocol.objects.get().pk)

        visit = zone.Visit(lab.today - timedelta(days=2), "Заявка № 214-СЗЗ", 47.3, 38.6)
        engineer = stage.person(tally, lab.engineer)
        engineer.arrive()
        engineer.go(engineer.main.locator("#coming a, #late a").first)
        steps.order(engineer, visit.basis, visit.on - timedelta(days=10))
        zone.measure(engineer, visit)
        zone.issue(stage, tally, lab, engineer, visit)

        new, old = Protocol.objects.select_related("job")
        check("client and site", (new.client_id, new.job.site_id), (old.client_id, old.job.site_id))
        check("bases", (old.values["basis"], new.values["basis"]), (before.basis, visit.basis))
