from importlib import import_module

from django.apps import AppConfig


class NoiselabConfig(AppConfig):
    name = "noiselab"

    def ready(self) -> None:
        # Not in the package's __init__, so that the commands that need no database start without Celery.
        import_module("noiselab.celery")
