"""Protocols and their submissions, for staff and for clients."""

from typing import Any

from rest_framework import serializers as s

from measurements.models import Attachment
from noiselab.api.serializers.common import MAX_ID, FileSerializer, Input, Upload, form_shape, model_shape, shape, texts
from protocols.failures import in_readers_language
from protocols.forms import ApprovalForm, ClosingForm, DecisionForm, NewProtocolForm, PartiesForm, ReturnForm
from protocols.models import Protocol, Signature, Submission
from protocols.services import portal
from protocols.views.amendments import WithdrawalForm


class Cause(s.CharField):
    def to_representation(self, value: str) -> str:
        return value and str(in_readers_language(value))


SignatureSerializer = model_shape("Signature", Signature, "signers checked_at", file=FileSerializer())
AttachmentSerializer = model_shape("Attachment", Attachment, "id caption in_protocol", file=FileSerializer())
AttachmentInput = shape("AttachmentInput", Upload, caption=s.CharField(default="", allow_blank=True))
AttachmentChange = shape("AttachmentChange", Input, caption=s.CharField(allow_blank=True), in_protocol=s.BooleanField())

ProtocolSerializer = model_shape(
    "Protocol",
    Protocol,
    "id state number client author created_at submission issued_on released replaces withdrawn_on "
    "withdrawal_reason reported_on closed_on closing_reason verdict assignee due_on repeat_months next_job",
    failure=Cause(read_only=True),
    method=s.CharField(source="job.method"),
    site=s.IntegerField(source="job.site_id"),
    sessions=s.PrimaryKeyRelatedField(source="job.sessions", many=True, read_only=True),
    pdf=FileSerializer(allow_null=True),
    signature=SignatureSerializer(allow_null=True),
)
ProtocolInput = form_shape("ProtocolInput", NewProtocolForm.base_fields)
Parties = form_shape("Parties", PartiesForm.base_fields)
Decision = form_shape("Decision", DecisionForm.base_fields)
Approval = form_shape("Approval", ApprovalForm.base_fields)
Return = form_shape("Return", ReturnForm.base_fields)
Closing = form_shape("Closing", ClosingForm.base_fields)
Withdrawal = form_shape("Withdrawal", WithdrawalForm.base_fields)
Reported = shape("Reported", Input, reported_on=s.DateField(allow_null=True))
ManyReported = shape(
    "ManyReported", Reported, protocols=s.ListField(child=s.IntegerField(min_value=1, max_value=MAX_ID), max_length=200)
)
Obstacles = shape("Obstacles", obstacles=texts())

_SUBMISSION = "id protocol submitted_by submitted_at pending decision decided_by decided_at comment"
SubmissionSerializer = model_shape("Submission", Submission, _SUBMISSION, failure=Cause(read_only=True))
WholeSubmission = model_shape(
    "WholeSubmission", Submission, f"{_SUBMISSION} approval snapshot results", failure=Cause(read_only=True)
)
Changes = shape("Changes", previous=s.IntegerField(allow_null=True), changes=s.ListField(child=s.DictField()))


class OwnProtocolSerializer(s.Serializer):
    """What a client sees. It has no ids, which would tell how many other protocols there are."""

    token = s.CharField()
    number = s.CharField()
    state = s.CharField()
    issued_on = s.DateField()
    withdrawn_on = s.DateField(allow_null=True)
    withdrawal_reason = s.CharField(allow_blank=True)
    lab_name = s.CharField(source="publication.lab_name")
    site_name = s.CharField(source="publication.site_name")
    site_address = s.CharField(source="publication.site_address")
    method_title = s.CharField(source="publication.method_title")
    sha256 = s.CharField(source="publication.sha256")
    has_signature = s.SerializerMethodField()
    replaced_by = s.SerializerMethodField()

    def get_has_signature(self, protocol: Any) -> bool:
        return hasattr(protocol, "signature")

    def get_replaced_by(self, protocol: Any) -> str | None:
        successor = portal.successor(protocol)
        return successor.token if successor else None
