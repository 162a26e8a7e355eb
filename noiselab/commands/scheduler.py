"""`noiselab scheduler`: send the periodic tasks to the workers."""

import argparse
import logging
import signal
import threading

from django.db import connections

from noiselab.installation.bootstrap import prepare, require_broker

logger = logging.getLogger(__name__)


def main(argv: list[str]) -> int:
    description = "Send the periodic tasks to the workers. Needs REDIS_URL; one is enough."
    argparse.ArgumentParser("noiselab scheduler", description=description).parse_args(argv)
    require_broker()
    prepare()
    connections.close_all()

    from noiselab.installation import clock

    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    logger.info("The scheduler is ready.")
    clock.run_as_scheduler(stop)
    return 0
