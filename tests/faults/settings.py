"""The product's settings for the fault tests' processes: quick sweeps, a quick password hash, and places to hold."""

from noiselab.settings import *  # noqa: F403
from noiselab.settings import CELERY_BEAT_SCHEDULE, LOGGING, STORAGES

CELERY_BEAT_SCHEDULE["protocols"]["schedule"] = CELERY_BEAT_SCHEDULE["email"]["schedule"] = 2
PASSWORD_HASHERS = ["tests.faults.holds.Hasher"]
STORAGES["default"] = {"BACKEND": "tests.faults.holds.Storage"}
LOGGING["handlers"]["hold"] = {"class": "tests.faults.holds.LayoutHandler"}
LOGGING["loggers"]["weasyprint.progress"] = {"level": "INFO", "handlers": ["hold"], "propagate": False}
