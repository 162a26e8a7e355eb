"""Django settings, all taken from the environment. docs/operations.md lists the variables."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url

from noiselab.catalogs import compile_catalogs
from noiselab.datafolder import data_dir, stored_key

env = os.environ.get

PACKAGE_DIR = Path(__file__).resolve().parent
RESOURCES_DIR = PACKAGE_DIR / "resources" if (PACKAGE_DIR / "resources").is_dir() else PACKAGE_DIR.parent
DATA_DIR = data_dir()

DEBUG = env("NOISELAB_DEBUG") == "1"
SECRET_KEY = env("NOISELAB_SECRET_KEY") or stored_key(DATA_DIR / "secret.key")
# Encrypts stored secrets and signs the audit trail. Unlike SECRET_KEY it can never be replaced.
DATA_KEY = env("NOISELAB_DATA_KEY") or stored_key(DATA_DIR / "data.key")

PUBLIC_URL = (env("NOISELAB_URL") or "http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = [urlsplit(PUBLIC_URL).hostname or "", "127.0.0.1", "localhost", "[::1]"]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
BEHIND_PROXY = PUBLIC_URL.startswith("https://")

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "labs",
    "measurements",
    "protocols",
    "noiselab",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "noiselab.headers.security_headers",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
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

DATABASES: dict[str, Any]
if env("DATABASE_URL"):
    DATABASES = {"default": dj_database_url.config(conn_max_age=600, conn_health_checks=True)}
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "noiselab.sqlite3",
            "CONN_MAX_AGE": None,
            # IMMEDIATE takes the write lock at BEGIN, where SQLite waits for it instead of failing.
            "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"},
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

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

STATIC_URL = "/static/"
STATICFILES_DIRS = [RESOURCES_DIR / "static"]
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = DATA_DIR / "files"
FILE_UPLOAD_PERMISSIONS = 0o600
DATA_UPLOAD_MAX_MEMORY_SIZE = 8 * 2**20

EMAIL_HOST = env("NOISELAB_SMTP_HOST", "")
EMAIL_PORT = int(env("NOISELAB_SMTP_PORT") or 587)
EMAIL_HOST_USER = env("NOISELAB_SMTP_USER", "")
EMAIL_HOST_PASSWORD = env("NOISELAB_SMTP_PASSWORD", "")
EMAIL_USE_TLS = (env("NOISELAB_SMTP_SECURITY") or "starttls") == "starttls"
EMAIL_USE_SSL = env("NOISELAB_SMTP_SECURITY") == "tls"
EMAIL_TIMEOUT = 15
DEFAULT_FROM_EMAIL = env("NOISELAB_SMTP_FROM") or f"noiselab@{ALLOWED_HOSTS[0]}"

TIMESTAMP_URL = env("NOISELAB_TIMESTAMP_URL") or None

CELERY_BROKER_URL = env("REDIS_URL", "")
CELERY_TASK_IGNORE_RESULT = True
# "celery": a worker runs the tasks. "thread": the server process does. "inline": the caller does, after its commit.
TASK_MODE = "celery" if CELERY_BROKER_URL else "thread"
CELERY_BEAT_SCHEDULE: dict[str, dict[str, Any]] = {
    "protocols": {"task": "protocols.tasks.sweep", "schedule": 30},
    "email": {"task": "labs.tasks.sweep", "schedule": 60},
}
