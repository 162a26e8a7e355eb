from typing import Any

from django.db import migrations

from protocols.models.search import reindex

SEARCHED = ("number", "client__name", "job__site__name", "job__site__address")


def fill(apps: Any, _editor: Any) -> None:
    for lab_id in apps.get_model("labs", "Lab")._base_manager.values_list("pk", flat=True):
        reindex(apps.get_model("protocols", "Protocol")._base_manager.filter(lab=lab_id), SEARCHED)


class Migration(migrations.Migration):
    dependencies = [("protocols", "0003_register")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
