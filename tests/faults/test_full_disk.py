"""The disk fills up: a small tmpfs where one can be mounted, and otherwise a limit on the size of files."""

import os
import re
import resource
import subprocess
from contextlib import ExitStack, contextmanager, suppress

import pytest

from tests.faults.lab import Lab
from tests.services import wait_until

pytestmark = pytest.mark.services
LOG = b"54,3\n" * 20_000
# Under a size limit Python would leave half-written bytecode for every later process.
NO_BYTECODE = {"PYTHONDONTWRITEBYTECODE": "1"}


@contextmanager
def small_disk(folder):
    """Yields `full(lab, room)`, a context in which `room` bytes are left."""
    folder.mkdir(parents=True)
    mount = ["mount", "-t", "tmpfs", "-o", "size=32m,mode=700", "tmpfs", folder]
    if os.geteuid() or subprocess.run(mount, capture_output=True).returncode:
        yield size_limit
        return

    @contextmanager
    def full(lab, room):
        with (folder / "ballast").open("wb", buffering=0) as ballast:
            with suppress(OSError):
                while ballast.write(bytes(2**16)):
                    pass
            ballast.truncate(ballast.tell() - room)
        try:
            yield True
        finally:
            (folder / "ballast").unlink()

    try:
        yield full
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def size_limit(lab, room):
    psutil = pytest.importorskip("psutil")
    parents = [psutil.Process(process.popen.pid) for process in {lab.server, lab.issuer}]
    with ExitStack() as undo:
        for child in [child for parent in parents for child in parent.children()]:
            old = child.rlimit(resource.RLIMIT_FSIZE)
            child.rlimit(resource.RLIMIT_FSIZE, (room, old[1]))
            undo.callback(child.rlimit, resource.RLIMIT_FSIZE, old)
        yield False


def test_the_file_store_is_full(tmp_path, postgres, redis):
    with small_disk(tmp_path / "data" / "files") as full, Lab(tmp_path, postgres, redis, **NO_BYTECODE) as lab:
        lab.open(drafts=2)
        read, draft, before = lab.reviewed(), lab.drafts.pop(), lab.stored()
        with full(lab, 8192):  # Room for the beginning of a file.
            lab.assert_failed(lab.approve(read), "the server's disk is full")
            reply = lab.engineer.attach(draft, LOG)
            assert reply.status == 409 and "the server's disk is full" in reply.json()["error"]
            assert lab.engineer.autosave(f"/sessions/{draft['session']}/", ("note", "54,3", "")).status == 200
        assert lab.stored() == before
        assert lab.engineer.attach(draft, LOG).status == 200
        assert lab.engineer.get("/attachments/1/").body == LOG
        lab.engineer.act(read, "retry")
        lab.assert_issued_once(read)


def test_the_disk_under_sqlite_is_full(tmp_path):
    with small_disk(tmp_path / "data") as full, Lab(tmp_path, **NO_BYTECODE) as lab:
        lab.open(drafts=2)
        read, draft = lab.reviewed(), lab.drafts.pop()
        sheet = f"/sessions/{draft['session']}/"
        assert lab.engineer.autosave(sheet, ("note", "before", "")).status == 200
        with ExitStack() as disk:
            with lab.holding("render") as stack:
                lab.approve(read)
                wait_until(stack)
                # Else SQLite would go on in the room that its log has taken already.
                wait_until(lambda: lab.sql("PRAGMA wal_checkpoint(TRUNCATE)")[0][0] == 0)
                logged = len(lab.server.log())
                real = disk.enter_context(full(lab, 0))
            cause = "disk is full" if real else "The database is not available"
            for reply in (
                lab.engineer.autosave(sheet, ("note", "x" * 40_000, "before")),
                lab.engineer.attach(draft, LOG),
            ):
                assert reply.status in (409, 503) and (cause in reply.text or "disk is full" in reply.text)
            if real:  # Under a size limit the log cannot be written either.
                wait_until(lambda: re.search(r"Protocol \d+ was not issued", lab.server.log()[logged:]))
        assert lab.engineer.values(sheet)["note"] == "before"
        assert lab.engineer.autosave(sheet, ("note", "after", "before")).json()["values"]["note"] == "after"
        lab.engineer.wait_for_worker(read)
        if lab.column(read, "state") == "failed":  # There was room again by the time the failure was recorded.
            lab.assert_failed(read, "the server's disk is full")
            lab.engineer.act(read, "retry")
        lab.assert_issued_once(read)
        assert lab.sql("PRAGMA integrity_check") == [("ok",)]
