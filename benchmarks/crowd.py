"""Fills a database with copies of a few real protocols, by bulk SQL. Import it once Django is loaded.

A copy has its job, session, instruments, submission, stored file's row, Publication, search text and audit records.
Left out: the PDF itself, notifications, signatures, amendments, attachments and meter files. A copy's snapshot still
names the first lab, and the hashes of the copied audit records do not chain.
"""

import json
import random
from collections.abc import Iterator
from typing import Any

from django.db import connection, transaction

from benchmarks.samples import Staff, staffed_lab
from labs.models import AuditRecord, Client, Role, StoredFile
from labs.scope import acting_as
from measurements.models import Job, Session, Site
from measurements.standards.gost_23337_2014.demo import pump
from protocols.models import Protocol, Publication, State, Submission
from protocols.models.search import search_text
from protocols.services import review
from tests import builders
from tests.cast import make_member

# Of every twenty protocols of a lab.
MIX = [State.ISSUED] * 16 + [State.DRAFT] * 2 + [State.RETURNED, State.IN_REVIEW]
CLIENTS = 4
PROTOCOLS_PER_SITE = 4
STREETS = ("Садовая", "Лесная", "Школьная", "Заводская", "Речная")
# The copies' ids start above those of the real rows.
FIRST_ID = 1_000_000
PLAN = (
    "copy bigint, original bigint, lab bigint, serial int, client bigint, site bigint, engineer bigint, "
    "supervisor bigint, meter bigint, cells jsonb, place text, words text"
)


def found_labs(count: int) -> tuple[list[Staff], dict[State, Protocol]]:
    """The labs, each with a client's account; and, in a lab of their own, the real protocols."""
    engineer, supervisor, customer = staffed_lab(0)
    with acting_as(supervisor):
        real = {state: builders.indoor_draft(engineer, customer) for state in dict.fromkeys(MIX)}
        builders.issued(real[State.ISSUED], supervisor)
        builders.submitted(real[State.IN_REVIEW])
        returned = builders.submitted(real[State.RETURNED])
        review.send_back(supervisor, returned, returned.submission_id, "Уточните высоту микрофона.")
    labs = [staffed_lab(number) for number in range(1, count + 1)]
    for number, staff in enumerate(labs):
        with acting_as(staff.engineer):
            builders.kit_of(staff.engineer.lab)
            make_member(Role.CLIENT, f"client{number}", staff.customer)
            for other in range(1, CLIENTS):
                Client.objects.create(name=f"ООО «Сосед {other}»", legal_address="г. Примерск")
    return labs, real


@transaction.atomic
def fill(labs: list[Staff], real: dict[State, Protocol], protocols: int, mix: list[State] = MIX) -> None:
    """The labs take turns, so that one lab's rows lie scattered through each table, as they do in use."""
    plans = [list(_plan(staff, real, protocols // len(labs), mix)) for staff in labs]
    with connection.cursor() as cursor:
        # The keys are right by construction, and checking millions of them takes minutes.
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute(f"CREATE TEMPORARY TABLE plan ({PLAN}) ON COMMIT DROP")
        with cursor.copy("COPY plan FROM STDIN") as copy:
            for pk, row in enumerate((row for turn in zip(*plans, strict=True) for row in turn), FIRST_ID):
                copy.write_row((pk, *row))
        cursor.execute("ANALYZE plan")
        for statement in _statements():
            cursor.execute(statement)


def _plan(staff: Staff, real: dict[State, Protocol], count: int, mix: list[State]) -> Iterator[tuple[Any, ...]]:
    engineer, supervisor, _customer = staff
    lab, chance = engineer.lab, random.Random(engineer.pk)
    with acting_as(engineer):
        clients, kit = list(Client.objects.order_by("pk")), builders.kit_of(lab)
        own = ("meter", "calibrator", "instrument-", "limit")
        cells = {key: text for key, text in pump(kit).sessions[0].items() if key.startswith(own)}
        sites = Site.objects.bulk_create(
            Site(lab=lab, name=f"Дом {n}", address=_address(n), time_zone=lab.time_zone)
            for n in range(count // PROTOCOLS_PER_SITE + 1)
        )
    states = [state for _round in range(count // len(mix) + 1) for state in chance.sample(mix, len(mix))]
    people, typed = (engineer.pk, supervisor.pk), json.dumps(cells | {f"staff-{engineer.pk}": "1"})
    for serial, state in enumerate(states[:count], 1):
        client, site = clients[serial % len(clients)], sites[serial // PROTOCOLS_PER_SITE]
        number = f"{serial}/{lab.today().year}" if state == State.ISSUED else ""
        words = search_text(number, client.name, site.name, site.address)
        yield real[state].pk, lab.pk, serial, client.pk, site.pk, *people, kit.meter.pk, typed, site.name, words


def _address(site: int) -> str:
    return f"г. Примерск, ул. {STREETS[site % len(STREETS)] if site else 'Первомайская'}, д. {site + 1}"


def _statements() -> Iterator[str]:
    def only_if(column: str, value: str) -> str:
        return f"CASE WHEN source.{column} IS NOT NULL THEN {value} END"

    yield _copy(Job, "id = real.job_id", site_id="site", writers="jsonb_build_array(engineer)")
    yield _copy(Session, "job_id = real.job_id", job_id="copy", values="source.values || cells")
    yield (
        f"INSERT INTO {Session.instruments.through._meta.db_table} (session_id, instrument_id) "
        "SELECT copy, meter + n FROM plan, generate_series(0, 2) n"
    )
    yield _copy(StoredFile, "id = real.pdf_id", path="'protocols/' || copy")
    decider = only_if("decided_by_id", "supervisor")
    yield _copy(
        Submission, "id = real.submission_id", protocol_id="copy", submitted_by_id="engineer", decided_by_id=decider
    )
    yield _copy(
        Protocol,
        "id = real.id",
        **{"job_id": "copy", "client_id": "client", "author_id": "engineer", "token": "md5(copy::text)"},
        submission_id=only_if("submission_id", "copy"),
        pdf_id=only_if("pdf_id", "copy"),
        serial=only_if("serial", "plan.serial"),
        number="coalesce(plan.serial || '/' || source.year, '')",
        search_text="words",
    )
    yield _copy(
        Publication,
        "protocol_id = real.id",
        **{"protocol_id": "copy", "site_name": "place", "search_text": "words", "sha256": "md5(copy::text)"},
    )
    yield _copy(
        AuditRecord,
        "job_id = real.job_id",
        **{"id": "copy * 1000 + source.sequence", "sequence": "copy * 1000 + source.sequence"},
        **{"job_id": "copy", "object_id": "copy", "actor_id": only_if("actor_id", "engineer")},
    )


def _copy(model: Any, match: str, **changed: str) -> str:
    """Copy the model's rows that `match` a real protocol, once for each of its copies, with some columns changed."""
    table = model._meta.db_table
    columns = {field.column: f'source."{field.column}"' for field in model._meta.concrete_fields}
    columns |= {"id": "copy", "lab_id": "lab", **changed}
    names = ", ".join(f'"{name}"' for name in columns)
    return (
        f"INSERT INTO {table} ({names}) SELECT {', '.join(columns.values())} FROM plan "
        f"JOIN {Protocol._meta.db_table} real ON real.id = original JOIN {table} source ON source.{match} ORDER BY copy"
    )
