import io
from pathlib import Path

import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection

from labs.models import AuditHead, AuditRecord, record, writing
from labs.services import files
from labs.services.audit_check import check_chain

CHANGED_END = "The mark of the audit trail's end is missing or changed: records may be gone."


@pytest.fixture
def last(lab):
    """The last record's number, in a trail whose triggers are gone until the test's transaction is undone."""
    with writing():
        for number in range(5):
            record("changed", lab, {"name": [number, number + 1]})
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger' AND tbl_name LIKE 'labs_audit%'")
            for (name,) in cursor.fetchall():
                cursor.execute(f"DROP TRIGGER {name}")
        else:
            connection.check_constraints()
            cursor.execute("ALTER TABLE labs_auditrecord DISABLE TRIGGER USER")
    return AuditHead.objects.get().sequence


def sql(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values)


def test_an_untouched_trail_is_intact(last, outsider):
    report = check_chain()
    assert (report.problems, report.records) == ([], last)
    assert report.last_hash == AuditRecord.objects.get(sequence=last).hash


@pytest.mark.parametrize(
    "change", ["action = 'created'", "changes = '{}'", "actor_name = 'x'", "job_id = 1", "at = '2020-01-01 00:00:00'"]
)
@pytest.mark.parametrize("back", [0, 2])
def test_a_changed_record_is_named(last, change, back):
    sql(f"UPDATE labs_auditrecord SET {change} WHERE sequence = %s", last - back)
    assert check_chain().problems == [f"Audit record {last - back} has been changed."]


@pytest.mark.parametrize(("first_back", "last_back"), [(3, 2), (1, 0)])
def test_removed_records_are_named_at_the_end_too(last, first_back, last_back):
    sql("DELETE FROM labs_auditrecord WHERE sequence BETWEEN %s AND %s", last - first_back, last - last_back)
    assert check_chain().problems == [f"Audit records are missing: {last - first_back}–{last - last_back}."]
    with pytest.raises(CommandError, match="Broken audit trails: 1 of 1"):
        call_command("check_audit", stdout=io.StringIO())


def test_moving_the_head_back_does_not_hide_a_removal(last):
    sql("DELETE FROM labs_auditrecord WHERE sequence = %s", last)
    AuditHead.objects.update(sequence=last - 1, last_hash=AuditRecord.objects.get(sequence=last - 1).hash)
    assert check_chain().problems == [CHANGED_END]


def test_a_record_added_past_the_end_is_found(last):
    added = AuditRecord.objects.get(sequence=last)
    added.pk, added.sequence = None, last + 1
    AuditRecord.objects.bulk_create([added])
    assert check_chain().problems == ["The audit trail does not end where its mark says."]


def test_check_files_names_the_missing_and_the_changed(lab):
    whole, lost, changed = stored = [files.put(b"54.3", f"{name}.txt", "test") for name in ("whole", "lost", "changed")]
    for file in stored:
        file.save()
    call_command("check_files", stdout=(out := io.StringIO()))
    assert out.getvalue() == "Files checked: 3. All match their hashes.\n"

    default_storage.delete(lost.path)
    Path(default_storage.path(changed.path)).write_bytes(b"45.3")
    with pytest.raises(CommandError, match="2 of 3"):
        call_command("check_files", stdout=(out := io.StringIO()))
    assert out.getvalue() == f"{lost.path} (lost.txt): missing\n{changed.path} (changed.txt): does not match its hash\n"
    assert files.read(whole) == b"54.3"
