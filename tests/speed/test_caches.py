"""What is remembered between saves never changes a result."""

import gc
import random
from contextlib import suppress
from datetime import timedelta

import pytest
from django.apps import apps
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from labs.models import Client, Member, directory_stamp, record, writing
from labs.scope import in_lab
from labs.services.audit_check import check_chain
from measurements.entry.common.directory import shared_directory
from measurements.entry.engine.page import state
from measurements.entry.session_sheet import evaluate
from measurements.models import Instrument, LimitAdjustment, LimitRow, Verification
from measurements.services.method_settings import set_options
from protocols.pdf.renderer import ResourceError, render_pdf
from tests.builders import indoor_draft, session_of, sync
from tests.cast import http_as


def stamp():
    with writing():
        return directory_stamp()


def change(row, **fields):
    for name, value in fields.items():
        setattr(row, name, value)
    row.save()


def test_a_save_answers_as_a_fresh_evaluation_does_whatever_changes(engineer, customer):
    session, http, chance = session_of(indoor_draft(engineer, customer)), http_as(engineer), random.Random(6)
    meter = Instrument.objects.get(kind="meter")
    chosen = LimitRow.objects.get(pk=session.values["limit"])
    night = LimitRow.objects.get(limit_set=chosen.limit_set, place=chosen.place, period="night")
    edits = [
        lambda: change(meter, error_db=chance.uniform(0.3, 2)),
        lambda: change(night, levels={**night.levels, "LAeq": chance.uniform(20, 40)}),
        lambda: change(chosen.limit_set, name=f"Нормы {chance.random()}"),
        lambda: change(Member.objects.get(pk=engineer.pk), name=f"Инженер {chance.random()}"),
        lambda: change(Verification.objects.first(), valid_until=session.measured_on - timedelta(chance.randrange(9))),
        lambda: LimitAdjustment.objects.filter(limit_set=chosen.limit_set).first().delete(),
        lambda: set_options("gost-23337-2014", {"coverage_factor": f"{chance.uniform(1.5, 3):.2f}"}),
        lambda: None,
    ]
    for edit in [edits[-1], *chance.sample(edits, len(edits))]:
        edit()
        typed = [("p1.r1:LA", f"{chance.uniform(28, 32):.1f}", session.values["p1.r1:LA"])]
        answer = sync(http, reverse("session-sync", args=[session.pk]), typed).json()
        session.refresh_from_db()
        fresh = state(evaluate(session), False, {})
        assert (answer["sections"], answer["lives"]) == (fresh["sections"], fresh["lives"])


def test_every_table_that_the_directory_reads_changes_the_stamp(engineer, customer):
    indoor_draft(engineer, customer)
    now = stamp()
    with CaptureQueriesContext(connection) as made:
        shared_directory(now)
    read = {model for model in apps.get_models() if any(f'"{model._meta.db_table}"' in q["sql"] for q in made)}
    assert read == {model for model in apps.get_models() if getattr(model, "in_directory", False)}


def test_a_change_that_is_rolled_back_is_forgotten(engineer):
    with suppress(ZeroDivisionError), transaction.atomic():
        Instrument.objects.create(kind="other", model="Рулетка")
        assert len(shared_directory(stamp()).instruments) == 1
        raise ZeroDivisionError
    Instrument.objects.create(kind="other", model="Дальномер")
    assert [item.model for item in shared_directory(stamp()).instruments] == ["Дальномер"]


def test_labs_with_one_stamp_share_nothing(engineer, outsider):
    for member in (engineer, outsider):
        with in_lab(member.lab_id):
            assert shared_directory("the same").staff == [member]


@pytest.mark.parametrize("before", [0, 1])
def test_the_chain_survives_a_savepoint_that_is_rolled_back(lab, before):
    with writing():
        for _record in range(before):
            record("changed", lab)
        with suppress(ZeroDivisionError), transaction.atomic():
            Client.objects.create(name="Лишний")
            raise ZeroDivisionError
        record("changed", lab)
    assert check_chain().problems == []


def test_a_failed_render_leaves_the_garbage_collector_on():
    with pytest.raises(ResourceError):
        render_pdf('<img src="/stored/absent.png">')
    assert gc.isenabled()
