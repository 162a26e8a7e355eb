"""Typing into a method's sheet, and reading what it then shows and prints."""

import random
import re
from html import unescape

from django.utils import translation

from measurements.entry.session_sheet import evaluate
from measurements.methods.registry import method_of
from protocols.pdf import preview_page
from protocols.snapshot import freeze
from tests.entry.plant_sheets import after, page_html

GARBAGE = ("", "x", "-1", "0", "1", "2,5", "30", "160", "161", "1e9", "99999", "-0,0", "nan", "<blink>", "no", "0.0001")


def cleared(session, prefix):
    return dict.fromkeys((key for key in session.values if key.startswith(prefix)), "")


def codes(found):
    return {item["code"] for item in found.findings if item["severity"] != "note"}


def unexplained(found):
    """The numbers on the page that do not open to a formula."""
    paths = {unescape(path) for path in re.findall(r'data-explain="([^"]*)"', page_html(found))}
    assert len(paths) > 20
    return sorted(path for path in paths if not method_of(found.case).explain(found.case, path))


def words(html):
    text = re.sub(r"</?(i|b|sub)>", "", html)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", text)).split())


def printed(protocol):
    protocol.refresh_from_db()
    return words(preview_page(freeze(protocol)))


def spoil(protocol, session, keys, seed):
    """Types garbage and other choices into a few cells; the sheet must still calculate, draw and print."""
    chance = random.Random(seed)
    for _round in range(4):
        seen = evaluate(session).sheet.cells.seen
        fields = sorted(key for key in seen if "." not in key) + keys
        changes = {}
        for key in chance.sample(fields, 8) + chance.sample(sorted(session.values), 8):
            choices = list(seen[key][0].choices) if key in seen else []
            changes[key] = chance.choice(choices * 8 + list(GARBAGE))
        with translation.override("ru"):
            found = after(session, changes)
            assert found.result, (changes, found.sheet.problems)
            assert "<blink>" not in page_html(found)
    assert "Конец протокола" in printed(protocol)
