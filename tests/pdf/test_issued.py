import subprocess
from io import BytesIO

import pytest
import segno
from django.core.files.storage import default_storage
from django.utils import translation
from pypdf import PdfReader

from labs.errors import Refused
from labs.models import Lab
from labs.scope import acting_as
from labs.services import files
from protocols import pdf, seal_keys
from protocols.sealing import verify
from protocols.sealing.errors import TimestampError
from protocols.sealing.evidence import ATTACHMENT_NAME
from tests.builders import indoor_draft, issued, outdoor_draft, submitted
from tests.pdf import cases
from tests.pdf.cases import attach, fonts, outside_margins, ready, squeezed, text_of

pytestmark = cases.needs_poppler


def test_an_issued_protocol_is_sealed_complete_and_verifiable(engineer, customer, supervisor, settings, tmp_path):
    settings.PUBLIC_URL = "https://lab.example"
    protocol = issued(outdoor_draft(engineer, customer))
    document = files.read(protocol.pdf)

    (tmp_path / "p.pdf").write_bytes(document)
    signature = subprocess.run(["pdfsig", "-nocert", tmp_path / "p.pdf"], capture_output=True, text=True).stdout
    assert "Signature is Valid" in signature and "Total document signed" in signature
    report = verify.verify(document, [seal_keys.certificate_pem(seal_keys.current_key())], timeout_s=120)
    assert (report.ok, report.trusted, report.number, len(report.sessions)) == (True, True, protocol.number, 2)

    reader = PdfReader(BytesIO(document))
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("3", "B")
    assert fonts(document) == {("Protocol", "yes")}
    assert outside_margins(document) == []
    for number, page in enumerate(cases.poppler("pdftotext", document).split("\f")[:-1], 1):
        assert f"Страница {number} из {len(reader.pages)}" in page and f"Протокол № {protocol.number} от" in page

    text = text_of(document)
    for expected in (
        *("ООО «Пример»", "ул. Первая, 1", "+7 000 000-00-00", "RA.RU.000000", "УТВЕРЖДАЮ", "Supervisor", "Engineer"),
        *("ООО «Заказчик», ИНН 0000000000", "ул. Вторая, 2", "Договор № 17-Д от", "Образцов О. О."),
        *("Оценка шума автотранспорта", "ул. Придуманная, д. 12", "14:00–15:40", "01:10–02:50", "Четыре полосы"),
        *("ООО «Вымышленные приборы»", "±0,7 дБ", "№ ДЕМО/0001", "до измерений 94,0 дБ, после измерений 94,1 дБ"),
        *("Температура воздуха 8 °C", "скорость ветра 2,1 м/с", "ГОСТ 23337-2014 «Шум.", "СанПиН 1.2.3685-21"),
        "Замер 1 52,1 63,0 53,0 65,1 51,2 61,9 49,8 59,4",
        *("Правило принятия решения", "только к объектам", "без письменного согласия", "Конец протокола"),
        *("Сертификат самоподписанный", "не является квалифицированной", report.signer.serial),
        f"https://lab.example/v/{protocol.token}/",
    ):
        assert squeezed(expected) in squeezed(text)
    for once in ("Шумомер-анализатор ДЕМО-1", "У западного угла дома", "План с точками"):
        assert text.count(once) == 1
    assert "ПРОЕКТ" not in text and "вымышлены" not in text


@pytest.mark.slow
def test_the_code_leads_to_the_verification_page_in_any_language(engineer, customer, settings, monkeypatch):
    settings.PUBLIC_URL = "https://lab.example"
    Lab.objects.filter(pk=engineer.lab_id).update(is_demo=True)
    protocol, encoded, make_qr = ready(indoor_draft(engineer, customer)), [], segno.make_qr
    monkeypatch.setattr(segno, "make_qr", lambda text, **options: encoded.append(text) or make_qr(text, **options))
    with translation.override("en"):
        text = text_of(pdf.sealed_pdf(protocol))
    assert encoded == [f"https://lab.example/v/{protocol.token}/"]
    assert "Замер 1 52,3 47,1 41,6 31,2 24,8 20,3 17,1 14,2 12,5 29,4" in text
    assert "соответствует" in text and "30.01.2026" in text and "результаты вымышлены" in text


@pytest.mark.slow
def test_files_are_embedded_apart_from_the_evidence_and_photos_shrink(engineer, customer):
    protocol = indoor_draft(engineer, customer)
    with acting_as(engineer):
        file = attach(protocol, ATTACHMENT_NAME, b"{}")
        attach(protocol, "журнал (1).csv", b"1;2")
        attach(protocol, "photo.jpg", cases.photo(), "Вид на насос")
    document = pdf.sealed_pdf(ready(protocol))
    reader = PdfReader(BytesIO(document))
    embedded = {item.name: item.content for item in reader.attachment_list}
    assert embedded[f"01-{ATTACHMENT_NAME}"] == b"{}" and sorted(embedded.values())[0] == b"1;2" and len(embedded) == 3
    assert verify.verify(document, timeout_s=120).ok
    assert file.sha256 in squeezed(text_of(document)) and "Вид на насос" in text_of(document)
    assert (1600, 1200) in [image.image.size for image in reader.pages[-1].images]


@pytest.mark.parametrize(("fault", "cause"), [("changed", "не совпадает|не соответствует"), ("lost", "отсутствует")])
def test_a_damaged_stored_file_stops_the_issue(engineer, customer, fault, cause):
    protocol = ready(indoor_draft(engineer, customer))
    path = protocol.job.site.plan.path
    default_storage.delete(path)
    if fault == "changed":
        default_storage.save(path, BytesIO(b"other"))
    with pytest.raises(Refused, match=cause):
        pdf.sealed_pdf(protocol)


def test_a_file_other_than_the_snapshots_is_not_printed(engineer, customer):
    protocol = ready(indoor_draft(engineer, customer))
    protocol.submission.snapshot["sessions"][0]["plan"]["image"]["sha256"] = "0" * 64
    with pytest.raises(Refused, match="0" * 64):
        pdf.sealed_pdf(protocol)


@pytest.mark.slow
def test_a_pdf_too_large_to_verify_is_refused(engineer, customer, monkeypatch):
    monkeypatch.setattr(verify, "MAX_PDF_BYTES", 10_000)
    with pytest.raises(Refused, match="приложений"):
        pdf.sealed_pdf(ready(indoor_draft(engineer, customer)))


@pytest.mark.slow
def test_the_configured_time_stamp_service_is_used(engineer, customer, settings, monkeypatch):
    def seal(*_args, timestamp_url, **_options):
        raise TimestampError(timestamp_url)

    settings.TIMESTAMP_URL = "https://stamps.example/"
    monkeypatch.setattr("protocols.sealing.pades.seal", seal)
    with pytest.raises(TimestampError, match="stamps"):
        pdf.sealed_pdf(ready(indoor_draft(engineer, customer)))


def test_an_unapproved_protocol_is_not_sealed(engineer, customer):
    with pytest.raises(Refused, match="утверждённый"):
        pdf.sealed_pdf(submitted(indoor_draft(engineer, customer)))
