"""The zone again, next quarter, to the issued PDF. Last quarter's job is done first, and is not counted."""

from datetime import timedelta

from benchmarks.jobs import lab as steps
from benchmarks.jobs import zone
from benchmarks.jobs.lab import check
from benchmarks.jobs.stage import Stage
from benchmarks.jobs.tally import Tally
from protocols.models import Protocol

TARGET_MIN = 1.5


def run(stage: Stage, tally: Tally) -> None:
    with steps.working_lab() as lab:
        before = zone.Visit(lab.today - timedelta(days=93), "Договор № 17-СЗЗ", 48.0, 39.0)
        zone.do(stage, Tally(), lab, before)
        stage.clear()

        visit = zone.Visit(lab.today - timedelta(days=2), "Заявка № 214-СЗЗ", 47.3, 38.6)
        engineer = stage.person(tally, lab.engineer)
        engineer.arrive()
        engineer.go("Новый протокол")
        engineer.go("Повторить выезд")
        zone.measure(engineer, visit)
        zone.issue(stage, tally, lab, engineer, visit)

        new, old = Protocol.objects.select_related("job")
        check("client and site", (new.client_id, new.job.site_id), (old.client_id, old.job.site_id))
        check("bases", (old.values["basis"], new.values["basis"]), (before.basis, visit.basis))
