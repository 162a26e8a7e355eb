"""Look-ups in «Аршин», the state register of verifications."""

from django.db import models

from labs.models import LabModel
from measurements.models.instrument import Instrument


class RegisterLookup(LabModel):
    """What the register last said under an instrument's serial and type numbers, and when to ask again."""

    class Outcome(models.TextChoices):
        DONE = "done"
        PARTIAL = "partial"
        TOO_MANY = "too_many"
        FAILED = "failed"

    instrument = models.OneToOneField(Instrument, models.CASCADE, related_name="+")
    serial = models.TextField()
    type_number = models.TextField()
    due_at = models.DateTimeField(db_index=True)
    # Asked for and not yet answered, unlike a routine check.
    awaited = models.BooleanField(default=True)
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)
    failures = models.PositiveSmallIntegerField(default=0)
    answered_at = models.DateTimeField(null=True)
    # Each is `arshin.records.Record.stored()`.
    records = models.JSONField(default=list)


class RegisterTurn(models.Model):
    """Until when the register is taken. One row for all labs, since their requests come from one address."""

    until = models.DateTimeField()
