"""Every change and every download reaches the trail."""

import ast
import re
from datetime import date
from pathlib import Path

import pytest
from django.apps import apps
from django.utils import timezone
from django.utils.functional import Promise

from labs.models import AuditRecord, Lab, SecondFactor
from labs.models.base import Audited
from labs.scope import acting_as
from labs.services.audit_check import check_chain
from measurements.directory import services as directory
from measurements.models import Attachment, LimitSet, SitePoint
from measurements.services.method_settings import set_options
from measurements.services.sessions import copy_session, remove_session
from protocols.models import Signature, TrustedCertificate
from protocols.services import amendments, reporting, review
from protocols.services.drafts import change_parties, current, delete_draft, repeat_protocol
from protocols.trail import labels
from protocols.trail.reading import read
from tests.builders import indoor_draft, issued, session_of, submitted, type_in
from tests.cast import http_as
from tests.register.rows import site_of

APPS = ("labs", "measurements", "protocols")
# A new model is audited, or joins this list with its reason.
UNAUDITED = {
    "the trail itself": {"AuditHead", "AuditRecord"},
    "never changes; the row that refers to it is audited": {"StoredFile"},
    "follows from audited rows": {"Job", "Submission", "Publication", "NumberCounter", "ReadingMark"},
    "holds none of the lab's records": {"Notification", "PasswordLink", "SetupLink", "Quota", "VerificationReminder"},
    "repeats or paces the state register; what is taken from it is audited": {"RegisterLookup", "RegisterTurn"},
    "repeats an answer of the API": {"IdempotencyRecord"},
}


def test_every_model_is_audited_or_has_a_reason():
    models = [model for app in APPS for model in apps.get_app_config(app).get_models()]
    assert {model.__name__ for model in models if not issubclass(model, Audited)} <= set().union(*UNAUDITED.values())


def test_every_audited_model_field_and_action_has_a_label():
    for model in labels.audited_models().values():
        assert isinstance(model._meta.verbose_name, Promise), model
        for field in model._meta.concrete_fields:
            if field.name not in ("id", "lab", "values", "fingerprint", *model.audit_skips):
                assert isinstance(field.verbose_name, Promise) or field.name in labels.FIELDS, field
    sources = (path.read_text() for app in APPS for path in (Path(__file__).parents[2] / app).rglob("*.py"))
    calls = (
        node
        for code in sources
        if "record(" in code
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.Call)
    )
    actions = {getattr(call.args[0], "value", "") for call in calls if getattr(call.func, "id", "") == "record"}
    assert {"typed", "downloaded"} <= actions - {""} <= labels.ACTIONS.keys()


def replayed():
    """What every row should hold, by the trail alone."""
    rows = {}
    for entry in AuditRecord.objects.order_by("sequence"):
        row = rows.setdefault((entry.object_type, entry.object_id), {})
        if entry.action == "typed":
            cells = row["values"]
            assert all(cells.get(key, "") == old for key, (old, _new) in entry.changes.items())
            row["values"] = {k: v for k, v in (cells | {k: new for k, (_, new) in entry.changes.items()}).items() if v}
        elif entry.action == "deleted":
            del rows[entry.object_type, entry.object_id]
        elif entry.action in ("created", "changed"):
            row.update({name: new for name, (_old, new) in entry.changes.items()})
    return rows


@pytest.fixture
def lived(lab, engineer, supervisor, head, customer):
    """A lab that has been through every service."""
    protocol = indoor_draft(engineer, customer)
    with acting_as(engineer):
        type_in(session_of(protocol), {"title": "Вечер"})
        remove_session(copy_session(session_of(protocol), protocol.job, with_readings=True))
        change_parties(protocol, customer, site_of("Школа"))
        review.recall(engineer, submitted(protocol))
    with acting_as(supervisor):
        review.send_back(supervisor, protocol, submitted(protocol).submission_id, "Уточните цель")
        protocol = issued(protocol)
        reporting.set_reported([protocol.pk], lab.today())
        reporting.set_calendar([date(2025, 3, 3)], [])
        delete_draft(repeat_protocol(supervisor, protocol))
        amendment = amendments.amend(supervisor, protocol)
        Attachment.objects.create(job=amendment.job, file=protocol.pdf, caption="Прежний")
        amendments.withdraw(supervisor, protocol, "Ошибка")
        limits = LimitSet.objects.get()
        directory.confirm_limits(limits, supervisor, directory.limits_version(limits))
        with directory.changing_limits(limits):
            directory.set_rows(limits.rows, [{"id": limits.rows.first().pk, "levels": {"LAeq": 41.5}}])
        directory.set_archived(session_of(protocol).instruments.first(), True)
        directory.set_rows(protocol.job.site.points, [{"name": "Т1", "x": 1.5, "y": 2.0}])
        directory.set_plan(protocol.job.site, None)
        set_options("gost-23337-2014", {"citation": "ГОСТ 23337"})
        now, signer = timezone.now(), {"subject": "CN=Иванов", "serial": "01"}
        signer |= dict.fromkeys(("valid_from", "valid_until"), now.isoformat())
        Signature.objects.create(protocol=protocol, file=protocol.pdf, signers=[signer], checked_at=now)
        TrustedCertificate.objects.create(name="УЦ", subject="УЦ", valid_from=now, valid_until=now)
    with acting_as(head):
        engineer.role = "supervisor"
        engineer.save()
        SecondFactor.objects.create(member=head, last_step=0, recovery_hashes=["x"])
        lab.requires_signature = True
        lab.save()
    return current(protocol)


def test_the_trail_alone_gives_every_row_each_state_and_each_download(lived, lab, supervisor, client_member):
    rows = replayed()
    for label, model in labels.audited_models().items():
        stored = {row.pk: row._stored() for row in model.objects.all()}
        assert stored.keys() == {pk for kind, pk in rows if kind == label}, label
        for pk, values in stored.items():
            for name, value in values.items():
                told = rows[label, pk].get(name)
                if hasattr(value, "isoformat"):
                    value, told = value.isoformat()[:19], told[:19]
                # A lab's founding records only the details that were given.
                if name not in model.audit_hides and not (model is Lab and name not in rows[label, pk]):
                    assert (told or None) == (value or None), (label, name)
    assert SitePoint.objects.filter(name="Т1", x=None).exists()

    own = AuditRecord.objects.filter(job_id=lived.job_id).order_by("sequence")
    states = [(each.changes["state"][1], each.actor_name.split(" ")[0]) for each in own if "state" in each.changes]
    assert [state for state, _who in states] == [
        *("draft", "in_review", "draft", "in_review", "returned", "in_review", "approved", "issued", "withdrawn")
    ]
    assert dict(states)["approved"] == dict(states)["withdrawn"] == "Supervisor"

    for member, url in (
        (supervisor, f"/protocols/{lived.pk}/pdf/"),
        (supervisor, f"/protocols/{lived.pk}/signature/"),
        (supervisor, "/protocols/export.zip"),
        (client_member, f"/portal/{lived.token}/pdf/"),
        (client_member, f"/portal/{lived.token}/signature/"),
    ):
        before = own.filter(action="downloaded", actor_id=member.pk).count()
        assert b"".join(http_as(member).get(url)), url
        assert own.filter(action="downloaded", actor_id=member.pk).count() > before, url
    assert check_chain().problems == []

    shown = [text for entry in read(AuditRecord.objects.all()) for line in entry.rows for text in line]
    assert [text for text in shown if re.search(r"^Cell |^(True|False|None)$|[{\[]['\"]|\d{4}-\d\d-\d\d", text)] == []
