from datetime import date
from io import BytesIO

import pytest
from django.urls import reverse
from django.utils.html import strip_tags
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader

from labs.services import files
from measurements.certificates import is_notice, read_number, record_url
from measurements.directory.standing import standing_of
from measurements.entry.session_sheet import evaluate
from measurements.models import Instrument, Verification
from noiselab.api.tokens import create_token
from protocols.pdf import preview_page
from protocols.sealing.verify import verify
from protocols.snapshot import freeze
from protocols.word.fields import job_data
from tests.builders import indoor_draft, issued, outdoor_draft, session_of, submitted
from tests.cast import http_as
from tests.directory.records import make_instrument
from tests.directory.test_import import confirm, preview

NUMBER, URL = "С-ДЮП/02-03-2026/412345678", "https://fgis.gost.ru/fundmetrology/cm/results/1-412345678"


@pytest.mark.parametrize("number", [NUMBER, "C-М/02-03-2026/412345678", "№ С–ВЯ/02‑03‑2026/412345678 "])
def test_a_modern_number_gives_its_day_and_record(number):
    assert (read_number(number).verified_on, record_url(number)) == (date(2026, 3, 2), URL)


@pytest.mark.parametrize(
    "number",
    ["", "18/5412", "С-1", "С-М/31-02-2026/1", "С-М/2-3-2026/1", f"{NUMBER}/2", f"А{NUMBER}", "И-М/02-03-2026/1"],
)
def test_any_other_number_gives_nothing(number):
    assert (read_number(number), record_url(number)) == (None, "")


@given(st.dates(date(1000, 1, 1)), st.integers(1, 10**12), st.text("АБВЮЯ12", min_size=1, max_size=4))
def test_a_number_is_read_back(day, serial, mark):
    assert read_number(f"С-{mark}/{day:%d-%m-%Y}/{serial}") == (day, f"1-{serial}")
    assert is_notice(f"И-{mark}/{day:%d-%m-%Y}/{serial}")
    assert not is_notice(f"С-И-{mark}")


def add(engineer, meter, number, valid_from=""):
    data = {"number": number, "valid_from": valid_from, "valid_until": "01.03.2027"}
    return http_as(engineer).post(reverse("verification-new", args=[meter.pk]), data, follow=True)


def test_the_number_fills_in_its_date_and_links_to_its_record(engineer):
    meter = make_instrument()
    assert f'href="{URL}"' in add(engineer, meter, NUMBER).text
    assert meter.verifications.get().valid_from == date(2026, 3, 2)


@pytest.mark.parametrize(
    ("number", "valid_from", "field", "words"),
    [
        ("И-ДЮП/02-03-2026/1", "02.03.2026", "number", "unfit"),
        (NUMBER, "03.02.2026", "valid_from", "was on 02.03.2026"),
        ("18/5412", "", "valid_from", "required"),
        ("С-М/02-03-0026/1", "", "valid_from", "year must be"),
        ("С-М/02-03-2028/1", "", "valid_until", "cannot be before"),
    ],
)
def test_what_cannot_be_a_certificate_is_refused(engineer, number, valid_from, field, words):
    assert words in add(engineer, make_instrument(), number, valid_from).context["form"].errors[field][0]
    assert not Verification.objects.exists()


def test_the_api_fills_in_the_date_refuses_a_notice_and_keeps_a_date_that_it_is_given(engineer):
    meter, http = make_instrument(), http_as(engineer)

    def post(**data):
        headers = {"Authorization": f"Bearer {create_token(engineer, 'Test')}"}
        url = reverse("api-verifications", args=[meter.pk])
        return http.post(url, {"valid_until": "2027-03-01", **data}, "application/json", headers=headers).json()

    assert post(number=NUMBER)["valid_from"] == "2026-03-02"
    assert "unfit" in post(number="И-1", valid_from="2026-03-02")["fields"]["number"][0]
    assert post(number=NUMBER, valid_from="2026-03-05")["valid_from"] == "2026-03-05"
    assert http.get(reverse("instrument", args=[meter.pk])).text.count("another date of verification") == 1


def test_a_notice_stored_as_a_certificate_verifies_nothing(engineer, customer):
    session = session_of(outdoor_draft(engineer, customer))
    stored = Verification.objects.get(instrument__kind="meter")
    stored.number = "И-М/02-03-2026/1"
    stored.save()
    assert "verification-lapsed" in [found["code"] for found in evaluate(session).result["findings"]]
    assert standing_of(stored.instrument, engineer.lab.today()).state == "missing"
    assert "does not count" in http_as(engineer).get(reverse("instrument", args=[stored.instrument_id])).text


def test_a_spreadsheet_gives_the_type_and_may_leave_the_date_to_the_number(engineer):
    content = f"""Тип;Изготовитель;Зав. №;№ в Госреестре;Дата внесения в реестр;Свидетельство;Дата поверки;Годен до
Рулетка;Завод;1;№ 24319-05;01.02.05;{NUMBER};;01.03.2027
Рулетка;Завод;2;24319-05, 11111-11;;{NUMBER};03.03.2026;01.03.2027
"""
    confirm(http := http_as(engineer), preview(http, "instruments", content))
    assert list(Instrument.objects.order_by("serial").values_list("type_number", "verifications__valid_from")) == [
        ("24319-05", date(2026, 3, 2)),
        ("", date(2026, 3, 3)),
    ]


def test_the_protocol_links_the_number_that_was_frozen(engineer, customer):
    protocol = indoor_draft(engineer, customer)
    Verification.objects.filter(instrument__kind="meter").update(number=NUMBER)
    snapshot = submitted(protocol).submission.snapshot
    Verification.objects.update(number="С-М/02-03-2026/1")
    page = preview_page(snapshot)
    assert (page.count("fgis.gost.ru"), f'href="{URL}"' in page) == (1, True)


@pytest.mark.parametrize("number", [NUMBER, "17/25"])
def test_a_pasted_number_sign_is_not_printed_twice(engineer, customer, number):
    protocol = indoor_draft(engineer, customer)
    Verification.objects.filter(instrument__kind="meter").update(number=f"№ {number}")
    for text in strip_tags(preview_page(freeze(protocol))), str(job_data(protocol)["instruments"]):
        assert f"№ {number}" in text and "№ №" not in text


@pytest.mark.slow
def test_an_issued_pdf_has_the_link_and_verifies(engineer, supervisor, customer):
    protocol = indoor_draft(engineer, customer)
    Verification.objects.filter(instrument__kind="meter").update(number=NUMBER)
    content = files.read(issued(protocol).pdf)
    notes = [note.get_object() for page in PdfReader(BytesIO(content)).pages for note in page.get("/Annots", [])]
    assert URL in [note["/A"].get("/URI") for note in notes if "/A" in note]
    assert verify(content, timeout_s=120).ok
