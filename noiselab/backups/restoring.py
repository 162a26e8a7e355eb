"""Loading a backup into an empty installation: all of it, or none."""

from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from noiselab.backups import tables
from noiselab.backups.archive import KEYS, Archive
from noiselab.config.datafolder import claim, keep_key, replace_key, spellings, stored_key
from noiselab.config.environment import env
from noiselab.errors import OperatorError
from noiselab.installation.bootstrap import has_labs, known_migrations, note_database, schema_lock
from noiselab.installation.database import require_utf8
from noiselab.stores.local import flush_to_disk, stored_hash


def restore(archive: Archive) -> list[Path]:
    """Return the copies of the keys that the backup's have replaced."""
    with schema_lock(), ExitStack() as undo:
        if has_labs():
            raise OperatorError("This installation has a lab already. Restore into an empty data folder or database.")
        if not claim(settings.DATA_DIR, alone=True):
            raise OperatorError("Noiselab is running on this data folder. Stop the server, workers and scheduler.")
        if set(archive.manifest.migrations) - known_migrations(MigrationLoader(None)):
            raise archive.too_new()
        require_utf8()
        kept = _take_keys(archive, undo)
        _take_files(archive, undo)
        # SQLite changes a schema inside a transaction only if foreign keys were off before it began.
        with connection.constraint_checks_disabled(), transaction.atomic():
            _load(archive, _migrate_to(set(archive.manifest.migrations)))
            executor = MigrationExecutor(connection, _after_migration)
            executor.migrate(executor.loader.graph.leaf_nodes())
            emit_post_migrate_signal(0, False, connection.alias)
        undo.pop_all()
        note_database()
    return kept


def _take_keys(archive: Archive, undo: ExitStack) -> list[Path]:
    if env("NOISELAB_DATA_KEY") and archive.keys["DATA_KEY"] not in spellings(settings.DATA_KEY_AS_GIVEN):
        raise OperatorError(
            "NOISELAB_DATA_KEY is not the key of this backup. Unset it, or set it to what "
            "`unzip -p FILE keys/data.key` prints."
        )
    kept = []
    for setting, name in KEYS.items():
        if not env(f"NOISELAB_{setting}"):
            path: Path = settings.DATA_DIR / name
            # This database is empty, but the folder's key may be the only one to another database.
            if copy := keep_key(path, archive.keys[setting]):
                flush_to_disk(settings.DATA_DIR)
                kept.append(copy)
                undo.callback(copy.replace, path)
            else:
                undo.callback(replace_key, path, stored_key(path))
            replace_key(path, archive.keys[setting])
            setattr(settings, setting, archive.keys[setting])
    settings.DATA_KEY = archive.keys["DATA_KEY"]  # A later migration may need it, and the closing checks do.
    return kept


def _take_files(archive: Archive, undo: ExitStack) -> None:
    # Imported here: the command checks the backup before it loads Django.
    from labs.services.leftovers import spare_existing_files

    if any(map(default_storage.exists, archive.files)):
        spare_existing_files()
    for name in archive.files:
        with archive.open(f"files/{name}") as member:
            if not default_storage.exists(name):
                undo.callback(_remove, name)
            elif stored_hash(name) == archive.manifest.sha256[f"files/{name}"]:
                continue  # The bucket outlived the database.
            else:
                default_storage.delete(name)  # Half written by a restore that was killed.
            default_storage.save(name, File(member))


def _remove(name: str) -> None:
    with suppress(OSError):  # The failure to report is the one that led here.
        default_storage.delete(name)


def _after_migration(action: str, *details: Any) -> None:
    """Do what a migration's own commit would: settle the pending foreign key checks, and defer them again."""
    if connection.vendor == "postgresql" and action in {"apply_success", "unapply_success"}:
        connection.check_constraints()


def _migrate_to(recorded: set[tuple[str, str]]) -> dict[str, Any]:
    """Bring the schema to the backup's, from either side, and return its models."""
    executor = MigrationExecutor(connection)
    graph, applied = executor.loader.graph, executor.loader.applied_migrations
    wanted = [
        key for key, node in graph.nodes.items() if key in recorded or (node.replaces and recorded >= {*node.replaces})
    ]
    in_order = [
        (step.app_label, step.name) for step, _ in executor.migration_plan(graph.leaf_nodes(), clean_start=True)
    ]
    backwards = [(graph.nodes[key], True) for key in reversed(in_order) if key in applied and key not in wanted]
    forwards = [(graph.nodes[key], False) for key in in_order if key not in applied and key in wanted]
    for plan in (backwards, forwards):
        if plan:
            MigrationExecutor(connection, _after_migration).migrate([], plan)
    return tables.models_of(executor.loader.project_state(wanted))


def _load(archive: Archive, models: dict[str, Any]) -> None:
    expected = {label: set(tables.fields_of(model)) for label, model in models.items()}
    if expected != {label: set(table.columns) for label, table in archive.manifest.tables.items()}:
        raise OperatorError("The backup's tables do not fit its migrations; nothing was changed.")
    with connection.cursor() as cursor:
        # Content types, sessions and the like. The audit table is empty, so its triggers are not met.
        for model in models.values():
            if model._base_manager.exists():
                cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
        for label, model in models.items():
            with archive.open(f"tables/{label}.jsonl") as lines:
                tables.load(model, archive.manifest.tables[label].columns, lines)
        connection.check_constraints()
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
