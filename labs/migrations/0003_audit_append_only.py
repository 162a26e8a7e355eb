"""SQLite drops a table's triggers when it rebuilds the table: a migration that alters AuditRecord must add them again."""

from typing import Any

from django.db import migrations

REFUSE = "BEGIN SELECT RAISE(ABORT, 'The audit trail is append-only.'); END"
ADD = {
    "sqlite": [
        f"CREATE TRIGGER audit_no_update BEFORE UPDATE ON labs_auditrecord {REFUSE}",
        f"CREATE TRIGGER audit_no_delete BEFORE DELETE ON labs_auditrecord {REFUSE}",
        # INSERT OR REPLACE removes a row without firing the trigger above.
        "CREATE TRIGGER audit_no_replace BEFORE INSERT ON labs_auditrecord WHEN EXISTS (SELECT 1 FROM labs_auditrecord "
        f"WHERE id = NEW.id OR (lab_id = NEW.lab_id AND sequence = NEW.sequence)) {REFUSE}",
    ],
    "postgresql": [
        "CREATE OR REPLACE FUNCTION audit_refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
        "RAISE EXCEPTION 'The audit trail is append-only.' USING ERRCODE = 'integrity_constraint_violation'; END $$",
        "CREATE TRIGGER audit_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON labs_auditrecord "
        "FOR EACH STATEMENT EXECUTE FUNCTION audit_refuse()",
    ],
}
DROP = {
    "sqlite": [f"DROP TRIGGER IF EXISTS audit_no_{verb}" for verb in ("update", "delete", "replace")],
    "postgresql": ["DROP FUNCTION IF EXISTS audit_refuse() CASCADE"],
}


def add(_apps: Any, editor: Any) -> None:
    for statement in ADD[editor.connection.vendor]:
        editor.execute(statement)


def drop(_apps: Any, editor: Any) -> None:
    for statement in DROP[editor.connection.vendor]:
        editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("labs", "0002_credentials")]

    operations = [migrations.RunPython(add, drop)]
