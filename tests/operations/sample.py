"""Made-up data for an installation's own process: `installation.python("from tests.operations.sample import *; …")`."""

import json
from datetime import UTC, datetime

from django.apps import apps

from labs.models import Client, Role, StoredFile, record, writing
from labs.scope import all_labs, in_lab
from labs.services import files
from protocols.models import Letterhead, WordTemplate
from tests.cast import make_lab, make_member

AWKWARD = {"я": [0.1 + 0.2, 54.0, 1e-7, 2**62, None, True], "a": 'кавычки " \\ \n 😀', "": {}}


def fill():
    lab = make_lab()
    with in_lab(lab.pk):
        make_member(Role.ADMIN, f"head{lab.pk}")
        client = Client.objects.create(name="ООО «Заказчик»", legal_address="г. Примерск")
        add_file(b"%PDF made up")
        stored = StoredFile.objects.get()
        Letterhead.objects.create(form_code="Ф-1", logo=stored)
        WordTemplate.objects.create(name="Акт", file=stored)
        StoredFile.objects.update(created_at=datetime(2026, 3, 2, 1, 2, 3, 456789, UTC))
        with writing():
            record("changed", client, AWKWARD)


def add_file(content):
    stored = files.put(content, "протокол.pdf", "protocols", "application/pdf")
    with writing():
        stored.save()
        record("created", stored)


def show():
    """Every row of every table, read by the ORM and not by the backup's own code."""
    with all_labs():
        rows = {model._meta.label: list(model._base_manager.order_by("pk").values()) for model in apps.get_models()}
    print(json.dumps(rows, default=repr, sort_keys=True, indent=0))


def keep_writing():
    with in_lab(1):
        for number in range(5000):
            add_file(str(number).encode())
            print("wrote", flush=True)
