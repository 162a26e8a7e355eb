import asyncio
import shutil
import socket
import subprocess
from io import BytesIO

import pypdf
import pytest
from cryptography.hazmat.primitives.asymmetric import ec

from protocols.sealing import evidence, keys
from protocols.sealing.errors import SealError, TimestampError
from protocols.sealing.inspection import inspect
from protocols.sealing.pades import seal
from tests.sealing.support import identity, render, rsa_key, timestamp_service

KEY = keys.generate_self_signed("Общество с ограниченной ответственностью «Испытательная лаборатория шума»")
needs_pdfsig = pytest.mark.skipif(not shutil.which("pdfsig"), reason="pdfsig is not installed")


@pytest.fixture(scope="module")
def pdf():
    return render(b"{}")


def assert_pdfsig_accepts(sealed, folder):
    (folder / "sealed.pdf").write_bytes(sealed)
    output = subprocess.run(["pdfsig", "-nocert", folder / "sealed.pdf"], capture_output=True).stdout
    assert b"Signature is Valid" in output
    assert b"Total document signed" in output
    assert b"ETSI.CAdES.detached" in output


@needs_pdfsig
@pytest.mark.parametrize(
    "make",
    [
        lambda: KEY,
        lambda: identity(key=rsa_key(), issuer=identity("Authority", ca=True)).pkcs12(),
        lambda: identity(key=ec.generate_private_key(ec.SECP384R1())).pkcs12(),
        lambda: identity(key=ec.generate_private_key(ec.SECP521R1())).pkcs12(),
    ],
)
def test_pdfsig_accepts_the_seal(pdf, make, tmp_path):
    assert_pdfsig_accepts(seal(pdf, make(), reason="Протокол (7) \\ выпущен"), tmp_path)


def test_the_seal_keeps_what_pdf_a_3_requires(pdf):
    sealed = seal(pdf, KEY, reason="Issued")
    before, after = (pypdf.PdfReader(BytesIO(each), strict=True) for each in (pdf, sealed))
    root = after.root_object
    assert sealed.startswith(pdf)
    assert sealed.startswith(b"%PDF-1.7") and "/Version" not in root
    assert root["/Metadata"].get_data() == before.root_object["/Metadata"].get_data()
    assert b'pdfaid:part="3"' in root["/Metadata"].get_data()
    assert after.metadata == before.metadata
    assert root["/OutputIntents"] and after.trailer["/ID"][0] == before.trailer["/ID"][0]
    assert "/NeedAppearances" not in root["/AcroForm"]
    widget = after.pages[0]["/Annots"][0].get_object()
    assert widget["/Rect"] == [0, 0, 0, 0]
    assert widget["/F"] & 0b100100111 == 0b100  # Print set; Invisible, Hidden, NoView and ToggleNoView clear
    relationships = {each.get_object()["/UF"]: each.get_object()["/AFRelationship"] for each in root["/AF"]}
    assert relationships[evidence.ATTACHMENT_NAME] == "/Data"


def test_an_expired_key_does_not_seal(pdf):
    with pytest.raises(SealError, match="expired"):
        seal(pdf, identity(days=(-9, -1)).pkcs12(), reason="Issued")


def test_only_an_unsealed_pdf_can_be_sealed(pdf):
    for document in (b"", b"text", seal(pdf, KEY, reason="Issued")):
        with pytest.raises(SealError, match="cannot be sealed"):
            seal(document, KEY, reason="Issued")


def test_a_key_is_loaded_once_and_no_connection_is_made(pdf, monkeypatch):
    key, loads, load = identity().pkcs12(), [], keys.load_pkcs12
    monkeypatch.setattr(keys, "load_pkcs12", lambda *args: loads.append(args) or load(*args))
    monkeypatch.setattr(socket.socket, "connect", lambda *args: pytest.fail("a connection was made"))
    assert all(inspect(seal(pdf, key, reason="Issued")).intact for _ in range(2))
    assert len(loads) == 1


def test_sealing_works_beside_a_running_event_loop(pdf):
    async def work():
        return seal(pdf, KEY, reason="Issued")

    assert inspect(asyncio.run(work())).intact


@needs_pdfsig
def test_a_time_stamp_takes_one_request(pdf, tmp_path):
    with timestamp_service() as service:
        sealed = seal(pdf, KEY, reason="Issued", timestamp_url=service.url)
    assert service.paths == ["/"]
    assert_pdfsig_accepts(sealed, tmp_path)


@pytest.mark.parametrize(
    ("mode", "cause"),
    [
        ("down", "cannot be reached"),
        ("slow", "did not answer within 0.5 s"),
        ("dripping", "did not answer within 0.5 s"),
        *((mode, "unusable") for mode in ("error", "garbage", "huge", "redirect", "other_data")),
    ],
)
def test_a_failing_service_fails_the_seal(pdf, mode, cause):
    with timestamp_service(mode) as service, pytest.raises(TimestampError, match=cause):
        seal(pdf, KEY, reason="Issued", timestamp_url=service.url, timeout_s=0.5 if "0.5" in cause else 20)
    assert "/elsewhere" not in service.paths
