"""A running installation with a made-up lab in it, and what must be true of it after any fault."""

import hashlib
import json
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from functools import partial

import psycopg

from tests.faults import holds
from tests.faults.people import Person
from tests.services import NOISELAB, Installation, Process, program

LEASE_S = 8


class Lab(Installation):
    def __init__(self, folder, postgres=None, redis=None, **variables):
        (folder / "holds").mkdir()
        self.holding = partial(holds.holding, folder / "holds")
        own = {"DJANGO_SETTINGS_MODULE": "tests.faults.settings", holds.FOLDER: str(folder / "holds")}
        own["NOISELAB_ISSUE_LEASE_SECONDS"] = str(LEASE_S)
        if sys.dont_write_bytecode:  # Compiling every library anew would be most of each process's start.
            cache = sys.pycache_prefix or str(folder.parent / "bytecode")
            own |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache}
        super().__init__(folder / "data", postgres, redis, **(own | variables))

    def open(self, *, processes=1, **amounts):
        seeded = json.loads(self.python(f"from tests.faults.seeding import seed; seed(**{amounts})"))
        self.drafts, self.in_review = seeded["drafts"], seeded["in_review"]
        self.others = [self._launch("worker", "--concurrency", "1"), self._launch("scheduler")] if self.redis else []
        self.server = self.web("--workers", str(processes))
        self.clock = self.others[1].wait_ready() if self.redis else self.server
        self.issuer = self.others[0].wait_ready() if self.redis else self.server
        self.engineer, self.supervisor, self.head, self.client = map(
            self.log_in, ("engineer", "supervisor", "head", "client")
        )
        return self

    def _launch(self, *args):
        return self.enter_context(Process([*NOISELAB, *args], " ready.", self.env).start(wait=False))

    def log_in(self, login):
        return Person(self.server.port, login)

    def mend(self):
        """Start again whatever is not running."""
        for process in (self.postgres, self.redis, self.server, *self.others):
            if process and not process.running:
                process.start()

    @contextmanager
    def configured(self, *processes, **variables):
        """Restart the processes with these variables. They are left stopped, for `mend`."""
        for process in processes:
            process.kill()
            process.options["env"] = self.env | variables
            process.start(wait=False)
        try:
            yield [process.wait_ready() for process in processes]
        finally:
            for process in processes:
                process.kill()
                process.options["env"] = self.env

    def sql(self, query):
        if self.postgres:
            with psycopg.connect(self.env["DATABASE_URL"]) as connection:
                cursor = connection.execute(query)
                return cursor.fetchall() if cursor.description else None
        with closing(sqlite3.connect(self.data / "noiselab.sqlite3", 60)) as connection, connection:
            return connection.execute(query).fetchall()

    def column(self, draft, name):
        return self.sql(f"SELECT {name} FROM protocols_protocol WHERE id = {draft['id']}")[0][0]

    def reviewed(self):
        """A protocol that has been submitted, and read by the supervisor."""
        draft = self.drafts.pop()
        self.engineer.act(draft, "submit")
        return self.supervisor.read_for_review(draft)

    def approve(self, read):
        reply = self.supervisor.approve(read)
        assert reply.status == 302, reply.text
        return read

    def stored(self):
        store = self.data / "files"
        return sorted(str(path.relative_to(store)) for path in store.rglob("*") if path.is_file())

    def serials(self):
        """Check that the chain is intact and the numbers have no gap or repeat, and return them by protocol."""
        assert "The chain is intact" in self.head.post("/audit/").text
        rows = self.sql("SELECT id, serial, number FROM protocols_protocol WHERE state NOT IN ('draft', 'in_review')")
        assert sorted(serial for _, serial, _ in rows) == list(range(1, len(rows) + 1))
        assert len({number for _, _, number in rows}) == len(rows)
        return {pk: serial for pk, serial, _ in rows}

    def assert_failed(self, draft, *causes):
        page = self.engineer.wait_for_worker(draft)
        assert self.column(draft, "state") == "failed"
        assert [text for text in (*causes, f"/protocols/{draft['id']}/retry/") if text not in page] == []
        assert causes[0] in self.supervisor.get("/notifications/").text
        assert self.client.get(f"/portal/{draft['token']}/pdf/").status == 404

    def assert_issued_once(self, *drafts):
        """Return the text of each PDF as the client gets it."""
        for draft in drafts:
            self.engineer.wait_for_worker(draft)
            assert self.column(draft, "state") == "issued", self.column(draft, "failure")
        self.serials()
        files = {pk: (path, sha256) for pk, path, sha256 in self.sql("SELECT id, path, sha256 FROM labs_storedfile")}
        assert self.stored() == sorted(path for path, _ in files.values())
        issued = self.sql("SELECT pdf_id FROM protocols_protocol WHERE state = 'issued'")
        assert sorted(issued) == sorted((pk,) for pk, (path, _) in files.items() if path.endswith(".pdf"))
        trail = "SELECT CAST(changes AS text) FROM labs_auditrecord WHERE object_type = 'protocols.protocol'"
        texts = []
        for draft in drafts:
            changes = [json.loads(text) for (text,) in self.sql(f"{trail} AND object_id = {draft['id']}")]
            assert [change["state"][1] for change in changes if "state" in change].count("issued") == 1
            assert self.column(draft, "submission_id") == draft["submission"]
            name, sha256 = files[self.column(draft, "pdf_id")]
            assert hashlib.sha256(self.client.get(f"/portal/{draft['token']}/pdf/").body).hexdigest() == sha256
            path = self.data / "files" / name
            verdict = _output("pdfsig", "-nocert", path)
            assert "Signature is Valid" in verdict and "Total document signed" in verdict
            texts.append(" ".join(_output("pdftotext", path, "-").split()))
            assert self.column(draft, "number") in texts[-1]
        return texts


def _output(name, *args):
    return subprocess.run([program(name), *args], capture_output=True, text=True, timeout=300).stdout
