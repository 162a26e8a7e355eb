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
from django.core.management import call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from noiselab.errors import OperatorError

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
    with schema_lock():
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            logger.info("Migrating the database.")
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


@contextmanager
def schema_lock() -> Iterator[None]:
    """Keep out other processes that would migrate, back up or restore, on this machine or another."""
    if connection.vendor != "postgresql":
        with (settings.DATA_DIR / "schema.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
        return
    _wait_for_database()
    # A connection of its own: closing it releases the lock, whatever state the work left the main one in.
    holder = connection.copy()
    try:
        with holder.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [ADVISORY_LOCK])
        yield
    finally:
        holder.close()


def _wait_for_database() -> None:
    deadline = time.monotonic() + DATABASE_WAIT_S
    while True:
        try:
            connection.ensure_connection()
            return
        except OperationalError as error:
            # A server that answered and refused will not change its mind.
            refused = "FATAL" in str(error) and "the database system is" not in str(error)
            if refused or time.monotonic() > deadline:
                raise OperatorError(f"Cannot connect to the database in DATABASE_URL: {error}") from error
            logger.warning("Waiting for the database.")
            time.sleep(1)
