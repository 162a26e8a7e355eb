"""Places where a test can hold a real process. They plug in through settings, so the product has no hook for them.

The first thread to reach an armed place writes its stack to a file, and waits until the test removes that file.
"""

import logging
import os
import time
import traceback
from contextlib import contextmanager
from pathlib import Path

from celery.signals import before_task_publish
from django.contrib.auth.hashers import MD5PasswordHasher

from noiselab.stores.local import LocalStorage

FOLDER = "FAULT_TEST_HOLDS"


@contextmanager
def holding(folder, place):
    """The test's side. Yields a function that returns the stack of whoever is held, or nothing yet."""
    armed, held = folder / place, folder / f"{place}.held"
    armed.touch()
    try:
        yield lambda: held.exists() and held.read_text()
    finally:
        armed.unlink(missing_ok=True)
        held.unlink(missing_ok=True)


def _reach(place):
    folder = Path(os.environ[FOLDER])
    own, held = folder / f"{place}.taken", folder / f"{place}.held"
    try:
        (folder / place).rename(own)
    except FileNotFoundError:
        return
    own.write_text("".join(traceback.format_stack()))
    own.rename(held)
    while held.exists():
        time.sleep(0.05)


class LayoutHandler(logging.Handler):
    def handle(self, record):
        if "Creating layout - Page" in record.getMessage():
            _reach("render")


class Storage(LocalStorage):
    def _save(self, name, content):
        name = super()._save(name, content)
        _reach("stored")
        return name


class Hasher(MD5PasswordHasher):
    def verify(self, password, encoded):
        _reach("password")
        return super().verify(password, encoded)


@before_task_publish.connect
def _before_sending(sender, **details):
    if sender == "protocols.tasks.issue":
        _reach("send")
