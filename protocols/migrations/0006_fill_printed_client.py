from typing import Any

from django.db import migrations

from protocols.models.search import reindex

SEARCHED = (
    *("number", "publication__client_name", "publication__site_name", "publication__site_address"),
    *("client__name", "job__site__name", "job__site__address"),
)


def fill(apps: Any, _editor: Any) -> None:
    publications = apps.get_model("protocols", "Publication")._base_manager
    for pk, snapshot in publications.values_list("pk", "protocol__submission__snapshot").iterator(100):
        publications.filter(pk=pk).update(client_name=snapshot["client"]["name"], client_inn=snapshot["client"]["inn"])
    for lab_id in apps.get_model("labs", "Lab")._base_manager.values_list("pk", flat=True):
        reindex(apps.get_model("protocols", "Protocol")._base_manager.filter(lab=lab_id), SEARCHED)


class Migration(migrations.Migration):
    dependencies = [("protocols", "0005_printed_client")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
