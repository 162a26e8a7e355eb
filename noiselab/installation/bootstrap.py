"""Bringing an installation up to date before a command uses it."""

import fcntl
import logging
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.apps import apps
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from noiselab.config import datafolder
from noiselab.config.environment import env
from noiselab.errors import OperatorError
from noiselab.installation import database

logger = logging.getLogger(__name__)
DATABASE_WAIT_S = 30
ADVISORY_LOCK = int.from_bytes(b"noiselab")


def set_up_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "noiselab.settings")
    if not apps.ready:
        django.setup()


def prepare() -> None:
    """Load Django and migrate the database. Several processes may call it at once."""
    set_up_django()
    _claim_folder()
    with schema_lock():
        database.require_utf8()
        executor = MigrationExecutor(connection)
        check_installation(executor.loader)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            logger.info("Migrating the database.")
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
        note_database()


def inspect() -> None:
    """Make the checks of `prepare`, and migrate nothing."""
    _claim_folder()
    with schema_lock():
        check_installation(MigrationLoader(connection))


def _claim_folder() -> None:
    if not datafolder.claim(settings.DATA_DIR):
        raise OperatorError("A restore is running on this data folder. Start again when it has ended.")


def check_installation(loader: MigrationLoader) -> None:
    """Refuse a database that this release or this key would harm."""
    refuse_newer_schema(loader)
    if has_labs():
        check_data_key()
        note_database()


def note_database() -> None:
    if connection.vendor == "postgresql":
        datafolder.write_note(settings.DATA_DIR / datafolder.POSTGRESQL_NOTE, database.describe())


def require_database(purpose: str) -> None:
    """Load Django, but make no data folder and no keys where a mistyped NOISELAB_DATA points."""
    folder = datafolder.location()
    if not (apps.ready or env("DATABASE_URL") or os.path.exists(folder / datafolder.SQLITE_FILE)):  # noqa: PTH110
        if os.access(folder, os.X_OK):
            datafolder.refuse_sqlite_after_postgresql(folder)
        raise _no_lab(purpose)
    set_up_django()


def require_lab(purpose: str) -> None:
    if not has_labs():
        raise _no_lab(purpose)


def _no_lab(purpose: str) -> OperatorError:
    return OperatorError(
        f"There is no lab to {purpose}. Check NOISELAB_DATA ({datafolder.location()}) and DATABASE_URL."
    )


def require_broker() -> None:
    if not env("REDIS_URL"):
        raise OperatorError("This command needs REDIS_URL. Without a broker, `noiselab serve` runs the tasks itself.")


def has_labs() -> bool:
    """It works on any schema, an empty one included."""
    if "labs_lab" not in connection.introspection.table_names():
        return False
    return apps.get_model("labs.Lab").objects.exists()


def known_migrations(loader: MigrationLoader) -> set[tuple[str, str]]:
    replaced = [key for migration in loader.disk_migrations.values() for key in migration.replaces]
    return {*loader.disk_migrations, *replaced}


def refuse_newer_schema(loader: MigrationLoader) -> None:
    unknown = loader.applied_migrations.keys() - known_migrations(loader)
    if names := sorted(f"{app}.{name}" for app, name in unknown if app in loader.migrated_apps):
        raise OperatorError(
            f"A newer Noiselab has migrated this database ({names[0]}). Install that release, or restore a backup."
        )


def check_data_key() -> None:
    """Work under another key would break the audit chain for good. Settles on the spelling that fits."""
    given = settings.DATA_KEY
    for spelling in dict.fromkeys([given, *datafolder.spellings(settings.DATA_KEY_AS_GIVEN)]):
        settings.DATA_KEY = spelling
        if _data_key_fits():
            return
    settings.DATA_KEY = given
    raise OperatorError(
        f"The data key does not fit this database. Put the installation's data.key in {settings.DATA_DIR}, "
        "or its text in NOISELAB_DATA_KEY."
    )


def _data_key_fits() -> bool:
    from labs.models import AuditHead, AuditRecord
    from labs.scope import all_labs

    with all_labs():
        # Only columns that every schema has: a backup is made before an upgrade migrates.
        heads = list(AuditHead.objects.only("sequence", "last_hash", "signature"))
        if not heads or any(head.signature == head.expected_signature() for head in heads):
            return True
        # A changed head alone is a matter for `check_audit`.
        return any(first.hash == first.expected_hash("") for first in AuditRecord.objects.filter(sequence=1))


@contextmanager
def schema_lock() -> Iterator[None]:
    """Keep out other processes that would migrate, back up or restore, on this machine or another."""
    if connection.vendor != "postgresql":
        with (settings.DATA_DIR / "schema.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
        return
    wait_for_database()
    # A connection of its own: closing it releases the lock, whatever state the work left the main one in.
    holder = connection.copy()
    try:
        with holder.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [ADVISORY_LOCK])
        yield
    finally:
        holder.close()


def wait_for_database() -> None:
    deadline = time.monotonic() + DATABASE_WAIT_S
    while True:
        try:
            connection.ensure_connection()
            return
        except ImproperlyConfigured as error:  # An option that Django reads itself, or too long a name.
            raise OperatorError(f"DATABASE_URL cannot be used: {str(error).splitlines()[0]}") from error
        except OperationalError as error:
            if connection.vendor != "postgresql":
                raise
            # A server that answered and refused will not change its mind, nor will an option's value.
            text = " ".join(str(error).split())
            refused = ("FATAL" in text and "the database system is" not in text) or "connection is bad: invalid" in text
            if refused or time.monotonic() > deadline:
                raise OperatorError(f"Cannot connect to the database in DATABASE_URL: {text}") from error
            logger.warning("Waiting for the database.")
            time.sleep(1)
