"""Creating a lab."""

from typing import Any

from django.db import transaction
from django.dispatch import Signal

from labs.models import AuditHead, Lab, record, writing
from labs.scope import in_lab

# Sent inside the new lab's scope and transaction, so that the layers above can add their starter data.
lab_created = Signal()


@transaction.atomic
def create_lab(**details: Any) -> Lab:
    # bulk_create skips the audited save, which needs the lab to exist already.
    (lab,) = Lab.objects.bulk_create([Lab(**details)])
    with in_lab(lab.pk):
        AuditHead.objects.create(lab=lab)
        with writing():
            record("created", lab, {name: [None, value] for name, value in details.items()})
            lab_created.send(Lab, lab=lab)
    return lab
