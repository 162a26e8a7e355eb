"""The periodic tasks' clock for an installation with no broker."""

import fcntl
import threading
import time

from celery import current_app
from django.conf import settings

from labs.background import run_in_thread


def start() -> None:
    threading.Thread(target=_run, name="clock", daemon=True).start()


def _run() -> None:
    # Every server process waits here. One gets the lock, and another takes over when that one ends.
    with (settings.DATA_DIR / "clock.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        current_app.loader.import_default_modules()
        due_at = dict.fromkeys(settings.CELERY_BEAT_SCHEDULE, 0.0)
        while True:
            for name, entry in settings.CELERY_BEAT_SCHEDULE.items():
                if time.monotonic() >= due_at[name] and entry["task"] in current_app.tasks:
                    due_at[name] = time.monotonic() + entry["schedule"]
                    run_in_thread(current_app.tasks[entry["task"]])
            time.sleep(1)
