"""Real processes for the tests, on spare loopback ports. Each class signals only what it has started.

    def test_a_dead_worker(stack):          # mark it `services`
        web, worker = stack.web(), stack.worker()
        worker.kill(); stack.redis.restart(); worker.start()
        wait_until(lambda: web.get("/readyz").json()["checks"]["worker"] == "ok")

Outside pytest every class is a context manager: `with Postgres() as postgres: ...`.
"""

import http.client
import json
import os
import pwd
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).resolve().parent.parent
NOISELAB = (sys.executable, "-m", "noiselab")


def spare_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, seconds=90):
    """Return the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still false after {seconds} s"
        time.sleep(0.1)
    return value


def clean_environment():
    """This process's environment without whatever would point Noiselab at somebody's data."""
    theirs = ("NOISELAB_", "DATABASE_URL", "REDIS_URL", "DJANGO_", "CELERY_", "PG", "AWS_")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(theirs)}
    return kept | {"AWS_EC2_METADATA_DISABLED": "true"}


def program(name):
    off_path = [*Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), *Path("/usr/sbin").glob(name)]
    if not (path := shutil.which(name) or max(off_path, default=None)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return str(path)


class Process:
    """A command in a process group of its own. It is ready once it has printed `ready_text`."""

    stop_signal, kill_signal = signal.SIGTERM, signal.SIGKILL

    def __init__(self, command=(), ready_text="", env=None):
        self.command, self.ready_text, self.popen = list(command), ready_text, None
        self.folder = Path(tempfile.mkdtemp(prefix="noiselab-process-"))
        self.options = {"env": env or clean_environment(), "cwd": self.folder}

    def start(self, wait=True):
        assert not self.running
        with (self.folder / "log").open("ab") as log:
            self._log_from = log.tell()
            streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            self.popen = subprocess.Popen(self.command, start_new_session=True, **streams, **self.options)
        return self.wait_ready() if wait else self

    def wait_ready(self):
        wait_until(lambda: not self.running or self.ready_text in self.log(self._log_from), 600)
        assert self.running, self.log()
        return self

    @property
    def running(self):
        return self.popen is not None and self.popen.poll() is None

    def log(self, start=0):
        return (self.folder / "log").read_bytes()[start:].decode(errors="replace")

    def stop(self):
        """End it as an operator would, and return its exit status."""
        self.popen.send_signal(self.stop_signal)
        return self.popen.wait(60)

    def kill(self):
        """End it and its children with no warning."""
        if self.running:
            self.thaw()
            os.killpg(self.popen.pid, self.kill_signal)
            self.popen.wait(60)

    def restart(self):
        self.stop()
        return self.start()

    def freeze(self):
        """Keep its sockets open and answer nothing, as a lost machine does."""
        os.killpg(self.popen.pid, signal.SIGSTOP)

    def thaw(self):
        os.killpg(self.popen.pid, signal.SIGCONT)

    def __enter__(self):
        with ExitStack() as undo:
            undo.push(self)
            if not self.running:
                self.start()
            undo.pop_all()
        return self

    def __exit__(self, *error):
        self.kill()
        shutil.rmtree(self.folder, ignore_errors=True)


class Postgres(Process):
    # SIGQUIT is PostgreSQL's crash: it takes down the backends, which are in process groups of their own.
    stop_signal, kill_signal = signal.SIGINT, signal.SIGQUIT

    def __init__(self, fsync=False):
        initdb = Path(program("initdb"))
        super().__init__(ready_text="ready to accept connections")
        self.port, self.password, cluster = spare_port(), secrets.token_hex(12), str(self.folder / "cluster")
        (self.folder / "password").write_text(self.password)
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            user = pwd.getpwnam("nobody")
            self.options |= {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}
            for path in (self.folder, self.folder / "password"):
                os.chown(path, user.pw_uid, user.pw_gid)
        setup = ["-U", "noiselab", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--locale=C.UTF-8", "-N"]
        subprocess.run([initdb, "-D", cluster, *setup], check=True, stdout=subprocess.DEVNULL, **self.options)
        self.command = [initdb.with_name("postgres"), "-D", cluster, "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        self.command += ["-N", "300", *([] if fsync else ["-F"])]

    def url(self, name="postgres"):
        return f"postgresql://noiselab:{self.password}@127.0.0.1:{self.port}/{name}"

    def new_database(self, name=None):
        """Return the URL of a new, empty database."""
        import psycopg

        name = name or f"noiselab_{secrets.token_hex(6)}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)


class Redis(Process):
    def __init__(self):
        self.port = spare_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        command = [program("redis-server"), "--save", "", "--bind", "127.0.0.1", "--port", str(self.port)]
        super().__init__(command, "Ready to accept connections")

    def flush(self):
        import redis as redis_client

        with redis_client.Redis.from_url(self.url) as client:
            client.flushall()


class S3(Process):
    """moto's server. It keeps its buckets in memory, so `freeze` it for an outage that loses nothing."""

    def __init__(self):
        if not find_spec("moto"):
            (pytest.fail if os.environ.get("CI") else pytest.skip)("moto is not installed: see requirements-dev.txt")
        self.port = spare_port()
        super().__init__([sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(self.port)], "Running on")

    def new_bucket(self):
        """Return the variables of an installation that keeps its files in a new bucket."""
        bucket = f"noiselab-{secrets.token_hex(6)}"
        assert request(self.port, f"/{bucket}", "PUT").status == 200
        keys = ("NOISELAB_S3_ACCESS_KEY", "NOISELAB_S3_SECRET_KEY", "NOISELAB_SECRET_KEY", "NOISELAB_DATA_KEY")
        place = {"NOISELAB_S3_BUCKET": bucket, "NOISELAB_S3_ENDPOINT": f"http://127.0.0.1:{self.port}"}
        return place | {name: secrets.token_hex(32) for name in keys}


def request(port, path, method="GET", body=None, headers=None):
    """One request to loopback, through no proxy and following no redirect."""
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request(method, path, body, headers or {})
        reply = connection.getresponse()
        content = reply.read()
    return SimpleNamespace(status=reply.status, headers=reply.headers, body=content, json=lambda: json.loads(content))


class Web(Process):
    def __init__(self, command, env, port=None):
        self.port = port or spare_port()
        self.url = f"http://127.0.0.1:{self.port}"
        super().__init__([*command, "--host", "127.0.0.1", "--port", str(self.port)], "Noiselab is running at", env)

    def get(self, path, headers=None):
        return request(self.port, path, headers=headers)


class Installation(ExitStack):
    """A data folder and an environment. Closing it ends every process that it started."""

    def __init__(self, data, postgres=None, redis=None, **variables):
        super().__init__()
        self.data, self.postgres, self.redis = Path(data), postgres, redis
        self.env = clean_environment() | {"NOISELAB_DATA": str(data), "PYTHONPATH": str(ROOT)}
        self.env |= {"DATABASE_URL": postgres.new_database()} if postgres else {}
        self.env |= ({"REDIS_URL": redis.url} if redis else {}) | variables

    def run(self, *args, check=True):
        """Run `noiselab ARGS` to its end."""
        return self._call([*NOISELAB, *map(str, args)], check)

    def python(self, code):
        """Run code with Django loaded and the database migrated, and return what it prints."""
        start = "from noiselab.installation.bootstrap import prepare; prepare()\n"
        return self._call([sys.executable, "-c", start + code], True).stdout.strip()

    def _call(self, command, check):
        done = subprocess.run(command, env=self.env, capture_output=True, text=True, timeout=600)
        assert done.returncode == 0 or not check, done.stdout + done.stderr
        return done

    def web(self, *args):
        return self.enter_context(Web([*NOISELAB, "serve", "--workers", "1", *args], self.env))

    def worker(self, *args):
        return self.enter_context(Process([*NOISELAB, "worker", "--concurrency", "1", *args], " ready.", self.env))

    def scheduler(self):
        return self.enter_context(Process([*NOISELAB, "scheduler"], " ready.", self.env))


@pytest.fixture
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture
def redis():
    with Redis() as server:
        yield server


@pytest.fixture
def s3():
    with S3() as server:
        yield server


@pytest.fixture
def new_installation(tmp_path):
    """`new_installation(postgres=None, redis=None, **variables)`, each in a data folder of its own."""
    with ExitStack() as made:
        yield lambda **options: made.enter_context(Installation(tmp_path / secrets.token_hex(4), **options))


@pytest.fixture
def installation(new_installation):
    """SQLite, and no broker."""
    return new_installation()


@pytest.fixture
def stack(postgres, redis, new_installation):
    return new_installation(postgres=postgres, redis=redis)
