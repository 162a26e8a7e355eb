"""Saving a cell and getting the live results, against the quickest of the logged-in pages."""

import json
import random
import re
import sys
from collections.abc import Callable
from typing import Any

from benchmarks.harness import Browser, Report, Timings, installed, options

# The pages with the least on them. The quickest in the run is the baseline.
PAGES = ("notifications", "account", "clients", "members", "review-queue", "sites", "trusted-certificates")
DIGESTS = re.compile(r'data-(section|live)="([^"]+)" data-digest="(\w+)"')


class Typist:
    """Keeps what the page keeps, and types a new level into a random cell of the readings."""

    def __init__(self, browser: Browser, session: Any) -> None:
        from django.urls import reverse

        self.browser, self.url = browser, reverse("session-sync", args=[session.pk])
        self.values, self.version, self.chance = dict(session.values), session.version, random.Random(1)
        self.keys = sorted(key for key in self.values if re.match(r"p\d+\.r", key))
        self.known: dict[str, str] = {}
        self._read(json.loads(browser.prepared(self.url, json.dumps({"version": self.version}))()))

    def type(self, send: Callable[[Callable[[], bytes]], bytes]) -> None:
        key = self.chance.choice(self.keys)
        old = self.values[key]
        step_db = self.chance.choice((-0.3, -0.2, -0.1, 0.1, 0.2, 0.3))
        self.values[key] = f"{float(old.replace(',', '.')) + step_db:.1f}".replace(".", ",")
        change = {"key": key, "text": self.values[key], "over": [old]}
        body = json.dumps({"version": self.version, "changes": [change], "action": "", "known": self.known})
        answer = json.loads(send(self.browser.prepared(self.url, body)))
        if answer["version"] != self.version + 1 or f"{key.partition('.')[0]}-results" not in answer["lives"]:
            raise RuntimeError(f"{key} was not saved, or its results did not come back.")
        self._read(answer)

    def _read(self, answer: dict[str, Any]) -> None:
        self.version = answer["version"]
        for html in answer["sections"].values():
            self.known |= {f"{kind}:{name}": stamp for kind, name, stamp in DIGESTS.findall(html)}
        self.known |= {f"live:{name}": live["digest"] for name, live in answer["lives"].items()}


def main() -> int:
    asked, report = options(__doc__, points=12, rounds=300), Report()
    with installed():
        from django.urls import reverse

        from benchmarks.samples import staffed_lab, thirds_draft
        from labs.models import Role
        from labs.scope import in_lab
        from tests.builders import session_of
        from tests.cast import make_member

        engineer, _supervisor, customer = staffed_lab()
        with in_lab(engineer.lab_id):
            session = session_of(thirds_draft(engineer, customer, asked.points))
            head = Browser(make_member(Role.ADMIN, "head"))
        typist, timings = Typist(Browser(engineer), session), Timings(asked.cpu)
        for _round in range(asked.rounds):
            typist.type(lambda send: timings.take("save", send))
            for page in PAGES:
                timings.take(page, head.prepared(reverse(page)))
    ms = {name: seconds * 1000 for name, seconds in timings.medians().items()}
    simplest = min(PAGES, key=ms.__getitem__)
    detail = f"{ms['save']:.2f} ms against {ms[simplest]:.2f} ms for {reverse(simplest)}"
    report.ratio(f"Save with {asked.points} points ÷ simplest page", ms["save"] / ms[simplest], detail, most=5)
    return report.status


if __name__ == "__main__":
    sys.exit(main())
