"""What is read together stays on one page, wherever the text before it ends."""

import re

import pytest
from django.urls import reverse

from protocols.pdf import preview_pdf
from protocols.snapshot import freeze
from tests.builders import indoor_draft, outdoor_draft, type_in
from tests.cast import http_as
from tests.pdf.cases import needs_poppler, page_text, poppler


@needs_poppler
@pytest.mark.parametrize("lines", [1, 14])
def test_limits_and_signatures_are_not_split(engineer, customer, lines):
    protocol = outdoor_draft(engineer, customer)
    for session in protocol.job.sessions.all():
        type_in(session, {"conditions": "\n".join([f"Условия: {session}"] * lines)})
    document = http_as(engineer).get(reverse("protocol-preview", args=[protocol.pk])).content
    pages = [" ".join(page.split()) for page in poppler("pdftotext", document, "-raw").split("\f")]
    for first, last in (
        ("Документ: СанПиН", "— Допустимые уровни"),
        ("Измерения провели", "Частичное воспроизведение"),
    ):
        counts = [page.count(first) for page in pages]
        assert any(counts) and counts == [page.count(last) for page in pages], first


def test_clause_numbers_are_said_to_be_the_methods(engineer, customer):
    assert "относятся к документу на метод измерений" in page_text(outdoor_draft(engineer, customer))


@needs_poppler
def test_a_change_stays_on_one_page_unless_it_is_longer_than_one(engineer, customer):
    snapshot = freeze(indoor_draft(engineer, customer))
    changes = [
        {"label": f"label{n}x" + " слово" * (5 + n % 4 * 6), "old": f"old{n}x", "new": f"new{n}x\nend{n}x"}
        for n in range(70)
    ]
    long = [f"line{n}x" for n in range(150)]
    changes.append({"label": "Условия", "old": "", "new": "\n".join(long)})
    snapshot["replaces"] = {"number": "1", "issued_on": "2026-01-01", "reason": "Опечатка", "changes": changes}
    pages = poppler("pdftotext", preview_pdf(snapshot), "-raw").split("\f")
    for n in range(70):
        found = [[mark in page for page in pages] for mark in (f"label{n}x", f"old{n}x", f"end{n}x")]
        assert sum(found[0]) == 1 and found[0] == found[1] == found[2], n
    assert re.findall(r"line\d+x", "".join(pages)) == long
    rest = pages[next(number for number, page in enumerate(pages) if "Перечень изменений" in page) + 1 :]
    assert len(rest) > 3 and all(
        ("Продолжение таблицы" in page) == bool(re.search(r"(label|line)\d", page)) for page in rest
    )
