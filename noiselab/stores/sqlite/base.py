"""Django's SQLite backend, with writers served in turn."""

import fcntl

from django.conf import settings
from django.db.backends.sqlite3 import base


class DatabaseWrapper(base.DatabaseWrapper):
    def _start_transaction_under_autocommit(self) -> None:
        # SQLite's waiters poll, so in a crowd newcomers can overtake one of them until it fails with "database is
        # locked". Here they queue, and only the first polls.
        with (settings.DATA_DIR / "write.lock").open("a") as queue:
            fcntl.flock(queue, fcntl.LOCK_EX)
            super()._start_transaction_under_autocommit()  # type: ignore[misc]
