"""Founding a lab writes its starter limits row by row into the audit trail, and a thousand tests begin with one.

On SQLite the rows of the first founding are therefore put back as they were. The run on PostgreSQL founds each anew.
"""

from django.apps import apps
from django.db import connection, transaction

from labs.models import Lab

_rows = {}


def first_lab(found):
    """`found()` makes the lab."""
    if connection.vendor != "sqlite" or Lab.objects.exists():
        return found()
    with transaction.atomic(), connection.cursor() as cursor:
        if not _rows:
            lab = found()
            for model in apps.get_models():
                if model._meta.app_label in ("labs", "measurements", "protocols"):
                    _rows[model._meta.db_table] = cursor.execute(f"SELECT * FROM {model._meta.db_table}").fetchall()
            return lab
        for table, rows in _rows.items():
            if rows:
                cursor.executemany(f"INSERT INTO {table} VALUES ({', '.join(['%s'] * len(rows[0]))})", rows)
    return Lab.objects.get()
