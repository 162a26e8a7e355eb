import json
import re
import socket
import subprocess

import pytest

from noiselab.cli import COMMANDS
from noiselab.config import environment
from noiselab.errors import OperatorError
from noiselab.installation import system
from tests.operations.test_backup import SAMPLE
from tests.services import NOISELAB, ROOT, clean_environment, wait_until


def test_serve_sets_up_an_empty_folder_and_loads_no_demo(installation, new_installation, tmp_path):
    web = installation.web("--workers", "2")
    wait_until(lambda: web.get("/readyz").status == 200)
    link = re.search(rf"one-time link: {web.url}(\S+)", web.log())[1]
    assert web.get(link).status in (200, 302)
    assert installation.python("from labs.models import Lab; print(Lab.objects.count())") == "0"
    assert installation.run("setup_link").stdout.startswith(f"{web.url}/")

    source = new_installation()
    source.python(SAMPLE + "fill()")
    source.run("backup", tmp_path / "b.zip")
    assert "Noiselab is running" in installation.run("restore", tmp_path / "b.zip", check=False).stderr

    assert web.stop() == 0
    entries = [json.loads(line) for line in web.log().splitlines() if line.startswith("{")]
    assert [entry["path"].count("***") for entry in entries if "path" in entry] == [1]
    assert [entry for entry in entries if entry["level"] != "INFO"] == []


def test_the_server_sweeps_at_start_with_no_broker(installation):
    due = "from labs.models import *; from django.utils.timezone import now\nwith in_lab(1): "
    installation.python(
        f"{SAMPLE}fill()\n{due}Notification.objects.create(member=Member.objects.get(), text='x', email_due_at=now())"
    )
    with socket.create_server(("127.0.0.1", 0)) as mail_server:
        installation.env |= {"NOISELAB_SMTP_HOST": "127.0.0.1", "NOISELAB_SMTP_PORT": str(mail_server.getsockname()[1])}
        installation.web()
        mail_server.settimeout(45)  # Less than the sweep's period.
        connection, (address, _) = mail_server.accept()
        connection.close()
    assert address == "127.0.0.1"


def test_every_command_loads_before_django_does():
    imports = "; ".join(f"import noiselab.commands.{name}" for name in COMMANDS)
    done = subprocess.run([NOISELAB[0], "-c", imports], env=clean_environment(), cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


def test_a_busy_port_is_named(installation):
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        done = installation.run("serve", "--port", port, check=False)
    assert (done.returncode, done.stderr.startswith(f"noiselab: Port {port} on 127.0.0.1 is in use.")) == (1, True)


def test_commands_started_at_once_on_a_fresh_folder_all_work(installation):
    code = "from noiselab.installation.bootstrap import prepare; prepare()"
    commands = [[NOISELAB[0], "-c", code]] * 2 + [[*NOISELAB, "setup_link"], [*NOISELAB, "dumpdata", "labs"]]
    running = [subprocess.Popen(command, env=installation.env, stdout=subprocess.DEVNULL) for command in commands]
    assert [process.wait(180) for process in running] == [0] * 4


def test_behind_a_tls_proxy(new_installation):
    installation = new_installation(NOISELAB_URL="https://noise.example.org")
    installation.run("check", "--deploy", "--fail-level", "WARNING")
    web, host = installation.web(), {"Host": "noise.example.org"}
    assert web.get("/healthz").status == 200
    assert web.get("/", host).headers["Location"] == "https://noise.example.org/"
    proxied = host | {"X-Forwarded-Proto": "https"}
    login = web.get(web.get("/", proxied).headers["Location"], proxied)
    assert "Secure" in login.headers["Set-Cookie"] and "max-age=31536000" in login.headers["Strict-Transport-Security"]
    assert [web.get(path, {"Host": "other.example.org"}).status for path in ("/healthz", "/")] == [200, 400]


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("NOISELAB_URL", "noise.example.org", environment.public_url),
        ("NOISELAB_URL", "https://example.org/noise", environment.public_url),
        ("NOISELAB_URL", "https://example.org:port", environment.public_url),
        ("NOISELAB_URL", "https://a..example.org", environment.public_url),
        ("NOISELAB_URL", "https://noise .example.org", environment.public_url),
        ("NOISELAB_URL", "https://*.example.org", environment.public_url),
        ("NOISELAB_URL", "https://:hunter2@example.org", environment.public_url),
        ("REDIS_URL", "redis://:hunter2@127.0.0.1:1/abc", environment.broker_url),
        ("REDIS_URL", "redis://:hunter2@127.0.0.1:1/0?foo=1", environment.broker_url),
        ("DATABASE_URL", "postgresql://u:hunter2@127.0.0.1:1", lambda: environment.database(None)),
        ("DATABASE_URL", "postgresql://u:hunter2@a..b/n", lambda: environment.database(None)),
        ("DATABASE_URL", "mysql://u:hunter2@127.0.0.1/n", lambda: environment.database(None)),
        ("DATABASE_URL", "hunter2", lambda: environment.database(None)),
        ("NOISELAB_S3_BUCKET", "files", environment.file_storage),
        ("NOISELAB_LOG_FORMAT", "xml", environment.logging_config),
        ("NOISELAB_SMTP_PORT", "65536", lambda: environment.port("NOISELAB_SMTP_PORT", 587)),
    ],
)
def test_a_wrong_variable_is_named_and_not_repeated(monkeypatch, name, value, read):
    monkeypatch.setenv(name, value)
    with pytest.raises(OperatorError, match=name) as raised:
        read()
    assert "hunter2" not in str(raised.value)


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("NOISELAB_URL", "https://noise.example.org", environment.public_url),
        ("NOISELAB_URL", "https://шум.example.org:8443", environment.public_url),
        ("NOISELAB_URL", "http://[::1]:8000", environment.public_url),
        ("REDIS_URL", "redis://my_redis", environment.broker_url),
        ("REDIS_URL", "rediss://:a1@127.0.0.1:1/2?ssl_cert_reqs=required", environment.broker_url),
    ],
)
def test_white_space_around_a_variable_is_dropped(monkeypatch, name, value, read):
    monkeypatch.setenv(name, f" {value} \n")
    assert read() == value


@pytest.mark.parametrize("command", ["worker", "scheduler"])
def test_commands_that_need_a_broker_say_so(installation, command):
    assert "needs REDIS_URL" in installation.run(command, check=False).stderr


def test_a_missing_pango_is_reported_with_its_install_command(monkeypatch):
    def fail(name):
        raise OSError("cannot load library 'libpango-1.0-0'")

    monkeypatch.setattr(system, "import_module", fail)
    with pytest.raises(OperatorError, match="apt-get install libpango"):
        system.require_pango()
