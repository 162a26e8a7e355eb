"""`noiselab serve`: migrate, then serve the app with gunicorn."""

import argparse
import errno
import os
import socket
import subprocess
import sys
from importlib import import_module
from typing import Any

from django.conf import settings
from django.db import connections
from django.utils import translation
from gunicorn.app.base import BaseApplication

from noiselab.commands import cores, whole_number
from noiselab.config.datafolder import ADDRESS_NOTE, write_note
from noiselab.config.environment import env
from noiselab.errors import OperatorError
from noiselab.installation.bootstrap import has_labs, prepare
from noiselab.installation.system import require_pango

THREADS = 6
TIMESTAMP_TRIAL_S = 3
EVERY_ADDRESS = {"", "0.0.0.0", "::"}


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser("noiselab serve", description="Set up the data folder and serve the app.")
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=whole_number(0, 65535), default=8000, help="default: 8000; 0 takes a free one")
    parser.add_argument("--workers", type=whole_number(1, 256), default=min(cores(), 4), help="server processes")
    parser.add_argument("--demo", action="store_true", help="load the made-up lab if there is no lab yet")
    options = parser.parse_args(argv)

    listener = _listen(options.host, options.port)
    if not env("NOISELAB_URL"):
        if options.host in EVERY_ADDRESS:
            print("noiselab: other machines are let in only by the address in NOISELAB_URL; set it.", file=sys.stderr)
        os.environ["NOISELAB_URL"] = own_url(options.host, listener.getsockname()[1])
    require_pango()
    prepare()
    if settings.TIMESTAMP_URL:
        _try_timestamps(settings.TIMESTAMP_URL)
    write_note(settings.DATA_DIR / ADDRESS_NOTE, settings.PUBLIC_URL)
    # In a process of its own: the server must not fork after threads have started.
    if options.demo and _needs_demo() and subprocess.call([sys.executable, "-m", "noiselab", "demo", "--no-wait"]):
        raise OperatorError("The demo was not loaded.")
    greeting = _greeting()
    connections.close_all()
    Server(
        bind=f"fd://{listener.detach()}",
        workers=options.workers,
        worker_class="gthread",
        threads=THREADS,
        preload_app=True,
        logconfig_dict=settings.LOGGING,
        control_socket_disable=True,
        when_ready=lambda arbiter: print(greeting, flush=True),
        post_worker_init=_start_clock,
    ).run()
    return 0


def own_url(host: str, port: int) -> str:
    host = "127.0.0.1" if host in EVERY_ADDRESS else host
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise OperatorError(
                f"Port {port} on {host} is in use. Stop the program that holds it, or choose another port: "
                "`noiselab serve --port N` or `make run PORT=N`."
            ) from error
        raise OperatorError(f"Cannot listen on {host}, port {port}: {error.strerror}") from error


@translation.override("en")
def _try_timestamps(url: str) -> None:
    """A service that can never do stops the start. One that is away may be back before the first seal."""
    from protocols.sealing.errors import TimestampError, UnsuitableTimestampService
    from protocols.sealing.pades import try_timestamps

    try:
        try_timestamps(url, TIMESTAMP_TRIAL_S)
    except UnsuitableTimestampService as error:
        raise OperatorError(f"{error} Change NOISELAB_TIMESTAMP_URL, or unset it.") from error
    except TimestampError as error:
        print(f"noiselab: {error} No protocol is sealed until NOISELAB_TIMESTAMP_URL answers.", file=sys.stderr)


def _needs_demo() -> bool:
    from noiselab.installation.demo import was_interrupted

    return not has_labs() or was_interrupted()


def _greeting() -> str:
    from labs.services.setup import setup_link

    lines = [f"Noiselab is running at {settings.PUBLIC_URL}/", f"Data folder: {settings.DATA_DIR}"]
    if path := setup_link():
        lines.append(f"Create your laboratory with this one-time link: {settings.PUBLIC_URL}{path}")
    return "\n".join(lines)


def _start_clock(worker: object) -> None:
    if settings.TASK_MODE == "thread":
        from noiselab.installation import clock

        clock.start_in_server()


class Server(BaseApplication):
    def __init__(self, **options: Any) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        # Older releases of gunicorn have no control socket to turn off.
        for name in self.options.keys() & self.cfg.settings.keys():
            self.cfg.set(name, self.options[name])

    def load(self) -> Any:
        from noiselab.wsgi import application

        # Before the fork: the processes share the views' memory, and no first request waits for imports.
        import_module(settings.ROOT_URLCONF)
        return application
