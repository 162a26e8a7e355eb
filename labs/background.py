"""Running work after a commit: on a Celery worker, or in this process where there is no broker.

The database is the record of pending work. A lost message only delays it until the next sweep.
"""

import logging
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import Context
from functools import partial
from typing import Any

from celery import Task
from django.conf import settings
from django.db import connections
from django.db.transaction import on_commit
from django.utils.module_loading import import_string

from labs.scope import current_lab_id, in_lab

logger = logging.getLogger(__name__)
BROKER_PAUSE_S = 3
# A message that waited this long has been sent again by a sweep, so workers that come back skip the heap.
MESSAGE_LIFE_S = 900
_thread = ThreadPoolExecutor(1, "task")
_waiting: set[tuple[Any, ...]] = set()
_broker_paused_until = 0.0


class LabTask(Task):
    """A task of one lab. Its message starts with the lab's id, which the task's function does not see."""

    typing = False

    def __call__(self, lab_id: int, *args: Any) -> Any:
        with in_lab(lab_id):
            return self.run(*args)


def enqueue(task: Any, *ids: int) -> None:
    """Run a LabTask for the lab in scope once the current transaction, if any, has committed.

    Code in a layer below the task gives its name, which is also its import path.
    """
    if isinstance(task, str):
        task = import_string(task)
    on_commit(partial(dispatch, task, current_lab_id(), *ids))


def dispatch(task: Any, *args: int) -> None:
    """Start a task now. A thread runs it or talks to the broker, so the caller waits for neither."""
    if settings.TASK_MODE == "inline":
        task(*args)
    elif settings.TASK_MODE != "sweep" and (task.name, *args) not in _waiting:  # "sweep" leaves it to the next one.
        _waiting.add((task.name, *args))
        _thread.submit(Context().run, _take, _run if settings.TASK_MODE == "thread" else _send, task, *args)


def _take(handle: Callable[..., None], task: Any, *args: int) -> None:
    _waiting.discard((task.name, *args))
    handle(task, *args)


def _run(task: Any, *args: int) -> None:
    try:
        task(*args)
    except Exception:
        logger.exception("Task %s%s failed.", task.name, args)
    finally:
        connections.close_all()


def _send(task: Any, *args: int) -> None:
    global _broker_paused_until
    # After a failure the queue is dropped, or each message in it would wait for its own time-out.
    if time.monotonic() < _broker_paused_until:
        return
    try:
        # The one retry replaces a pooled connection that Redis has closed.
        task.apply_async(args, expires=MESSAGE_LIFE_S, retry_policy={"max_retries": 1, "interval_start": 0})
    except Exception as error:
        _broker_paused_until = time.monotonic() + BROKER_PAUSE_S
        logger.warning("The broker did not take %s%s, so a sweep will send it again: %s", task.name, args, error)
