"""`python -m tests.on_postgres make test`: run a command with DATABASE_URL set to a throw-away PostgreSQL."""

import os
import signal
import subprocess
import sys

from tests.services import Postgres

if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with Postgres() as postgres:
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | {"DATABASE_URL": postgres.url()}))
