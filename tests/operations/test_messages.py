"""What the operator can mend gets one line, and no traceback."""

import os
import subprocess

import psycopg
import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from noiselab import cli
from noiselab.config import environment
from noiselab.config.datafolder import POSTGRESQL_NOTE
from noiselab.errors import OperatorError
from tests.services import NOISELAB, ROOT, clean_environment, spare_port

BACKUP = ROOT / "tests/releases/1.0.0/backup.zip"


def refusal(installation, *command):
    done = installation.run(*command, check=False)
    lines = [line for line in done.stderr.splitlines() if '"level": "INFO"' not in line]
    assert (done.returncode, len(lines)) == (1, 1), done.stderr
    return lines[0]


def test_a_damaged_sqlite_file(installation):
    installation.data.mkdir()
    (installation.data / "noiselab.sqlite3").write_bytes(b"not a database" * 100)
    for command in (["serve", "--port", "0"], ["restore", BACKUP]):
        assert "restore a backup into a new NOISELAB_DATA" in refusal(installation, *command)


@pytest.mark.parametrize(("option", "named"), [("foo=1", '"foo"'), ("sslmode=maybe", "sslmode"), ("pool=1", "Pool")])
def test_a_wrong_option_of_the_database(new_installation, option, named):
    installation = new_installation(DATABASE_URL=f"postgresql://u:hunter2@127.0.0.1:{spare_port()}/n?{option}")
    message = refusal(installation, "setup_link")
    assert "DATABASE_URL" in message and named in message and "hunter2" not in message


@pytest.mark.services
def test_a_database_that_postgresql_will_not_let_noiselab_use(postgres, new_installation):
    with psycopg.connect(postgres.url(), autocommit=True) as admin:
        admin.execute("CREATE ROLE guest LOGIN PASSWORD 'a1'")
        admin.execute("REVOKE CREATE ON SCHEMA public FROM PUBLIC")
        admin.execute("CREATE DATABASE ascii ENCODING 'SQL_ASCII' LOCALE 'C' TEMPLATE template0")
        admin.execute("CREATE DATABASE plain ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0 OWNER guest")
    guest = f"postgresql://guest:a1@127.0.0.1:{postgres.port}"
    for url, remedy in ((f"{guest}/postgres", "must own the database"), (postgres.url("ascii"), "needs UTF8")):
        installation = new_installation(DATABASE_URL=url)
        for command in (["serve", "--port", "0"], ["restore", BACKUP]):
            assert remedy in refusal(installation, *command)
        assert not (installation.data / POSTGRESQL_NOTE).exists()
    new_installation(DATABASE_URL=f"{guest}/plain").run("restore", BACKUP)


def test_sqlite_is_refused_in_a_folder_used_with_postgresql(tmp_path, monkeypatch):
    monkeypatch.delenv("DATABASE_URL", raising=False)
    (tmp_path / POSTGRESQL_NOTE).write_text("the PostgreSQL database n on db\n")
    with pytest.raises(OperatorError, match=f"database n on db: set DATABASE_URL.*delete {tmp_path}"):
        environment.database(tmp_path)


@pytest.mark.parametrize("command", ["check_audit", "setup_link", "migrate"])
def test_djangos_commands_refuse_a_newer_schema(lab, capsys, command):
    MigrationRecorder(connection).record_applied("labs", "9999_later")
    assert cli.main([command]) == 1
    assert "A newer Noiselab has migrated" in capsys.readouterr().err


def test_a_database_with_no_lab_is_not_reported_as_sound(db, capsys):
    assert cli.main(["check_files"]) == 1
    assert "no lab to check" in capsys.readouterr().err


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_reader_that_leaves_early(unbuffered):
    reader, writer = os.pipe()
    os.close(reader)
    env = clean_environment() | {"PYTHONUNBUFFERED": unbuffered}
    done = subprocess.run([*NOISELAB, "--help"], stdout=writer, stderr=subprocess.PIPE, env=env, cwd=ROOT)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")
