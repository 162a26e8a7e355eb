from typing import Any

from django.core.management.base import BaseCommand, CommandError, no_translations

from labs.models import Lab
from labs.scope import in_lab
from labs.services.audit_check import check_chain


class Command(BaseCommand):
    help = "Check every lab's audit trail for changed or removed records."

    @no_translations
    def handle(self, *args: Any, **options: Any) -> None:
        labs, broken = list(Lab.objects.order_by("pk")), 0
        for lab in labs:
            with in_lab(lab.pk):
                report = check_chain()
            verdict = "BROKEN" if report.problems else "intact"
            self.stdout.write(f"Lab {lab.pk} ({lab}): {verdict}, {report.records} records, last {report.last_hash}")
            for problem in report.problems:
                self.stdout.write(f"  {problem}")
            broken += bool(report.problems)
        if broken:
            raise CommandError(f"Broken audit trails: {broken} of {len(labs)}.")
        self.stdout.write(f"Audit trails checked: {len(labs)}. All are intact.")
