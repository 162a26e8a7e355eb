"""`noiselab worker`: run the tasks that the broker hands out."""

import argparse
import gc
import os
import socket

from django.db import connections

from noiselab.commands import cores, whole_number
from noiselab.installation.bootstrap import prepare, require_broker
from noiselab.installation.system import require_pango


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser("noiselab worker", description="Run a Celery worker. Needs REDIS_URL.")
    parser.add_argument("--concurrency", type=whole_number(1, 256), default=cores(), help="default: one per core")
    options = parser.parse_args(argv)
    require_broker()
    require_pango()
    prepare()

    from noiselab.celery import app
    from protocols.pdf import warm_up

    # Before the fork, so that every child, a replaced one too, starts with the fonts and templates loaded.
    warm_up()
    connections.close_all()
    gc.freeze()
    worker = app.Worker(
        hostname=f"{os.getpid()}@{socket.gethostname()}",
        concurrency=options.concurrency,
        quiet=True,
        # Workers need not know of each other, and these exchanges are what stalls after Redis restarts.
        without_mingle=True,
        without_gossip=True,
        without_heartbeat=True,
    )
    worker.start()
    return worker.exitcode or 0
