import json
from typing import Any

from django.db import migrations

WORST_FIRST = ("exceeds", "undetermined", "complies")


def fill(apps: Any, _editor: Any) -> None:
    protocols = apps.get_model("protocols", "Protocol")._base_manager
    issued = protocols.filter(issued_on__isnull=False, submission__results__isnull=False)
    for pk, snapshot, results in issued.values_list("pk", "submission__snapshot", "submission__results").iterator(100):
        if json.loads(snapshot)["details"]["conformity"]:
            stated = {stored["result"]["verdict"] for stored in json.loads(results) or []}
            protocols.filter(pk=pk).update(verdict=next((each for each in WORST_FIRST if each in stated), ""))


class Migration(migrations.Migration):
    dependencies = [("protocols", "0010_share_links")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
