from typing import Any

from django.db import migrations


def mark(apps: Any, _editor: Any) -> None:
    issued = apps.get_model("protocols", "Protocol")._base_manager.filter(pdf__isnull=False)
    submissions = apps.get_model("protocols", "Submission")._base_manager
    submissions.filter(pk__in=issued.values("submission")).update(printed_to_tenths=True)


class Migration(migrations.Migration):
    dependencies = [("protocols", "0013_state_report")]

    operations = [migrations.RunPython(mark, migrations.RunPython.noop)]
