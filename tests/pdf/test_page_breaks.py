"""What is read together stays on one page, wherever the text before it ends."""

import pytest
from django.urls import reverse

from tests.builders import outdoor_draft, type_in
from tests.cast import http_as
from tests.pdf.cases import needs_poppler, page_text, poppler


@needs_poppler
@pytest.mark.parametrize("lines", [1, 14])
def test_forms_limits_and_signatures_are_not_split(engineer, customer, lines):
    protocol = outdoor_draft(engineer, customer)
    for session in protocol.job.sessions.all():
        type_in(session, {"conditions": "\n".join([f"Условия: {session}"] * lines)})
    document = http_as(engineer).get(reverse("protocol-preview", args=[protocol.pk])).content
    pages = [" ".join(page.split()) for page in poppler("pdftotext", document, "-raw").split("\f")]
    for first, last in (
        ("(форма А.2)", "Оценочный уровень звука"),
        ("Документ: СанПиН", "— Допустимые уровни"),
        ("Измерения провели", "Частичное воспроизведение"),
    ):
        counts = [page.count(first) for page in pages]
        assert any(counts) and counts == [page.count(last) for page in pages], first


def test_clause_numbers_are_said_to_be_the_methods(engineer, customer):
    assert "относятся к документу на метод измерений" in page_text(outdoor_draft(engineer, customer))
