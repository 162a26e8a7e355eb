from django.db import models
from django.utils.translation import gettext_lazy as _

from labs.models import AuditedLabModel
from measurements.models.session import Job, Session


class Recording(AuditedLabModel):
    """A meter's file, which serves every session of its job. Times are seconds on its log's own axis."""

    class State(models.TextChoices):
        WAITING = "waiting"
        READING = "reading"
        ASKING = "asking"
        READY = "ready"
        FAILED = "failed"

    job = models.ForeignKey(Job, models.CASCADE, related_name="recordings")
    file = models.ForeignKey("labs.StoredFile", models.PROTECT, related_name="+", verbose_name=_("File"))
    # The engineer's answers about this file, as `meters.read` takes them.
    mapping = models.JSONField(_("Column mapping"), default=dict)
    # Each is {start, end, reason}.
    exclusions = models.JSONField(_("Excluded stretches"), default=list)
    in_protocol = models.BooleanField(_("Print the time history in the protocol"), default=False)

    # The worker writes the rest. `message` is its question or the cause of its failure, in `language`.
    state = models.CharField(max_length=10, choices=State, default=State.WAITING, db_index=True)
    language = models.CharField(max_length=10, default="ru")
    attempts = models.PositiveSmallIntegerField(default=0)
    claim = models.UUIDField(null=True)
    heard_at = models.DateTimeField(null=True)
    progress = models.PositiveSmallIntegerField(default=0)
    message = models.TextField(blank=True)
    preview = models.JSONField(default=dict)
    log = models.ForeignKey("labs.StoredFile", models.PROTECT, null=True, related_name="+")
    facts = models.JSONField(default=dict)
    details = models.JSONField(default=dict)

    audit_skips = (
        *("job", "state", "language", "attempts", "claim", "heard_at", "progress", "message"),
        *("preview", "log", "facts", "details"),
    )

    class Meta:
        verbose_name = _("Meter file")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.file.name

    @property
    def excluded(self) -> list[tuple[float, float]]:
        return [(item["start"], item["end"]) for item in self.exclusions]

    def basis(self, start: float, end: float) -> dict[str, object]:
        """All that the levels of a stretch depend on. A reading made on another basis is out of date."""
        cuts = sorted([low, high] for low, high in self.excluded if low < end and start < high)
        return {"log": self.facts.get("log") if self.state == self.State.READY else None, "exclusions": cuts}


class ImportedReading(AuditedLabModel):
    """Cells filled from one stretch of a recording. `cells` maps each key to its imported text and its quantity."""

    session = models.ForeignKey(Session, models.CASCADE, related_name="imported", verbose_name=_("Measurement session"))
    recording = models.ForeignKey(Recording, models.RESTRICT, related_name="readings", verbose_name=_("Meter file"))
    start_s = models.FloatField(_("Start of the stretch, s"))
    end_s = models.FloatField(_("End of the stretch, s"))
    cells = models.JSONField(_("Imported values"), default=dict)
    answers = models.JSONField(_("Answers about the file"), default=dict)
    # The id of its slot in `imports.targets`, the codes of `imports.levels.NOTES`, and `Recording.basis`.
    slot = models.CharField(max_length=200)
    notes = models.JSONField(default=list)
    basis = models.JSONField(default=dict)
    # A fixed number of samples may end before the chosen stretch does, and runs on to here after an exclusion.
    chosen_end_s = models.FloatField(null=True)

    audit_skips = ("slot", "notes", "basis", "chosen_end_s")

    class Meta:
        verbose_name = _("Imported reading")
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.recording)

    @property
    def job_id(self) -> int:
        return self.recording.job_id


class ColumnMapping(AuditedLabModel):
    """How the lab reads tables with one set of headers."""

    signature = models.CharField(max_length=64)
    name = models.CharField(_("File"), max_length=200)
    mapping = models.JSONField(_("Column mapping"), default=dict)

    audit_skips = ("signature",)

    class Meta:
        verbose_name = _("Column mapping")
        constraints = [models.UniqueConstraint(fields=["lab", "signature"], name="one_mapping_per_signature")]

    def __str__(self) -> str:
        return self.name
