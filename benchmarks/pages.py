"""The lists and the protocol's page in a large PostgreSQL database, against a small one with the same labs."""

import random
import sys
from collections.abc import Iterator
from typing import Any
from unittest import mock
from urllib.parse import quote

from benchmarks.harness import Browser, Report, Timings, installed, options, p95

# By the link that each row of a list has.
ROW_MARKS = {"Review queue": b'href="/review/1', "Client portal": b'/pdf/"'}
PROTOCOL_MARK = b'href="/protocols/1'


def main() -> int:
    asked, report = options(__doc__, small=1000, large=100_000, labs=50, rounds=200), Report()
    with installed(fsync=False):
        from django.db import connections

        from benchmarks import crowd
        from labs.models import Member
        from labs.scope import all_labs

        labs, real = crowd.found_labs(asked.labs)
        with all_labs():
            browsers = [(Browser(lab.supervisor), Browser(Member.objects.get(client=lab.customer))) for lab in labs]
        databases = dict(zip((asked.small, asked.large), _twins(connections["default"]), strict=True))
        ids = {}
        for size, database in databases.items():
            connections["default"] = database
            crowd.fill(labs, real, size)
            database.cursor().execute("VACUUM ANALYZE")
            ids[size] = [_ids_by_state(lab.engineer.lab_id) for lab in labs]

        timings, rows, chance = Timings(asked.cpu), {}, random.Random(1)
        for turn in range(asked.rounds):
            staff, client = browsers[turn % asked.labs]
            for size in chance.sample(list(databases), 2):
                connections["default"] = databases[size]
                for name, url in _pages(ids[size][turn % asked.labs], chance):
                    page = timings.take((name, size), (client if name == "Client portal" else staff).prepared(url))
                    rows.setdefault((name, size), []).append(page.count(ROW_MARKS.get(name, PROTOCOL_MARK)))
                for name, (module, browser, url) in _short_lists(staff, client).items():
                    with mock.patch(f"protocols.views.{module}.PAGE_SIZE", 1):
                        timings.take((name, size), browser.prepared(url))

    print(f"p95 at {asked.large} protocols ÷ p95 at {asked.small}, in {asked.labs} labs")
    for name in dict.fromkeys(name for name, _size in timings):
        small, large = (p95(timings[name, size]) * 1000 for size in databases)
        detail = f"{large:.1f} ms against {small:.1f} ms"
        if (name, asked.small) in rows and not name.startswith("Protocol"):
            few, many = (sum(rows[name, size]) / asked.rounds for size in databases)
            detail += f"; {many:.0f} rows against {few:.0f}"
        report.ratio(name, large / small, detail, most=1.5)
    return report.status


def _short_lists(staff: Browser, client: Browser) -> dict[str, tuple[str, Browser, str]]:
    """The lists that the small database cannot fill. Cut to one row, they show what the database's size costs."""
    return {
        "Review queue, one row": ("review", staff, "/review/"),
        "Client portal, one row": ("portal", client, "/portal/"),
    }


def _twins(first: Any) -> tuple[Any, Any]:
    """The connection, and one to a copy of its database."""
    first.cursor().execute(f"CREATE DATABASE {first.settings_dict['NAME']}_twin TEMPLATE {first.settings_dict['NAME']}")
    second = first.copy()
    second.settings_dict["NAME"] += "_twin"
    return first, second


def _ids_by_state(lab_id: int) -> dict[str, list[int]]:
    from labs.scope import in_lab
    from protocols.models import Protocol

    found: dict[str, list[int]] = {}
    with in_lab(lab_id):
        for state, pk in Protocol.objects.values_list("state", "pk"):
            found.setdefault(state, []).append(pk)
    return found


def _pages(ids: dict[str, list[int]], chance: random.Random) -> Iterator[tuple[str, str]]:
    yield "Register", "/protocols/"
    yield "Search, a word that all rows have", f"/protocols/?q={quote('дом')}"
    yield "Search, the lab's oldest site", f"/protocols/?q={quote('первомайская')}"
    yield "Search, nothing found", f"/protocols/?q={quote('набережная')}"
    yield "Review queue", "/review/"
    yield "Client portal", "/portal/"
    yield "Protocol page, issued", f"/protocols/{chance.choice(ids['issued'])}/"
    yield "Protocol page, draft", f"/protocols/{chance.choice(ids['draft'])}/"


if __name__ == "__main__":
    sys.exit(main())
