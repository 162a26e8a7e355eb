"""Running work after a commit: on a Celery worker, or in this process where there is no broker.

The database is the record of pending work. A lost message only delays it until the next sweep.
"""

import logging
from concurrent.futures import ThreadPoolExecutor
from contextvars import Context
from functools import partial
from typing import Any

from celery import Task
from django.conf import settings
from django.db import connections
from django.db.transaction import on_commit

from labs.scope import current_lab_id, in_lab

logger = logging.getLogger(__name__)
_embedded_worker = ThreadPoolExecutor(1, "task")
_waiting: set[tuple[Any, ...]] = set()


class LabTask(Task):
    """A task of one lab. Its message starts with the lab's id, which the task's function does not see."""

    typing = False

    def __call__(self, lab_id: int, *args: Any) -> Any:
        with in_lab(lab_id):
            return self.run(*args)


def enqueue(task: Any, *ids: int) -> None:
    """Run a LabTask for the lab in scope once the current transaction, if any, has committed."""
    on_commit(partial(_dispatch, task, current_lab_id(), *ids))


def _dispatch(task: Any, *args: int) -> None:
    if settings.TASK_MODE == "inline":
        task(*args)
    elif settings.TASK_MODE == "thread":
        run_in_thread(task, *args)
    else:
        try:
            task.apply_async(args, retry=False)
        except Exception:
            logger.warning("The broker did not take %s%s; the sweep will send it again.", task.name, args)


def run_in_thread(task: Any, *args: int) -> None:
    """Queue a task in this process, unless the same one is waiting already."""
    if (task.name, *args) not in _waiting:
        _waiting.add((task.name, *args))
        _embedded_worker.submit(Context().run, run_embedded, task, *args)


def run_embedded(task: Any, *args: int) -> None:
    _waiting.discard((task.name, *args))
    try:
        task(*args)
    except Exception:
        logger.exception("Task %s%s failed.", task.name, args)
    finally:
        connections.close_all()
