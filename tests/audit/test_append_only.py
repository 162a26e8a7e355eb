import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from labs.models import AuditRecord, Lab
from labs.scope import all_labs, in_lab
from labs.services.audit_check import check_chain
from tests.cast import make_lab


def refused(statement):
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic(), connection.cursor() as cursor:
        connection.check_constraints()
        cursor.execute(statement)


def test_the_database_refuses_to_change_or_remove_a_record(lab):
    before = list(AuditRecord.objects.values())
    refused("UPDATE labs_auditrecord SET action = 'x' WHERE sequence = 1")
    refused("DELETE FROM labs_auditrecord WHERE sequence = 1")
    refused("DELETE FROM labs_auditrecord")
    if connection.vendor == "sqlite":
        refused("INSERT OR REPLACE INTO labs_auditrecord SELECT * FROM labs_auditrecord")
    else:
        refused("TRUNCATE labs_auditrecord")
    assert before and list(AuditRecord.objects.values()) == before
    assert check_chain().problems == []


def test_a_flush_empties_the_whole_database_and_leaves_it_guarded(transactional_db):
    make_lab()
    call_command("flush", interactive=False, verbosity=0)
    with all_labs():
        assert not AuditRecord.objects.exists() and not Lab.objects.exists()
    with in_lab(make_lab().pk):
        refused("DELETE FROM labs_auditrecord")
