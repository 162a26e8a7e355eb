import hashlib
import json
import shutil
import signal
import sys
from zipfile import ZipFile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from noiselab.backups.archive import creating, opening
from noiselab.cli import main
from noiselab.commands import backup
from noiselab.errors import OperatorError
from tests.services import Installation, Process

SAMPLE = "from tests.operations.sample import *\n"
pytestmark = pytest.mark.slow
DATABASES = ["sqlite", pytest.param("postgres", marks=pytest.mark.services)]


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    with Installation(folder / "data") as source:
        source.rows = source.python(SAMPLE + "fill(); fill(); show()")
        source.backup = folder / "backup.zip"
        source.run("backup", source.backup)
        yield source


@pytest.fixture(params=DATABASES)
def empty(request, new_installation):
    return new_installation(postgres=request.getfixturevalue("postgres") if request.param == "postgres" else None)


def rewritten(backup, target, change, rehash=False):
    with ZipFile(backup) as old, ZipFile(target, "w") as new:
        members = {name: old.read(name) for name in old.namelist()}
        manifest = json.loads(members.pop("manifest.json"))
        change(members, manifest)
        if rehash:
            manifest["sha256"] = {name: hashlib.sha256(content).hexdigest() for name, content in members.items()}
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            new.writestr(name, content)
    return target


def test_a_restore_gives_the_same_rows_files_and_keys_and_takes_new_rows(source, empty):
    empty.run("restore", source.backup)

    assert empty.python(SAMPLE + "show(); fill()") == source.rows
    assert "456789" in source.rows and "0.30000000000000004" in source.rows
    for name in ("secret.key", "data.key", *(p.relative_to(source.data) for p in source.data.rglob("*.pdf"))):
        assert (empty.data / name).read_bytes() == (source.data / name).read_bytes()
    assert list(empty.data.glob("*.key.*")) == []
    assert "Audit trails checked: 3. All are intact." in empty.run("check_audit").stdout
    assert "has a lab already" in empty.run("restore", source.backup, check=False).stderr


def test_a_backup_is_private_and_replaces_no_file_unasked(source):
    assert source.backup.stat().st_mode & 0o077 == 0
    assert "--overwrite" in source.run("backup", source.backup, check=False).stderr


def test_a_wrong_data_folder_makes_no_empty_backup(installation, tmp_path):
    assert "no lab to back up" in installation.run("backup", tmp_path / "b.zip", check=False).stderr
    assert list(tmp_path.glob("*b.zip*")) == []
    for command in ("check_files", "check_audit"):
        done = installation.run(command, check=False)
        assert (done.returncode, "no lab to check" in done.stderr) == (1, True)
    assert not installation.data.exists()


def test_a_stopped_backup_leaves_no_draft(tmp_path, monkeypatch):
    def stopped(path):
        with creating(path):
            assert signal.getsignal(signal.SIGTERM) != signal.SIG_DFL
            signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr(backup, "back_up", stopped)
    with pytest.raises(SystemExit, match="143"):
        main(["backup", str(tmp_path / "b.zip")])
    assert list(tmp_path.iterdir()) == []


def test_a_backup_made_during_writes_is_consistent(empty, new_installation, tmp_path):
    empty.python(SAMPLE + "fill()")
    code = f"from noiselab.installation.bootstrap import prepare; prepare()\n{SAMPLE}keep_writing()"
    with Process([sys.executable, "-c", code], "wrote", empty.env) as writer:
        empty.run("backup", tmp_path / "b.zip")
        assert writer.running

    copy = new_installation()
    copy.run("restore", tmp_path / "b.zip")  # It checks the audit chain and every file.
    files, records = copy.python(
        SAMPLE + "from labs.models import AuditRecord\nwith all_labs(): "
        "print(StoredFile.objects.count(), AuditRecord.objects.filter(object_type='labs.storedfile').count())"
    ).split()
    assert int(files) == int(records) > 1


def test_a_backup_with_an_older_schema_is_migrated_forward(source, empty, new_installation, tmp_path):
    old = new_installation()
    shutil.copytree(source.data, old.data)
    old.run("migrate", "labs", "0001")
    old.run("migrate", "auth", "0001")
    old.run("backup", tmp_path / "old.zip")
    with opening(tmp_path / "old.zip") as archive:
        assert [name for app, name in archive.manifest.migrations if app == "auth"] == ["0001_initial"]

    empty.run("migrate")
    assert "Audit trails checked: 2. All are intact." in empty.run("restore", tmp_path / "old.zip").stdout
    empty.run("migrate", "--check")


def test_rows_that_fail_to_load_undo_everything(source, empty, tmp_path):
    before = empty.python(SAMPLE + "show()"), (empty.data / "data.key").read_text()
    orphaned = rewritten(source.backup, tmp_path / "b.zip", lambda m, _: m.update({"tables/labs.lab.jsonl": b""}), True)

    assert "failed and was undone" in empty.run("restore", orphaned, check=False).stderr
    assert (empty.python(SAMPLE + "show()"), (empty.data / "data.key").read_text()) == before
    assert list(empty.data.rglob("*.pdf")) == list(empty.data.glob("*.key.*")) == []


def test_a_cut_backup_does_not_even_make_the_data_folder(source, installation, tmp_path):
    (tmp_path / "b.zip").write_bytes(source.backup.read_bytes()[:-100])
    done = installation.run("restore", tmp_path / "b.zip", check=False)
    assert (done.returncode, "is damaged" in done.stderr, installation.data.exists()) == (1, True, False)


@pytest.mark.parametrize(
    ("change", "rehash", "message"),
    [
        (lambda members, _: members.update({"keys/data.key": b"other"}), False, "does not match its hash"),
        (lambda members, _: members.pop("tables/labs.client.jsonl"), False, "differ from its manifest"),
        (lambda members, _: members.update({"files/../stray": b""}), True, "not a plain path"),
        (lambda _, manifest: manifest.update(format=2), False, "A newer Noiselab"),
    ],
)
def test_an_altered_backup_is_refused(source, tmp_path, change, rehash, message):
    altered = rewritten(source.backup, tmp_path / "b.zip", change, rehash)
    with pytest.raises(OperatorError, match=message), opening(altered):
        pass


@given(st.floats(0, 1, exclude_max=True), st.integers(0, 7))
def test_a_flipped_bit_is_refused_or_changes_no_content(source, where, bit):
    content, flipped = bytearray(source.backup.read_bytes()), source.backup.with_name("flipped.zip")
    content[int(where * len(content))] ^= 1 << bit
    flipped.write_bytes(content)
    try:
        with opening(flipped) as archive, ZipFile(source.backup) as whole:
            assert all(archive.open(name).read() == whole.read(name) for name in whole.namelist())
    except OperatorError as error:
        assert "is damaged" in str(error)


def test_a_backup_of_a_newer_release_is_refused(source, installation, tmp_path):
    newer = rewritten(source.backup, tmp_path / "b.zip", lambda _, m: m["migrations"].append(["labs", "9999_later"]))
    assert "A newer Noiselab" in installation.run("restore", newer, check=False).stderr


def test_another_data_key_is_refused(source, new_installation):
    other = new_installation(NOISELAB_DATA_KEY="another")
    assert "not the key of this backup" in other.run("restore", source.backup, check=False).stderr
    shutil.copytree(source.data, other.data, dirs_exist_ok=True)
    assert "data key does not fit" in other.run("serve", "--port", "0", check=False).stderr
    for command in (["password_link", "head1@example.org"], ["check_audit"], ["setup_link"], ["migrate"]):
        assert "data key does not fit" in other.run(*command, check=False).stderr


def test_a_restore_keeps_a_key_that_it_replaces(source, installation):
    installation.data.mkdir()
    (installation.data / "data.key").write_text("of another database")
    printed = installation.run("restore", source.backup).stdout
    (copy,) = installation.data.glob("*.key.*")
    assert (copy.read_text(), copy.stat().st_mode & 0o077, str(copy) in printed) == ("of another database", 0, True)


def test_white_space_around_the_data_key_does_not_count(source, new_installation):
    installation = new_installation(NOISELAB_DATA_KEY=(source.data / "data.key").read_text() + "\n")
    installation.run("restore", source.backup)
    installation.run("check_audit")


def test_a_trail_signed_with_white_space_in_the_key_still_opens(new_installation, tmp_path):
    old, copy = new_installation(NOISELAB_DATA_KEY="key\t\n"), new_installation()
    old.python(f"{SAMPLE}from django.conf import settings; settings.DATA_KEY = settings.DATA_KEY_AS_GIVEN; fill()")
    assert str(old.data / "noiselab.sqlite3") in old.run("backup", tmp_path / "b.zip").stdout
    copy.run("restore", tmp_path / "b.zip")
    copy.run("check_audit")


@pytest.mark.services
def test_a_folder_that_has_moved_to_postgresql_refuses_sqlite(source, postgres, installation, tmp_path):
    shutil.copytree(source.data, installation.data)
    installation.env["DATABASE_URL"] = postgres.new_database("moved")
    installation.run("restore", source.backup)
    printed = installation.run("backup", tmp_path / "b.zip").stdout
    assert f"PostgreSQL database moved on 127.0.0.1:{postgres.port}" in printed

    del installation.env["DATABASE_URL"]
    for command in (["backup", tmp_path / "stale.zip"], ["serve", "--port", "0"], ["restore", source.backup]):
        refusal = installation.run(*command, check=False).stderr
        assert "set DATABASE_URL" in refusal and postgres.password not in refusal + printed
    (installation.data / "uses-postgresql").unlink()
    installation.run("check_audit")


def test_a_check_reports_files_that_were_lost_before_the_backup(source, tmp_path, capsys):
    def lose(members, manifest):
        lost, damaged = [name for name in members if name.startswith("files/")]
        del members[lost]
        members[damaged] = b"other"

    assert main(["restore", "--check", str(source.backup)]) == 0
    assert "is whole" in capsys.readouterr().out
    assert main(["restore", "--check", str(rewritten(source.backup, tmp_path / "b.zip", lose, True))]) == 1
    out, err = capsys.readouterr()
    assert "is whole" not in out and "is missing" in err and "does not match its hash" in err


def test_a_lost_file_is_reported_and_the_rest_is_saved(source, installation, tmp_path):
    shutil.copytree(source.data, installation.data)
    next(installation.data.rglob("*.pdf")).unlink()
    done = installation.run("backup", tmp_path / "b.zip", check=False)
    assert (done.returncode, "is missing" in done.stderr) == (1, True)
    with opening(tmp_path / "b.zip") as archive:
        assert len(archive.files) == 1


@pytest.mark.services
def test_two_machines_share_files_through_a_bucket(source, postgres, s3, new_installation, tmp_path):
    bucket = s3.new_bucket() | {"NOISELAB_DATA_KEY": (source.data / "data.key").read_text()}
    shared = bucket | {"DATABASE_URL": postgres.new_database()}
    web, worker = new_installation(**shared), new_installation(**shared)

    web.run("restore", source.backup)
    worker.python(SAMPLE + "with in_lab(1): add_file(b'from the worker')")
    served = "with in_lab(1): print(b''.join(files.respond(StoredFile.objects.latest('pk'))))"
    assert web.python(SAMPLE + served) == "b'from the worker'"
    assert list(tmp_path.rglob("*.pdf")) == []

    web.run("backup", tmp_path / "b.zip")
    assert "Files checked: 3. All match" in new_installation().run("restore", tmp_path / "b.zip").stdout
    s3.kill()
    assert "cannot be read: The file store failed" in web.run("check_files", check=False).stdout
