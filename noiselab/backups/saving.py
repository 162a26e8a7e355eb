"""Writing a backup while the installation runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader

from noiselab.backups import archive, tables
from noiselab.installation.bootstrap import check_installation, require_lab, schema_lock


def back_up(path: Path) -> tuple[archive.Manifest, list[str]]:
    """Return the manifest, and the stored files that were missing or damaged. It migrates nothing."""
    with archive.creating(path) as writer:
        with schema_lock(), _snapshot():
            files = _add_tables(writer)
        for setting, name in archive.KEYS.items():
            writer.add(f"keys/{name}", [getattr(settings, setting).encode()])
        # A file is stored before its row and never changes, so these are the snapshot's files.
        for name, _sha256 in files:
            _add_file(writer, name)
    return writer.manifest, writer.manifest.faults(files)


@contextmanager
def _snapshot() -> Iterator[None]:
    """One view of the database that holds up no writer."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock.
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
        else:
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                yield


def _add_tables(writer: archive.Writer) -> list[tuple[str, str]]:
    require_lab("back up")
    loader = MigrationLoader(connection)
    check_installation(loader)
    writer.manifest.migrations = sorted(key for key in loader.graph.nodes if key in loader.applied_migrations)
    models = tables.models_of(loader.project_state(writer.manifest.migrations))
    for label, model in models.items():
        writer.add(f"tables/{label}.jsonl", tables.dump(model))
        columns = list(tables.fields_of(model))
        writer.manifest.tables[label] = archive.Table(columns=columns, rows=model._base_manager.count())
    return list(models[archive.STORED_FILES]._base_manager.order_by("pk").values_list("path", "sha256"))


def _add_file(writer: archive.Writer, name: str) -> None:
    """One lost file must not keep all the rest from being saved."""
    try:
        stream = default_storage.open(name)
    except FileNotFoundError:
        return
    with stream:
        writer.add(f"files/{name}", stream.chunks())
