"""Django settings, all taken from the environment. docs/operations.md lists the variables."""

import os
from pathlib import Path
from typing import Any

from noiselab.config import environment
from noiselab.config.catalogs import compile_catalogs
from noiselab.config.datafolder import ADDRESS_NOTE, data_dir, read_note
from noiselab.config.environment import env
from noiselab.errors import OperatorError

PACKAGE_DIR = Path(__file__).resolve().parent
RESOURCES_DIR = PACKAGE_DIR / "resources" if (PACKAGE_DIR / "resources").is_dir() else PACKAGE_DIR.parent
DATA_DIR = data_dir()

DEBUG = env("NOISELAB_DEBUG") == "1"
SECRET_KEY = environment.key("NOISELAB_SECRET_KEY", DATA_DIR / "secret.key").strip()
# Encrypts stored secrets and signs the audit trail. Unlike SECRET_KEY it can never be replaced.
DATA_KEY_AS_GIVEN = environment.key("NOISELAB_DATA_KEY", DATA_DIR / "data.key")
DATA_KEY = DATA_KEY_AS_GIVEN.strip()

PUBLIC_URL = environment.public_url(read_note(DATA_DIR / ADDRESS_NOTE))
ALLOWED_HOSTS = [environment.host_of(PUBLIC_URL), "127.0.0.1", "localhost", "[::1]"]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]

# The app speaks plain HTTP, so an https address means a proxy in front, whose forwarded headers are trusted.
BEHIND_PROXY = PUBLIC_URL.startswith("https://")
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if BEHIND_PROXY else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = BEHIND_PROXY
SECURE_REDIRECT_EXEMPT = [r"^(healthz|readyz)$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if BEHIND_PROXY else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = BEHIND_PROXY
# The preview of a protocol is framed by the app's own page.
X_FRAME_OPTIONS = "SAMEORIGIN"
SILENCED_SYSTEM_CHECKS = ["security.W019", "auth.W004"]  # W004: an email is unique within its lab only.

from noiselab.config.api import *  # noqa: E402, F403
from noiselab.config.auth import *  # noqa: E402, F403

INSTALLED_APPS = [
    "noiselab",  # First, so that its commands replace Django's.
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "labs",
    "measurements",
    "protocols",
]
MIDDLEWARE = [
    "noiselab.web.health.probes_from_any_host",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "noiselab.web.logs.request_log",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "noiselab.web.headers.security_headers",
    "noiselab.web.outages.explain_outages",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "noiselab.web.body_limit.BodyLimitMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "labs.access.AccessMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "noiselab.urls"
WSGI_APPLICATION = "noiselab.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [RESOURCES_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "labs.templatetags.pages"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
FORM_RENDERER = "labs.forms.Renderer"

DATABASES = {"default": environment.database(DATA_DIR)}
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    DATABASES["default"]["ENGINE"] = "noiselab.stores.sqlite"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

FILE_UPLOAD_HANDLERS = [
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "noiselab.web.uploads.UnnamedFileUploadHandler",
]

AUTH_USER_MODEL = "labs.Member"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "labs.access.MemberBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"

LANGUAGE_CODE = "ru"
LANGUAGES = [("ru", "Русский"), ("en", "English")]
LOCALE_PATHS = [RESOURCES_DIR / "locale"]
compile_catalogs(LOCALE_PATHS[0])
TIME_ZONE = "UTC"

STATICFILES_DIRS = [RESOURCES_DIR / "static"]
STATIC_URL = f"/static/{environment.static_version(STATICFILES_DIRS[0])}/"
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0 if DEBUG else 365 * 24 * 3600

MEDIA_ROOT = DATA_DIR / "files"
STORAGES = {
    "default": environment.file_storage(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
FILE_UPLOAD_PERMISSIONS = 0o600
DATA_UPLOAD_MAX_MEMORY_SIZE = 8 * 2**20

LOGGING = environment.logging_config()

EMAIL_HOST = env("NOISELAB_SMTP_HOST")
EMAIL_PORT = environment.port("NOISELAB_SMTP_PORT", 587)
EMAIL_HOST_USER = env("NOISELAB_SMTP_USER")
EMAIL_HOST_PASSWORD = os.environ.get("NOISELAB_SMTP_PASSWORD", "").strip("\r\n")  # A space may be part of it.
_smtp_security = environment.choice("NOISELAB_SMTP_SECURITY", ("starttls", "tls", "none"), "starttls")
EMAIL_USE_TLS, EMAIL_USE_SSL = _smtp_security == "starttls", _smtp_security == "tls"
EMAIL_TIMEOUT = 15
# How long a process leaves email alone after the mail server has kept it waiting in vain.
EMAIL_PAUSE_SECONDS = 120
DEFAULT_FROM_EMAIL = env("NOISELAB_SMTP_FROM") or f"noiselab@{ALLOWED_HOSTS[0]}"

TIMESTAMP_URL = environment.url("NOISELAB_TIMESTAMP_URL", ("https", "http")) or None
# Empty leaves the look-ups in the state register of verifications off.
ARSHIN_URL = environment.url("NOISELAB_ARSHIN_URL", ("https", "http"))

CELERY_BROKER_URL = environment.broker_url()
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "socket_connect_timeout": 2,
    "socket_timeout": 5,
    "socket_keepalive": True,
    "max_retries": 0,  # For a sender. A worker follows the next two settings, and never gives up.
}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
# In KiB. Python gives back little of what a very large protocol took, so that process is replaced after its task.
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 2**20
CELERY_TASK_TIME_LIMIT = 900
CELERY_TASK_IGNORE_RESULT = True
# "celery": a worker runs the tasks. "thread": the server process does. "inline": the caller does, after its commit.
TASK_MODE = "celery" if CELERY_BROKER_URL else "thread"
# A worker that has not renewed its claim on a protocol for this long counts as dead.
_lease = env("NOISELAB_ISSUE_LEASE_SECONDS") or "30"
if not (_lease.isdecimal() and 1 <= int(_lease) <= 3600):
    raise OperatorError("NOISELAB_ISSUE_LEASE_SECONDS must be a whole number from 1 to 3600.")
ISSUE_LEASE_SECONDS = int(_lease)
CELERY_BEAT_SCHEDULE: dict[str, dict[str, Any]] = {
    "protocols": {"task": "protocols.tasks.sweep", "schedule": 30},
    "email": {"task": "labs.tasks.sweep", "schedule": 60},
    "recordings": {"task": "measurements.tasks.sweep", "schedule": 30},
    "leftovers": {"task": "labs.services.leftovers.sweep", "schedule": 6 * 3600},
    "recurring jobs": {"task": "protocols.tasks.recur", "schedule": 3600},
    "arshin": {"task": "measurements.tasks.sweep_lookups", "schedule": 30},
    "reminders": {"task": "measurements.tasks.remind", "schedule": 3600},
}
