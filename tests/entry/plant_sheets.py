"""What the tests of the two plant methods' sheets share."""

import io
import random
import re
from html import unescape

from pypdf import PdfReader

from labs.scope import acting_as
from labs.services import files
from measurements.entry.engine.page import state
from measurements.entry.session_sheet import evaluate
from measurements.methods.registry import method_of
from measurements.models import Session
from protocols.models import Protocol
from protocols.pdf import preview_page
from protocols.services.drafts import create_protocol
from protocols.snapshot import freeze
from tests.builders import session_of, type_in
from tests.directory.records import make_site

GARBAGE = (
    *(
        "",
        " ",
        "x",
        "0",
        "1",
        "-1",
        "1e9",
        "nan",
        "9999999",
        "-9999999",
        "0,0000001",
        "160",
        "-20",
        "1" * 400,
        "<b>%s{}",
    ),
    *("third", "tall", "common", "none", "line", "no", "yes", "23:59", "0;0", "0;0\n1;1\n2;2", "0;0\n9;9\n9;0\n0;9"),
    "0;0\n9999999;0\n0;9999999",
)


def blank(engineer, customer, method):
    with acting_as(engineer):
        return session_of(create_protocol(engineer, method, customer, make_site()))


def protocol_of(session):
    return Protocol.objects.get(job=session.job)


def after(session, cells):
    type_in(session, cells)
    return evaluate(session)


def codes(found):
    return {item["code"] for item in found.findings}


def press(session, button):
    return after(session, evaluate(session).sheet.button(button).act())


def page_html(found):
    return "".join(state(found, False, {})["sections"].values())


def unexplained(found):
    """The paths of the page's numbers, and those of them that open to nothing."""
    paths = {unescape(path) for path in re.findall(r'data-explain="([^"]+)"', page_html(found))}
    # One of each kind is enough, as each explanation calculates the case anew.
    kinds = {re.sub(r"[0-9.]+", ".", path): path for path in sorted(paths)}
    return paths, [path for path in kinds.values() if not method_of(found.case).explain(found.case, path)]


def survives_garbage(protocol, rounds):
    """Spoils every cell in turn, several at a time, then draws the sheet and the draft protocol."""
    session, chance = session_of(protocol), random.Random(31297)
    good, seen = dict(session.values), evaluate(session).sheet
    grids = [block for section in seen.sections for block in section.blocks if hasattr(block, "columns")]
    cells = {f"{group.prefix}1:{column}" for grid in grids for group in grid.groups for column in grid.columns}
    keys = sorted({key for key in seen.cells.seen if not re.match(r"p([3-9]|\d\d)", key)} | cells)
    for turn in range(rounds):
        spoiled = {key: chance.choice(GARBAGE) for key in keys[turn % rounds :: rounds] + chance.sample(keys, 6)}
        session.values = {key: text for key, text in (good | spoiled).items() if text.strip()}
        found = evaluate(session)
        assert found.result, (spoiled, found.sheet.problems)
        assert "<b>%s" not in page_html(found)
        if turn % 4 == 0:
            Session.objects.filter(pk=session.pk).update(values=session.values)
            assert "<b>%s" not in preview_page(freeze(protocol))


def pdf_text(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def pdf_of(protocol):
    return files.read(protocol.pdf)
