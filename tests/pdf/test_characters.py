import pytest
from django.conf import settings
from django.template.loader import render_to_string
from django.urls import reverse
from fontTools.ttLib import TTFont

from labs.errors import Refused
from labs.scope import acting_as
from measurements.models import Instrument
from protocols import pdf, seal_keys
from protocols.characters import FONTS, printable, unprintable
from protocols.models import Letterhead
from protocols.sealing.keys import generate_self_signed
from protocols.services.drafts import current
from protocols.services.review import approval_obstacles, approve
from protocols.snapshot import evaluate_sessions, obstacles
from tests.builders import indoor_draft, session_of, submitted, type_in
from tests.cast import http_as
from tests.pdf import cases

LETTERS = "Վարդանյան ქართული Әқң ₽ ₸ ℃ Ⅱ ⌀ 5\u20116 ✓"


def test_what_the_fonts_have_or_word_means_needs_no_warning():
    assert printable(f"{LETTERS} \uf0b7\tпункт\u200b") == f"{LETTERS} • пункт"
    assert not list(unprintable([("Цель", f"{LETTERS} \uf0b7\tпункт\u200b\r\n")]))


def test_a_message_names_each_character_once_and_stays_short():
    few, many = unprintable([("A", "中 \ue000 中"), ("B", {"names": ["一二三四五六七"]})])
    assert few == "A: the protocol cannot print 中 (U+4E2D), (U+E000). Replace or remove this."
    assert "五 (U+4E94)…" in many and "六" not in many


@cases.needs_poppler
def test_they_print_in_every_style_and_in_drawings(caplog):
    svg = f'<svg viewBox="0 0 600 30"><text y="20">{LETTERS}</text></svg>'
    rendered = pdf.render_pdf(cases.document(f"<p>{LETTERS}</p><p><b>{LETTERS}</b></p><p><i>{LETTERS}</i></p>{svg}"))
    assert cases.fonts(rendered) == {("Protocol", "yes")} and ".notdef" not in caplog.text
    assert cases.squeezed(cases.text_of(rendered)).count(cases.squeezed(LETTERS)) == 4


@pytest.mark.slow
@cases.needs_poppler
def test_no_character_of_the_fallback_fonts_comes_from_the_system(caplog):
    codes = [code for name in FONTS[1:] for code in TTFont(settings.STATICFILES_DIRS[0] / name).getBestCmap()]
    rendered = pdf.render_pdf(cases.document(" ".join(f"а{chr(code)}" for code in codes)))
    assert cases.fonts(rendered) == {("Protocol", "yes")} and ".notdef" not in caplog.text


def test_the_rest_is_named_with_its_field_before_submission(engineer, customer):
    protocol = indoor_draft(engineer, customer)
    with acting_as(engineer):
        customer.name = "ООО «華»"
        customer.save()
        Instrument.objects.filter(kind="meter").update(maker="声")
        type_in(protocol, {"purpose": "Жалоба 🤬"})
        type_in(session_of(protocol), {"p1:description": "У окна 窓", "conditions": LETTERS})
        cases.attach(protocol, "a.txt", b"1", "写")
        protocol = current(protocol)
        found = obstacles(protocol, evaluate_sessions(protocol))
    expected = {"華": "Client: ", "🤬": "Purpose", "写": "a.txt: Caption", "窓": "Point 1", "声": "Instrument"}
    assert len(found) == len(expected)
    assert all(char in text and label in text for text, (char, label) in zip(found, expected.items(), strict=True))
    assert "窓 (U+7A93)" in http_as(engineer).get(reverse("protocol", args=[protocol.pk])).text
    with pytest.raises(Refused, match="7A93"):
        submitted(protocol)


def test_the_approvers_name_is_checked_too(engineer, customer, supervisor):
    protocol = submitted(indoor_draft(engineer, customer))
    supervisor.name = "李"
    with acting_as(supervisor):
        (found,) = approval_obstacles(supervisor, protocol, protocol.submission)
    assert "李 (U+674E)" in found


def test_the_authors_name_is_checked_where_the_letterhead_prints_it(engineer, customer, supervisor):
    protocol = indoor_draft(engineer, customer)
    supervisor.name = "李"
    protocol.author = supervisor
    assert obstacles(protocol, evaluate_sessions(protocol)) == []
    Letterhead.objects.create(author_signs=True)
    (found,) = obstacles(protocol, evaluate_sessions(protocol))
    assert found.startswith("Author: ") and "李 (U+674E)" in found


def test_a_pattern_of_numbers_changed_during_the_review_is_checked_too(engineer, customer, supervisor, lab):
    protocol = submitted(indoor_draft(engineer, customer))
    lab.number_pattern = "第{n}/{year}"
    lab.save()
    with acting_as(supervisor), pytest.raises(Refused, match="7B2C"):
        approve(supervisor, protocol, protocol.submission_id)
    assert current(protocol).number == ""


def test_a_seal_whose_owner_cannot_be_printed_is_refused(lab):
    with pytest.raises(Refused, match=r"owner: the protocol cannot print 華"):
        seal_keys.install_key(generate_self_signed("ООО «華»"), "")
    lab.legal_name = "ООО «華»"
    lab.save()
    seal_keys.generate_key()
    with pytest.raises(Refused, match="83EF"):
        seal_keys.check_key()


def test_the_codes_in_a_files_serial_are_explained():
    def line(serial):
        file = {"name": "a.csv", "serial": serial, "sha256": "0", "history": None}
        session = {"data": {"imports": {"files": [file]}}}
        return printable(render_to_string("print/parts/recordings.html", {"session": session}))

    assert "17[U+E000] (знаки, которых нет в шрифте, даны кодами Юникода)" in line("17\ue000")
    assert "Юникода" not in line("АБ-17\u200b")
