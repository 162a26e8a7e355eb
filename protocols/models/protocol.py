import secrets
from calendar import monthrange
from datetime import date
from typing import ClassVar

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labs.models import LabModel, Member
from labs.models.fields import CodedCharField
from labs.scope import ScopedManager
from measurements.models import Job, Sheeted
from protocols.models.fields import VerbatimJSONField


class State(models.TextChoices):
    DRAFT = "draft", _("Draft")
    IN_REVIEW = "in_review", _("In review")
    RETURNED = "returned", _("Returned")
    APPROVED = "approved", _("Approved")
    FAILED = "failed", _("Issue failed")
    ISSUED = "issued", _("Issued")
    SUPERSEDED = "superseded", _("Superseded")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    CANCELLED = "cancelled", _("Cancelled")
    VOIDED = "voided", _("Voided")


class Recurrence(models.IntegerChoices):
    """In months."""

    MONTHLY = 1, _("Every month")
    QUARTERLY = 3, _("Every quarter")
    HALF_YEARLY = 6, _("Every six months")
    YEARLY = 12, _("Every year")


EDITABLE = (State.DRAFT, State.RETURNED)
UNDER_WAY = (*EDITABLE, State.IN_REVIEW, State.APPROVED, State.FAILED)
CLOSED = (State.CANCELLED, State.VOIDED)
PUBLISHED = (State.ISSUED, State.SUPERSEDED, State.WITHDRAWN)


def months_later(day: date, months: int) -> date:
    """The last day of a month stays the last, so that the ends of quarters do not drift."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    last = monthrange(year, month + 1)[1]
    return date(year, month + 1, last if day.day == monthrange(day.year, day.month)[1] else min(day.day, last))


def assigned_to(member: Member) -> models.Q:
    return models.Q(assignee=member) | models.Q(assignee=None, author=member)


def new_token() -> str:
    return secrets.token_urlsafe(18)


class ProtocolManager(ScopedManager["Protocol"]):
    def of_client(self, member: Member) -> models.QuerySet["Protocol"]:
        """All that a client's account may know to exist."""
        return self.filter(client=member.client_id or 0, state__in=PUBLISHED, released=True)


class Protocol(Sheeted):
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    client = models.ForeignKey("labs.Client", models.PROTECT, related_name="+", verbose_name=_("Client"))
    author = models.ForeignKey("labs.Member", models.PROTECT, related_name="+", verbose_name=_("Author"))
    state = models.CharField(_("Status"), max_length=12, choices=State, default=State.DRAFT)
    token = CodedCharField(max_length=32, unique=True, default=new_token)
    created_at = models.DateTimeField(auto_now_add=True)
    # The latest submission; from approval on, the approved one.
    submission = models.ForeignKey("Submission", models.PROTECT, null=True, related_name="+")

    # Set by `services.planning`. With no assignee, the job is its author's.
    assignee = models.ForeignKey(
        "labs.Member", models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Assignee")
    )
    due_on = models.DateField(_("Due date"), null=True, blank=True)
    # Only the latest job of a series has it: it passes to `next_job` as that is made.
    repeat_months = models.PositiveSmallIntegerField(_("Recurs"), choices=Recurrence, null=True, blank=True)
    next_job = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+", verbose_name=_("Next job"))

    number = models.CharField(_("Number"), max_length=100, blank=True)
    year = models.PositiveSmallIntegerField(null=True)
    serial = models.PositiveIntegerField(null=True)

    claimed_at = models.DateTimeField(null=True)  # When a worker began to issue it.
    attempts = models.PositiveSmallIntegerField(default=0)
    failure = models.TextField(_("Cause of the failure"), blank=True)
    issued_on = models.DateField(_("Issue date"), null=True)
    # The worst that the issued PDF states, so that no list has to read its results. Empty where it states none.
    verdict = models.CharField(max_length=12, blank=True, default="", db_default="")
    pdf = models.ForeignKey("labs.StoredFile", models.PROTECT, null=True, related_name="+")
    # False while it waits for the qualified signature that its lab requires.
    released = models.BooleanField(_("Shown to the client"), default=False)

    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replacement")
    withdrawn_on = models.DateField(_("Withdrawal date"), null=True)
    withdrawal_reason = models.TextField(_("Reason for the withdrawal"), blank=True)
    closed_on = models.DateField(_("Date of cancelling or voiding"), null=True)
    closing_reason = models.TextField(_("Reason for cancelling or voiding"), blank=True, db_default="")
    reported_on = models.DateField(_("Reported to the accreditation service"), null=True)
    # Kept by `search.py`.
    search_text = models.TextField(default="", editable=False)

    audit_skips = (
        *("version", "job", "token", "created_at", "submission", "year", "serial", "claimed_at", "attempts"),
        *("search_text", "verdict", "next_job"),
    )

    objects: ClassVar[ProtocolManager] = ProtocolManager()

    class Meta:
        verbose_name = _("Protocol")
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["lab", "year", "serial"], name="serial_once"),
            models.UniqueConstraint(fields=["lab", "number"], condition=~models.Q(number=""), name="number_once"),
        ]
        indexes = [
            models.Index(fields=["lab", "-id"]),
            models.Index(fields=["lab", "state", "-id"]),
            models.Index(fields=["client", "-id"]),
            models.Index(fields=["state"], condition=models.Q(state="approved"), name="awaiting_issue"),
            models.Index(fields=["lab", "-id", "search_text"], name="register_search"),
            models.Index(fields=["author", "state", "-id"], name="register_author"),
            models.Index(fields=["lab", "issued_on"], name="register_issued"),
            models.Index(fields=["lab", "reported_on", "issued_on"], name="register_reported"),
            models.Index(fields=["lab", "state", "-id"], condition=models.Q(released=False), name="unreleased"),
            models.Index(fields=["lab", "state", "due_on"], condition=models.Q(due_on__isnull=False), name="due"),
            models.Index(fields=["due_on"], condition=models.Q(repeat_months__isnull=False), name="recurring"),
        ]

    def __str__(self) -> str:
        if self.number:
            return gettext("Protocol No. %(number)s") % {"number": self.number}
        return gettext("Draft protocol %(id)s") % {"id": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("protocol", args=[self.pk])

    @property
    def is_late(self) -> bool:
        return bool(self.due_on and self.state in UNDER_WAY and self.due_on < self.lab.today())

    @property
    def next_due_on(self) -> date | None:
        return months_later(self.due_on, self.repeat_months) if self.due_on and self.repeat_months else None

    @property
    def is_editable(self) -> bool:
        return self.state in EDITABLE

    @property
    def frozen(self) -> "Submission | None":
        """The submission that stands for its content. A protocol that was reopened may have changed since."""
        return None if self.state in (*EDITABLE, *CLOSED) else self.submission


class Submission(LabModel):
    """What the engineer handed in, frozen, with the results that a worker stores and the supervisor's decision."""

    class Decision(models.TextChoices):
        RETURNED = "returned", _("Returned")
        RECALLED = "recalled", _("Taken back")
        APPROVED = "approved", _("Approved")
        RECALCULATED = "recalculated", _("Recalculated by the newest version")

    protocol = models.ForeignKey(Protocol, models.CASCADE, related_name="submissions")
    snapshot = VerbatimJSONField()
    submitted_by = models.ForeignKey("labs.Member", models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField(auto_now_add=True)

    # For each session of the snapshot, {"result", "version"}.
    results = VerbatimJSONField(null=True)
    pending = models.BooleanField(default=True)
    failure = models.TextField(blank=True)
    # Whether its `ReadingMark`s are written.
    marked = models.BooleanField(default=False, db_default=False)
    # Issued by release 1.0.0, which printed every level to 0.1 dB.
    printed_to_tenths = models.BooleanField(default=False, db_default=False)

    decision = models.CharField(max_length=12, choices=Decision, blank=True)
    decided_by = models.ForeignKey("labs.Member", models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    comment = models.TextField(blank=True)
    # The approval block as it prints: {"name", "post", "date"}; and "limits", the rows confirmed with it.
    approval = models.JSONField(null=True)
    # The HTML that the sealed PDF was laid out from, compressed. Release 1.0.0 did not keep it.
    printed = models.BinaryField(null=True)

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["pending"], condition=models.Q(pending=True), name="awaiting_results"),
            models.Index(fields=["marked"], condition=models.Q(marked=False), name="awaiting_marks"),
        ]


class ReadingMark(LabModel):
    """The digest of a series of readings in a submission, by which the same series is found in another."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="+")
    digest = models.CharField(max_length=16)

    class Meta:
        indexes = [models.Index(fields=["lab", "digest"], name="marks_by_digest")]


class NumberCounter(LabModel):
    """The last serial number that a lab gave in a year."""

    year = models.PositiveSmallIntegerField()
    last = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["lab", "year"], name="one_counter_a_year")]
