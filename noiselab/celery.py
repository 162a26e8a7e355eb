import os

from celery import Celery
from celery.signals import setup_logging

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "noiselab.settings")
app = Celery("noiselab")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()


@setup_logging.connect
def keep_django_logging(**kwargs: object) -> None:
    """With a receiver here, Celery leaves the LOGGING setting in force."""
