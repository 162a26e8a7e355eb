from django.db import models

from labs.models import LabModel


class Publication(LabModel):
    """What a released protocol is listed and found by, copied from its snapshot so that no list has to read one."""

    protocol = models.OneToOneField("protocols.Protocol", models.PROTECT, related_name="publication")
    lab_name = models.TextField()
    client_name = models.TextField()
    client_inn = models.TextField()
    site_name = models.TextField()
    site_address = models.TextField()
    method_title = models.TextField()
    # Folded in Python, because SQLite folds the case of Latin letters only.
    search_text = models.TextField()
    sha256 = models.CharField(max_length=64, db_index=True)


class Quota(models.Model):
    """How often something open to the public has been used in the period that ends at `until`."""

    key = models.CharField(max_length=100, unique=True)
    used = models.PositiveIntegerField()
    until = models.DateTimeField(db_index=True)
