"""The clock of CELERY_BEAT_SCHEDULE: in the server where there is no broker, else in `noiselab scheduler`."""

import fcntl
import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from celery import current_app
from celery.schedules import maybe_schedule
from django.conf import settings
from django.utils import timezone
from redis import Redis, RedisError

from labs.background import dispatch

logger = logging.getLogger(__name__)
PULSE_KEY = "noiselab:scheduler"
PULSE_S = 15


def run(stop: threading.Event, pulse: Callable[[], object]) -> None:
    """Start every task now, and again whenever it is due."""
    current_app.loader.import_default_modules()
    entries = {entry["task"]: maybe_schedule(entry["schedule"]) for entry in settings.CELERY_BEAT_SCHEDULE.values()}
    for name in [name for name in entries if name not in current_app.tasks]:
        logger.error("CELERY_BEAT_SCHEDULE names an unknown task, %s.", name)
        del entries[name]
    last_run: dict[str, datetime] = {}
    while not stop.is_set() and threading.main_thread().is_alive():
        for name, schedule in entries.items():
            if name not in last_run or schedule.is_due(last_run[name]).is_due:
                last_run[name] = timezone.now()
                dispatch(current_app.tasks[name])
        with suppress(OSError, RedisError):  # The readiness route reports a missing pulse.
            pulse()
        stop.wait(1)


def run_as_scheduler(stop: threading.Event) -> None:
    redis = broker()
    run(stop, lambda: redis.set(PULSE_KEY, 1, ex=PULSE_S))


def start_in_server() -> None:
    def wait_and_run() -> None:
        # Every server process waits here. One gets the lock, and another takes over when that one ends.
        with _lock_path().open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            run(threading.Event(), _lock_path().touch)

    threading.Thread(target=wait_and_run, name="clock", daemon=True).start()


def is_running() -> bool:
    if settings.TASK_MODE == "celery":
        with broker() as redis:
            return bool(redis.exists(PULSE_KEY))
    return _lock_path().exists() and time.time() - _lock_path().stat().st_mtime < PULSE_S


def broker() -> Redis:
    return Redis.from_url(settings.CELERY_BROKER_URL, socket_timeout=1, socket_connect_timeout=1)


def _lock_path() -> Path:
    return settings.DATA_DIR / "clock.lock"
