"""A lab's own Word templates. Most tests call the sandbox's code in this process; the slow ones start it."""

import random
import zipfile
from io import BytesIO

import docx
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from docx.oxml import OxmlElement
from hypothesis import given, settings
from hypothesis import strategies as st

from labs.errors import Refused
from measurements.methods.registry import METHODS
from protocols.models import WordTemplate
from protocols.services.drafts import current
from protocols.word import fields, filling, papers, sandbox
from tests.builders import draft, indoor_draft, issued, type_in
from tests.cast import http_as
from tests.look.reading import grids, paragraphs, words
from tests.meters.test_bad_files import ROUNDS


def template(*texts, header=""):
    """A tuple is a paragraph that Word has split into runs."""
    document, output = docx.Document(), BytesIO()
    for text in texts:
        paragraph = document.add_paragraph()
        for run in text if isinstance(text, tuple) else [text]:
            paragraph.add_run(run)
    if header:
        document.sections[0].header.paragraphs[0].text = header
    document.save(output)
    return output.getvalue()


def with_part(content, name, data):
    output = BytesIO(content)
    with zipfile.ZipFile(output, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return output.getvalue()


def answer(content, **data):
    return sandbox.answer(content, filling.request_for(fields.sample() | data))


def upload(member, content, name="", file_name="Наш акт.docx"):
    data = {"file": SimpleUploadedFile(file_name, content), "name": name}
    return http_as(member).post(reverse("word-template-upload"), data, follow=True)


def test_a_tag_split_by_word_is_filled_in_the_text_and_the_header():
    _fault, filled = answer(template(("Для {", "{ cli", "ent.name }} ", "!"), header="{{ today }}"), today="1 мая")
    assert (words(filled), words(filled, "header")) == ("Для Name !", "1 мая")


@settings(max_examples=15)
@given(st.lists(st.sampled_from([*"&<>\"'Я", "{{ 7*7 }}", "{_{", "%_}", "</w:t>", "&amp;", "]]>"]), min_size=1))
def test_a_value_comes_out_as_it_went_in(pieces):
    text = "".join(pieces)
    source = template("{{ today }}", "{% autoescape false %}{{ today }}{% endautoescape %}")
    assert paragraphs(answer(source, today=text + "\x07")[1]) == [text, text]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("{{ clent.name }} {{ client.nmae }} {{ заказчик }}", "clent, client.nmae, заказчик"),
        ("{% if not today %}{{ site.city }}{% endif %}", "site.city"),
        ("{% for s in sessions %}{% for p in s.points|reverse %}{{ p.x or 1 }}{% endfor %}{% endfor %}", "p.x"),
        ("{% for s in sessions %}{% endfor %}{{ s.title }}", "s"),
        ("{% set c = client %}{{ c['phone']|default('') }}", "c['phone']"),
        ("{{ sessions[0].day }} {{ sessions.title }}", "sessions[0].day, sessions.title"),
        ("{{ today.__class__ }}{{ lipsum() }}{{ staff.pop() }}", "today.__class__, lipsum, staff.pop"),
        ("{% if not today %}{{ staff|map(attribute='nme')|join }}{% endif %}", "staff.nme"),
        ("{{ staff|selectattr('age')|sort(attribute='post,rank')|join(attribute='name') }}", "staff.age, staff.rank"),
        ("{{ sessions|map(attribute='staff.0.nme')|join }}", "sessions.staff[0].nme"),
        ("{% for s in sessions|map(attribute='points') %}{{ s[0].x|default('') }}{% endfor %}", "s[0].x"),
        ("{% for p in staff or range(5) %}{{ p.nme|default('') }}{% endfor %}", "p.nme"),
        ("{{ (approver if not today else author).nme|default('') }}", "….nme"),
    ],
)
def test_unknown_fields_are_named_in_any_branch(text, names):
    assert answer(template(text)) == (["unknown", names], b"")


@pytest.mark.parametrize(
    ("text", "filled"),
    [
        ("{{ sessions|map(attribute='staff.0.post')|map('upper')|join }}", "POST"),
        ("{% for group in staff|groupby('post') %}{{ group.list[0].name }}{% endfor %}", "Full name"),
        ("{{ (site or client).name }}{{ (client or site).inn[:0] }}", "Name"),
        ("({{ sessions[1].title if sessions|length > 1 }})", "()"),
    ],
)
def test_a_known_field_may_be_reached_by_any_way(text, filled):
    assert words(answer(template(text))[1]) == filled


@pytest.mark.parametrize(
    ("text", "code", "quote"),
    [
        ("Дата: {{ today ", "syntax", "Дата: {{ today"),
        ("{% for s in sessions %}", "unclosed", "{% endfor %}"),
        ("{{ 5 – 2 }}", "syntax", "{{ 5 – 2 }} (unexpected char '–')"),
        ("{{ \u0441lient.name }}", "alphabets", "\u0441lient"),
        ("Для {client.name}.", "braces", "{client.name}"),
        ("{ { today } }", "braces", "{ { today } }"),
        ("{ site.name }}", "braces", "{ site.name }}"),
        ("{%p if client.inn %}ИНН {{ client.inn }}", "not_alone", "{%p if client.inn %}"),
        ("{%tr for p in staff %}", "not_alone", "{%tr for p in staff %}"),
        ("{{ today|safe }}", "syntax", "safe"),
        ("{{r today }}", "structure", ""),
        ("{{ client }}", "not_text", ""),
        ("{{ today.title }}", "not_text", ""),
        ("{{ 1 / 0 }}", "expression", "division"),
        ("{{ staff|map(attribute='a' ~ 'ge')|join }}", "expression", "age"),
        ("{{ today|attr('__class__') }}", "forbidden", "__class__"),
        ("{{ [staff][0].pop() }}", "forbidden", "pop"),
        ("{% include 'base.html' %}", "expression", "loader"),
        ("{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}", "too_complex", ""),
    ],
)
def test_a_fault_is_told(text, code, quote):
    fault, filled = answer(template(text))
    assert (fault[0], filled) == (code, b"")
    assert quote in fault[1]
    assert "%(" not in str(filling.refusal(*fault))


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["{{ '' or 'а & б' }}"], "а & б"),
        (["{{ «» or «нет» }} {{ “да” }}"], "нет да"),
        (['{{ "ООО «А»" }}'], "ООО «А»"),
        (["{%p\u00a0if to\u00adday %}", "{{\u00a0today\u00a0}}", "{%p endif %}"], "1"),
        ([("{% ", "p", " if today %}"), "{{ today\u200b }}", "{% p endif %}"], "1"),
        (["{{ „да“ }} {прочее} 5 % p "], "да {прочее} 5 % p"),
    ],
)
def test_tags_are_read_as_word_lets_people_type_them(texts, expected):
    assert words(answer(template(*texts), today="1")[1]) == expected


def table_of(*cells):
    document, output = docx.Document(), BytesIO()
    for row, texts in zip(document.add_table(len(cells), 1).rows, cells, strict=True):
        row.cells[0].text = texts[0]
        for text in texts[1:]:
            row.cells[0].add_paragraph(text)
    document.save(output)
    return output.getvalue()


def test_an_empty_list_leaves_no_cell_or_table_that_word_would_refuse():
    assert paragraphs(answer(table_of(["{%p for p in staff %}", "{{ p.name }}", "{%p endfor %}"]), staff=[])[1]) == [""]
    assert grids(answer(table_of(["{%tr for p in staff %}"], ["{{ p.name }}"], ["{%tr endfor %}"]), staff=[])[1]) == []


def test_text_in_the_row_of_a_row_tag_is_not_lost_in_silence():
    content = table_of(["{%tr for p in staff %}", "{{ p.name }}"], ["{%tr endfor %}"])
    assert answer(content)[0] == ["not_alone", "{%tr for p in staff %}"]


@pytest.mark.parametrize("change", ["ins", "del"])
def test_tracked_changes_are_named_as_the_cause(change):
    document, output = docx.Document(), BytesIO()
    paragraph = document.add_paragraph("{{ client.")
    run = paragraph.add_run("name }}").element
    paragraph._p.append(tracked := OxmlElement(f"w:{change}"))
    tracked.append(run)
    document.save(output)
    assert answer(output.getvalue())[0] == ["tracked", ""]


def test_a_span_that_is_no_number_is_not_called_a_damaged_file():
    assert answer(table_of(["{% colspan today %}"]))[0][0] == "expression"


def test_a_condition_that_would_tear_the_document_is_refused():
    assert answer(template("{%p if not today %}", "Текст {% endif %} дальше"))[0][0] == "structure"


def test_a_tag_that_would_stay_unfilled_is_refused():
    content = with_part(template("Текст"), "word/endnotes.xml", "<a><t>{{ to</t><t>day }}</t></a>")
    assert answer(content)[0] == ["unfilled", "{{ today }}"]


def test_a_file_that_unpacks_too_large_is_refused():
    content = with_part(template("Текст"), "word/media/a.bin", bytes(filling.MAX_UNPACKED_MIB * 2**20))
    assert answer(content)[0][0] == "unpacked"


def test_a_table_without_its_grid_is_damage_that_saving_from_word_mends():
    document, output = docx.Document(BytesIO(table_of(["{{ today }}"]))), BytesIO()
    document.tables[0]._tbl.remove(document.tables[0]._tbl.tblGrid)
    document.save(output)
    assert answer(output.getvalue()) == (["unreadable", ""], b"")


def test_a_damaged_file_is_refused_or_read_whole():
    content, chance = template("{{ today }}"), random.Random(1)
    for _attempt in range(15):
        at = chance.randrange(len(content))
        fault, filled = answer(content[:at] + chance.randbytes(3) + content[at + chance.choice((3, 900)) :], today="1")
        assert fault == ["unreadable", ""] or words(filled) == "1"


def test_garbled_tags_are_filled_or_refused_with_their_cause():
    tags = [
        *("{{ client.name }}", "{{ staff|map(attribute='name')|join(', ') }}", "{{ today or '_' * 9 }}", "{# a #}"),
        *("{% if today %}", "{% else %}", "{% endif %}", "{%p for s in sessions %}", "{%p endfor %}", "{%tr endfor %}"),
        *("{% set a, b = staff[0], 1 %}", "{% macro m(x) %}{{ x }}{% endmacro %}", "{{r today }}", "{% hm %}"),
    ]
    scraps = [*"{}%#|.,()[]'\"«<&-\\ \t0", "", "attribute=", "endfor", "{_{"]
    chance = random.Random(1)
    for _round in range(ROUNDS // 2):
        texts = chance.choices(tags, k=chance.randint(1, 3))
        for _change in range(chance.randint(0, 2)):
            at = chance.randrange(len(texts[0]) + 1)
            texts[0] = texts[0][:at] + chance.choice(scraps) + texts[0][at + chance.choice((0, 1, 5)) :]
        cut = chance.randrange(len(texts[0]) + 1)
        fault, filled = answer(template((texts[0][:cut], texts[0][cut:]), *texts[1:]))
        if fault:
            assert fault[0] not in ("unreadable", "too_complex") and filling.refusal(*fault), texts
        else:
            docx.Document(BytesIO(filled))


def test_every_tag_on_the_page_of_fields_is_filled_from_a_job(engineer, supervisor, customer, plain_pdf):
    page = http_as(engineer).get(reverse("word-fields"))
    tags = [tag for _title, group in page.context["groups"] for tag, _label in group]
    protocol = issued(indoor_draft(engineer, customer))
    customer.name = "ООО «Новое имя»"
    customer.save()
    text = words(answer(template(" ".join(tags)), **fields.job_data(protocol))[1])
    facts = (protocol.number, "ООО «Заказчик»", "Договор № 17-Д", "Supervisor", "ДЕМО/0001", protocol.token, "94,1")
    assert [fact for fact in facts if fact not in text] == []
    assert "None" not in text


def test_a_bullet_pasted_from_word_is_a_bullet_in_any_font(engineer, customer):
    protocol = indoor_draft(engineer, customer)
    type_in(protocol, {"purpose": "\uf0b7 шум \uf0a7 днём"})
    assert fields.job_data(current(protocol))["order"]["purpose"] == "• шум ▪ днём"


@pytest.mark.parametrize("key", ["act", "field-card"])
def test_the_signatures_of_a_paper_take_its_last_lines_to_a_new_page(key):
    found = docx.Document(BytesIO(papers.paper(key).content)).paragraphs
    at = [each.text for each in found].index("От лаборатории")
    assert all(each.paragraph_format.keep_with_next for each in found[at - 1 :][:4])


@pytest.mark.parametrize("method", METHODS)
def test_the_shipped_templates_are_filled_from_any_job(method, engineer, customer):
    protocol = draft(engineer, customer, method)
    data = fields.job_data(protocol)
    card, act, letter = (answer(papers.paper(key).content, **data)[1] for key in papers.SHIPPED)
    assert ["Калибратор ДЕМО-К", "0002"] in [row[:2] for grid in grids(card) for row in grid]
    assert "после измерений 94,1" in words(act)
    assert all(row[1] for grid in grids(act) for row in grid if row[0] == "Точки измерений")
    assert "протокол № ________ от" in words(letter)
    protocol.job.sessions.update(values={})
    for key in papers.SHIPPED:
        assert "ООО «Заказчик»" in words(answer(papers.paper(key).content, **fields.job_data(protocol))[1])


@pytest.mark.slow
def test_a_template_is_uploaded_filled_replaced_and_deleted(supervisor, engineer, customer):
    customer.name = "ООО «Рога & <Копыта>»"
    customer.save()
    protocol = indoor_draft(engineer, customer)
    page = upload(supervisor, template("{{ client.nmae }}"), "Моё имя").text
    assert "fields that do not exist: client.nmae" in page
    assert "Моё имя" in page
    assert not WordTemplate.objects.exists()
    upload(supervisor, template("Старый"))
    assert "is replaced" in upload(supervisor, template("Для {{ client.name }}")).text
    row = WordTemplate.objects.get(name="Наш акт")
    response = http_as(engineer).get(reverse("job-paper", args=[protocol.pk, row.pk]))
    assert words(response.content) == "Для ООО «Рога & <Копыта>»"
    http_as(supervisor).post(reverse("word-template-delete", args=[row.pk]))
    assert not WordTemplate.objects.exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    "text", ["{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}", "{{ today * 10**9 }}"]
)
def test_time_and_memory_are_limited(text, monkeypatch):
    monkeypatch.setattr(filling, "MAX_SECONDS", 2)
    with pytest.raises(Refused, match="too much time or memory"):
        filling.fill(template(text), fields.sample())
