"""What the benchmarks share: an installation of their own, a browser's requests, clocks and the report."""

import argparse
import os
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from tests.services import Installation, Postgres, Redis

Clock = Callable[[], float]


def options(description: str | None, **sizes: int) -> argparse.Namespace:
    """The command line: an option for each size, and `--cpu`."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name, default in sizes.items():
        parser.add_argument(f"--{name.replace('_', '-')}", type=int, default=default, help=f"default: {default}")
    parser.add_argument("--cpu", action="store_true", help="count CPU time, PostgreSQL's too: for a busy Linux machine")
    return parser.parse_args()


@contextmanager
def installed(*, broker: bool = False, fsync: bool = True) -> Iterator[Installation]:
    """Load Django on a new PostgreSQL. Import models only inside. Without a broker, tasks run in their caller."""
    with ExitStack() as stack:
        data = stack.enter_context(tempfile.TemporaryDirectory(prefix="noiselab-benchmark-"))
        postgres = stack.enter_context(Postgres(fsync=fsync))
        redis = stack.enter_context(Redis()) if broker else None
        installation = stack.enter_context(Installation(data, postgres, redis))
        os.environ.clear()
        os.environ.update(installation.env, NOISELAB_LOG_LEVEL="WARNING")

        from django.conf import settings

        from noiselab.installation.bootstrap import prepare

        prepare()
        settings.TASK_MODE = "inline"
        settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
        yield installation


class Browser:
    """A logged-in member's requests to the WSGI application: every middleware, with no socket and no test hooks."""

    def __init__(self, member: Any) -> None:
        from django.test import RequestFactory

        from labs.scope import in_lab
        from tests.cast import http_as

        with in_lab(member.lab_id):
            cookie = http_as(member).cookies["sessionid"].value
        token = "x" * 32
        headers = {"Host": "127.0.0.1", "X-CSRFToken": token, "X-Member": str(member.pk), "Accept-Language": "ru"}
        self._factory = RequestFactory(headers=headers)
        self._factory.cookies.load({"sessionid": cookie, "csrftoken": token})

    def prepared(self, url: str, json: str | None = None) -> Callable[[], bytes]:
        """A GET, or a POST of JSON, to be sent once. Only sending it is worth timing."""
        request = self._factory.get(url) if json is None else self._factory.post(url, json, "application/json")

        def send() -> bytes:
            response = _application()(request.environ, lambda status, headers: None)
            response.close()
            if response.status_code != 200:
                raise RuntimeError(f"{url} answered {response.status_code}.")
            return response.content

        return send


@cache
def _application() -> Any:
    from django.core.wsgi import get_wsgi_application

    return get_wsgi_application()


def cpu_time() -> float:
    """Of this process, and of the PostgreSQL process that serves it."""
    from django.db import connection

    connection.ensure_connection()
    backend_ns = Path(f"/proc/{connection.connection.info.backend_pid}/schedstat").read_text().split()[0]
    return time.process_time() + int(backend_ns) / 1e9


class Timings(defaultdict[Any, list[float]]):
    """Seconds by name. Take turns between the things compared, so that a slow spell falls on them all."""

    def __init__(self, cpu: bool) -> None:
        super().__init__(list)
        self.clock: Clock = cpu_time if cpu else time.perf_counter

    def take(self, name: Any, work: Callable[[], Any]) -> Any:
        began = self.clock()
        outcome = work()
        self[name].append(self.clock() - began)
        return outcome

    def medians(self) -> Mapping[Any, float]:
        return {name: statistics.median(seconds) for name, seconds in self.items()}


def p95(seconds: Sequence[float]) -> float:
    return statistics.quantiles(seconds, n=20, method="inclusive")[-1]


class Report:
    """Prints each ratio beside its target. `status` is the exit status: 1 once a target is missed."""

    status = 0

    def ratio(self, name: str, value: float, detail: str, *, most: float = 0, least: float = 0) -> None:
        missed = value > most if most else value < least
        self.status |= missed
        target = f"at most {most}" if most else f"at least {least}" if least else "no target"
        mark = "MISSED" if missed else ""
        print(f"{name:<38} {value:6.2f}  {target:<12} {mark:<6}  {detail}", flush=True)
