"""Turns the environment's variables into settings, naming the variable when one is wrong."""

import hashlib
import os
import re
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url

from noiselab.config.datafolder import SQLITE_FILE, refuse_sqlite_after_postgresql, stored_key
from noiselab.errors import OperatorError

# What Django takes for a host in a request.
PUBLIC_HOST = re.compile(r"[a-z0-9.-]+|\[[a-f0-9.:]+\]")


def env(name: str) -> str:
    """A variable without the white space that an env file or a mounted secret leaves around it."""
    return os.environ.get(name, "").strip()


def key(name: str, path: Path) -> str:
    """The exact text of the variable, or else of the file."""
    return os.environ[name] if env(name) else stored_key(path)


def choice(name: str, choices: tuple[str, ...], default: str) -> str:
    value = env(name) or default
    if value not in choices:
        raise OperatorError(f"{name} must be one of: {', '.join(choices)}.")
    return value


def port(name: str, default: int) -> int:
    value = env(name) or str(default)
    if not (value.isdecimal() and 0 < int(value) < 65536):
        raise OperatorError(f"{name} must be a port number.")
    return int(value)


def url(name: str, schemes: tuple[str, ...]) -> str:
    """The value is never repeated in the message, since it may hold a password."""
    if not (value := env(name)):
        return ""
    try:
        parts = urlsplit(value)
        if parts.scheme in schemes and parts.hostname and _is_host(parts.hostname) and parts.port != 0:
            return parts.geturl()
    except ValueError:
        pass
    raise OperatorError(f"{name} must be a valid address that starts with {' or '.join(f'{s}://' for s in schemes)}.")


def _is_host(host: str) -> bool:
    try:
        return not re.search(rb"\s", host.encode("idna"))
    except UnicodeError:
        return False


def broker_url() -> str:
    if not (address := url("REDIS_URL", ("redis", "rediss"))):
        return ""
    from redis import ConnectionPool, RedisError

    if not re.fullmatch(r"/?[0-9]*", urlsplit(address).path):
        raise OperatorError("REDIS_URL must end in a database number, as in redis://:PASSWORD@HOST:6379/0.")
    try:
        ConnectionPool.from_url(address).make_connection()  # It does not connect.
    except (TypeError, ValueError, RedisError) as error:
        raise OperatorError("REDIS_URL has an unknown or wrong option after its `?`.") from error
    return address


def public_url(default: str = "") -> str:
    address = url("NOISELAB_URL", ("https", "http")) or default or "http://127.0.0.1:8000"
    parts = urlsplit(address)
    has_more = parts.path.strip("/") or parts.query or parts.fragment or "@" in parts.netloc
    if has_more or not PUBLIC_HOST.fullmatch(host_of(address)):
        raise OperatorError("NOISELAB_URL must have a host and no path, as in https://noise.example.org.")
    return f"{parts.scheme}://{parts.netloc.lower()}"


def host_of(address: str) -> str:
    """The host as a browser sends it: a Cyrillic domain in Punycode, an IPv6 address in brackets."""
    host = urlsplit(address).hostname or ""
    return f"[{host}]" if ":" in host else host.encode("idna").decode().removesuffix(".")


def database(data_dir: Path) -> dict[str, Any]:
    if not (address := env("DATABASE_URL")):
        refuse_sqlite_after_postgresql(data_dir)
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": data_dir / SQLITE_FILE,
            "CONN_MAX_AGE": None,
            # IMMEDIATE takes the write lock at BEGIN, where SQLite waits for it instead of failing.
            "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"},
        }
    try:
        config: dict[str, Any] = dict(dj_database_url.parse(address, conn_max_age=600, conn_health_checks=True))
    except ValueError:
        config = {}
    options, hosts = config.get("OPTIONS", {}), config.get("HOST", "").split(",")
    named = config.get("NAME") or options.get("service")
    reachable = all(host.startswith("/") or _is_host(host) for host in hosts)
    if config.get("ENGINE") != "django.db.backends.postgresql" or not named or not reachable:
        raise OperatorError("DATABASE_URL must read postgresql://USER:PASSWORD@HOST:PORT/NAME. Unset it for SQLite.")
    return config | {"OPTIONS": {"connect_timeout": 5, **options}}


def file_storage() -> dict[str, Any]:
    if not (bucket := env("NOISELAB_S3_BUCKET")):
        return {"BACKEND": "noiselab.stores.local.LocalStorage"}
    # Machines that share a bucket share no data folder, and each would make keys of its own.
    needed = ("NOISELAB_S3_ACCESS_KEY", "NOISELAB_S3_SECRET_KEY", "NOISELAB_SECRET_KEY", "NOISELAB_DATA_KEY")
    if missing := [name for name in needed if not env(name)]:
        raise OperatorError(f"NOISELAB_S3_BUCKET also needs {', '.join(missing)}.")
    return {
        "BACKEND": "noiselab.stores.s3.BucketStorage",
        "OPTIONS": {
            "bucket_name": bucket,
            "endpoint_url": url("NOISELAB_S3_ENDPOINT", ("https", "http")) or None,
            "region_name": env("NOISELAB_S3_REGION") or None,
            "access_key": env("NOISELAB_S3_ACCESS_KEY"),
            "secret_key": env("NOISELAB_S3_SECRET_KEY"),
        },
    }


def logging_config() -> dict[str, Any]:
    style = choice("NOISELAB_LOG_FORMAT", ("json", "text"), "text" if sys.stderr.isatty() else "json")
    level = choice("NOISELAB_LOG_LEVEL", ("DEBUG", "INFO", "WARNING", "ERROR"), "INFO")
    ours = ("noiselab", "protocols", "measurements", "labs", "celery.apps", "celery.app.trace")
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"line": {"()": f"noiselab.web.logs.{style.title()}Formatter"}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
        "root": {"handlers": ["stderr"], "level": "ERROR" if level == "ERROR" else "WARNING"},
        "loggers": {
            **{name: {"level": level} for name in ours},
            "django": {"handlers": [], "level": "WARNING"},
            # The request log has every 4xx already.
            "django.request": {"level": "ERROR"},
            "gunicorn.error": {"handlers": [], "level": level, "propagate": True},
            "gunicorn.access": {"handlers": [], "level": "WARNING", "propagate": False},
            "fontTools": {"level": "ERROR"},
        },
    }


def static_version(folder: Path) -> str:
    """Changes with any static file. It heads their URLs, so it covers what one ES module imports of another too."""
    digest = hashlib.sha256(" ".join(map(version, ("djangorestframework", "drf-spectacular-sidecar"))).encode())
    for path in sorted(folder.rglob("*")):
        if path.is_file():
            digest.update(path.relative_to(folder).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:10]
