"""Many people at once, on two server processes."""

import re
from functools import partial

import pytest

from tests.faults.lab import Lab
from tests.faults.people import at_once

pytestmark = pytest.mark.services
APPROVALS = 4


@pytest.fixture(params=["postgresql", "sqlite"])
def unopened(request, tmp_path):
    servers = [request.getfixturevalue(name) for name in ("postgres", "redis") if request.param == "postgresql"]
    with Lab(tmp_path, *servers) as lab:
        yield lab


def assert_quiet(lab):
    for process in {lab.server, lab.issuer}:
        assert re.findall(r'.*(?:"level": "(?:ERROR|CRITICAL)"|database is locked).*', process.log()) == []


def test_200_approvals_at_once_get_200_consecutive_numbers(unopened):
    lab = unopened.open(drafts=1, in_review=200, processes=2)
    with lab.holding("render"):  # The numbers are the matter here, so the renderer need not take a core.
        people = (lab.supervisor, lab.head)
        replies = at_once(*(partial(people[read["id"] % 2].approve, read) for read in lab.in_review))
        assert_quiet(lab)
        assert [reply.status for reply in replies] == [302] * 200
        serials = lab.serials()
    assert sorted(serials[read["id"]] for read in lab.in_review) == list(range(1, 201))


def test_engineers_autosave_while_others_approve_and_download(unopened):
    count = 50 if unopened.postgres else 10
    rounds = 200 // count
    lab = unopened.open(drafts=count + APPROVALS + 2, engineers=count, processes=2)
    ready, waiting = lab.approve(lab.reviewed()), [lab.reviewed() for _ in range(APPROVALS)]
    lab.engineer.wait_for_worker(ready)
    pdf = lab.client.get(f"/portal/{ready['token']}/pdf/").body
    shared, *sheets = (f"/sessions/{draft['session']}/" for draft in lab.drafts)
    engineers, typing = [lab.log_in(f"engineer{number}") for number in range(count)], set(range(count))
    start = lab.engineer.values(sheets[0])
    reading = next(key for key in start if re.fullmatch(r"p1\.r1:LA\w*", key))

    def type_in(number):
        """Each save retypes a reading of one's own sheet, and adds a cell to the sheet that all have open."""
        try:
            over = start[reading]
            for turn in range(rounds):
                text = f"{40 + turn},{number % 10}0"
                for sheet, change in (sheets[number], (reading, text, over)), (shared, (f"n{number}:{turn}", text, "")):
                    reply = engineers[number].autosave(sheet, change)
                    assert reply.status == 200 and reply.json()["conflicts"] == [], reply.text
                over = text
            return over
        finally:
            typing.discard(number)

    def download():
        downloads = 0
        while typing and downloads < 100:
            assert lab.client.get(f"/portal/{ready['token']}/pdf/").body == pdf
            downloads += 1
        return downloads

    def approve():
        for read in waiting:
            lab.approve(read)

    *last, downloads, _ = at_once(*(partial(type_in, number) for number in range(count)), download, approve)

    assert [lab.engineer.values(sheet) for sheet in sheets] == [start | {reading: text} for text in last]
    added = {f"n{number}:{turn}": f"{40 + turn},{number % 10}0" for number in range(count) for turn in range(rounds)}
    assert lab.engineer.values(shared) == start | added
    trail = "SELECT count(*) FROM labs_auditrecord WHERE"
    assert lab.sql(f"{trail} action = 'typed' AND actor_name NOT LIKE 'Engineer <%'") == [(2 * count * rounds,)]
    assert downloads and lab.sql(f"{trail} action = 'downloaded'") == [(downloads + 1,)]
    lab.assert_issued_once(ready, *waiting)
    assert_quiet(lab)
