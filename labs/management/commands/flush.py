from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.management.commands import flush
from django.db import connections, transaction

from labs.models import AuditRecord

TABLE = AuditRecord._meta.db_table


class Command(flush.Command):
    """Django's `flush` empties every table, which the audit trail's triggers would refuse."""

    def handle(self, **options: Any) -> None:
        with transaction.atomic(options["database"]), _triggers_lifted(connections[options["database"]]):
            super().handle(**options)


@contextmanager
def _triggers_lifted(connection: Any) -> Iterator[None]:
    """Inside a transaction, so that nobody else ever sees the table unguarded, and a failure puts them back."""
    with connection.cursor() as cursor:
        if TABLE not in connection.introspection.table_names(cursor):
            lift, restore = [], []
        elif connection.vendor == "sqlite":
            cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = %s", [TABLE])
            triggers = dict(cursor.fetchall())
            lift, restore = [f"DROP TRIGGER {name}" for name in triggers], list(triggers.values())
        else:
            lift, restore = [f"ALTER TABLE {TABLE} DISABLE TRIGGER USER"], [f"ALTER TABLE {TABLE} ENABLE TRIGGER USER"]
        for statement in lift:
            cursor.execute(statement)
        yield
        for statement in restore:
            cursor.execute(statement)
