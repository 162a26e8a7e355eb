"""Web, worker and scheduler on PostgreSQL and Redis."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.services import ROOT, Process, Redis, Web, spare_port, wait_until

COMPOSE = (ROOT / "docker-compose.yml").read_text()
ALL_OK = dict.fromkeys(("database", "broker", "worker", "scheduler", "seal_key"), "ok")
SEND = "from labs.background import dispatch; from labs.tasks import sweep; dispatch(sweep)"


def checks(web):
    return web.get("/readyz").json()["checks"]


def sweeps_done(worker):
    return len(re.findall(r"labs\.tasks\.sweep\S+ succeeded", worker.log()))


def test_compose_has_no_default_secret_and_opens_only_the_web_port_on_loopback():
    services = yaml.safe_load(COMPOSE)["services"]
    assert {name: service.get("ports") for name, service in services.items()} == {
        "web": ["127.0.0.1:8000:8000"],
        **dict.fromkeys(("worker", "scheduler", "postgres", "redis")),
    }
    required = set(re.findall(r"\$\{(\w+):\?", COMPOSE))
    assert required == set(re.findall(r"\$\{(\w+)", COMPOSE)) == {"NOISELAB_URL", "POSTGRES_PASSWORD", "REDIS_PASSWORD"}
    assert required == set(re.findall(r"^(\w+)=$", (ROOT / ".env.example").read_text(), re.MULTILINE))


@pytest.mark.services
def test_the_commands_of_the_compose_file(postgres, installation):
    """Its commands, variables and health checks, with only the addresses and the data folder changed."""
    postgres.new_database("noiselab")
    redis, port = Redis(), spare_port()
    given = {"NOISELAB_URL": f"http://127.0.0.1:{port}", "POSTGRES_PASSWORD": postgres.password, "REDIS_PASSWORD": "a1"}
    moved = {"@postgres:": "@127.0.0.1:", "@redis:": "@127.0.0.1:", "0.0.0.0": "127.0.0.1"}
    moved |= {"5432": postgres.port, "6379": redis.port, "8000": port, ": /data": f": {installation.data}"}
    text = re.sub("|".join(map(re.escape, moved)), lambda found: str(moved[found[0]]), COMPOSE)
    services = yaml.safe_load(re.sub(r"\$\{(\w+):\?[^}]*}", lambda found: given[found[1]], text))["services"]

    def env(name):
        path = f"{Path(sys.executable).parent}:{Path(postgres.command[0]).parent}:{installation.env['PATH']}"
        return installation.env | services[name]["environment"] | {"PATH": path}

    redis.command = [*services["redis"]["command"], "--bind", "127.0.0.1", "--port", str(redis.port)]
    installation.enter_context(redis)
    web = Web(services["web"]["command"], env("web"), port)
    worker, scheduler = (Process(services[name]["command"], " ready.", env(name)) for name in ("worker", "scheduler"))
    for process in (web, worker, scheduler):  # At once, on an empty database.
        installation.enter_context(process.start(wait=False))
    for process in (web, worker, scheduler):
        process.wait_ready()

    wait_until(lambda: checks(web) == ALL_OK and sweeps_done(worker))
    for name in ("web", "postgres", "redis"):
        subprocess.run(services[name]["healthcheck"]["test"][1:], env=env(name), check=True)
    assert [process.stop() for process in (web, worker, scheduler)] == [0, 0, 0]


@pytest.mark.services
def test_everything_recovers_from_redis_and_postgres_faults(stack):
    web, worker, scheduler = stack.web(), stack.worker(), stack.scheduler()

    def assert_recovered():
        wait_until(lambda: checks(web) == ALL_OK)
        done = sweeps_done(worker)
        stack.python(SEND)
        wait_until(lambda: sweeps_done(worker) > done, 30)

    stack.redis.flush()
    assert_recovered()
    for check, fault, mend in (
        ("broker", stack.redis.kill, stack.redis.start),
        ("broker", stack.redis.freeze, stack.redis.thaw),
        ("database", stack.postgres.kill, stack.postgres.start),
    ):
        fault()
        wait_until(lambda check=check: checks(web)[check] == "failed")
        assert (web.get("/readyz").status, web.get("/healthz").status) == (503, 200)
        if fault == stack.redis.freeze:
            # The caller goes on before the send has failed, and the send does give up, or the process would not end.
            assert stack.python(f"{SEND}; from labs import background; print(background._broker_paused_until)") == "0.0"
        mend()
        assert_recovered()

    worker.kill()
    scheduler.kill()
    wait_until(lambda: checks(web) == ALL_OK | {"worker": "failed", "scheduler": "failed"})
