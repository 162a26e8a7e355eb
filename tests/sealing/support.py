"""Keys, sealed PDFs, GOST signatures and a local time-stamping service, all made up for tests."""

import subprocess
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import pytest
from asn1crypto import keys as asn1_keys
from asn1crypto import tsp
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, Encoding, NoEncryption, PrivateFormat
from cryptography.hazmat.primitives.serialization.pkcs12 import serialize_key_and_certificates
from pyhanko.sign.timestamps import DummyTimeStamper

from measurements.methods.registry import calculate, method_of
from protocols.sealing import detached, evidence
from protocols.sealing.certificates import load_certificates, summarise

needs_gost = pytest.mark.skipif(not detached.engine_available(), reason="OpenSSL's GOST engine is not installed")

CASE = {
    "method": "gost-23337-2014",
    "period": "day",
    "noise": {"kind": "fluctuating", "origin": "road", "tonal": False},
    "meter": {"class": 1, "error_db": 0.7},
    "limits": {"LAeq": 55},
    "points": [{"name": "Точка 1", "readings": [{"LAeq": 60}, {"LAeq": 60}, {"LAeq": 60}]}],
}


@dataclass(frozen=True)
class Identity:
    key: object
    certificate: x509.Certificate
    chain: tuple = ()

    @property
    def der(self):
        return self.certificate.public_bytes(Encoding.DER)

    @property
    def pem(self):
        return self.certificate.public_bytes(Encoding.PEM)

    def pkcs12(self, password=""):
        protection = BestAvailableEncryption(password.encode()) if password else NoEncryption()
        return serialize_key_and_certificates(b"test", self.key, self.certificate, self.chain, protection)


@cache
def rsa_key(bits=2048):
    return rsa.generate_private_key(65537, bits)


def identity(name="Test lab", *, key=None, issuer=None, days=(-1, 365), ca=False, usage=None, tsa=False):
    """A key and its certificate, valid over `days` counted from today."""
    key = key or ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    bits = asn1_x509.KeyUsage(usage or ({"key_cert_sign"} if ca else {"digital_signature"}))
    builder = (
        x509.CertificateBuilder(issuer.certificate.subject if issuer else subject, subject, key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(datetime.now(UTC) + timedelta(days[0]))
        .not_valid_after(datetime.now(UTC) + timedelta(days[1]))
        .add_extension(x509.BasicConstraints(ca, None), critical=True)
        .add_extension(x509.UnrecognizedExtension(x509.KeyUsage.oid, bits.dump()), critical=True)
    )
    if tsa:
        builder = builder.add_extension(x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING]), critical=True)
    signing_key = issuer.key if issuer else key
    digest = None if isinstance(signing_key, ed25519.Ed25519PrivateKey) else hashes.SHA256()
    return Identity(key, builder.sign(signing_key, digest), (issuer.certificate, *issuer.chain) if issuer else ())


def session(case=CASE, title="День"):
    return {"title": title, "case": case, "result": calculate(case), "version": method_of(case).version}


def evidence_of(*sessions):
    return evidence.build("7/2026", date(2026, 3, 2), "ООО «Тишина»", sessions)


def render(*embedded):
    """A PDF/A-3b with an unrelated attachment and each of `embedded` as evidence, embedded as a renderer must."""
    import weasyprint

    attachments = [weasyprint.Attachment(string=b"54,3", name="meter.csv", relationship="Source")]
    attachments += [
        weasyprint.Attachment(string=data, name=evidence.ATTACHMENT_NAME, relationship="Data") for data in embedded
    ]
    page = weasyprint.HTML(string='<html lang="ru"><title>Протокол</title><p>Протокол измерений')
    return page.write_pdf(pdf_variant="pdf/a-3b", attachments=attachments)


@contextmanager
def timestamp_service(mode="working", *, time=None):
    """An RFC 3161 responder on a spare loopback port; yields its `url`, `certificate` and the `paths` requested.

    Modes: working, down, slow, dripping, error, garbage, huge, redirect, other_data, and two that OpenSSL
    answers with a GOST key: gost, and gost_only, which takes no other digest.
    """
    authority = identity("Test time stamps", key=rsa_key(), tsa=True, days=(-1000, 365))
    stamper = DummyTimeStamper(
        asn1_x509.Certificate.load(authority.der),
        asn1_keys.PrivateKeyInfo.load(authority.key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())),
        fixed_dt=time,
    )
    stopped, paths = threading.Event(), []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            paths.append(self.path)
            request = tsp.TimeStampReq.load(self.rfile.read(int(self.headers["Content-Length"])))
            if mode == "slow" and stopped.wait(60):
                return
            if mode == "other_data":
                request["message_imprint"]["hashed_message"] = bytes(32)
            reply = {"garbage": b"<html>", "huge": bytes(2**20)}.get(mode)
            if mode.startswith("gost"):
                reply = gost_stamp(request.dump(), "md_gost12_256" + ("" if mode == "gost_only" else ", sha256"))
            reply = reply or stamper.request_tsa_response(request).dump()
            step = 1 if mode == "dripping" else len(reply)
            with suppress(ConnectionError):
                self.send_response({"error": 500, "redirect": 307}.get(mode, 200))
                self.send_header("Content-Type", "application/timestamp-reply")
                self.send_header("Content-Length", str(len(reply)))
                self.send_header("Location", "/elsewhere")
                self.end_headers()
                for start in range(0, len(reply), step):
                    self.wfile.write(reply[start : start + step])
                    if stopped.wait(0.03):
                        return

        def log_message(self, *args):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler, bind_and_activate=False) as server:
        # When down, the port stays bound without listening, so it refuses connections and nobody else can take it.
        server.server_bind()
        if mode != "down":
            server.server_activate()
            threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield SimpleNamespace(url=f"http://127.0.0.1:{server.server_port}/", certificate=authority.pem, paths=paths)
        finally:
            stopped.set()
            if mode != "down":
                server.shutdown()


def openssl(command, *arguments, **files):
    """The output of an OpenSSL command with the GOST engine, run in a folder that holds `files`."""
    with TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        line = ["openssl", command, "-engine", "gost", *arguments]
        return subprocess.run(line, cwd=folder, capture_output=True, check=True).stdout


@dataclass(frozen=True)
class GostIdentity:
    key: bytes
    pem: bytes

    def sign(self, document, *options, form="DER", **files):
        """A detached CMS signature, in DER or PEM."""
        arguments = ("-sign", "-binary", "-in", "document", "-signer", "own", "-inkey", "key", "-outform", form)
        return openssl("cms", *arguments, *options, document=document, own=self.pem, key=self.key, **files)


def gost_identity(name="Иванова Анна", *, bits=256, issuer=None, ca=False, days=365, usage=None, comment="", tsa=False):
    """A GOST R 34.10-2012 key and certificate, valid from now for `days`; -1 makes one that has expired."""
    key = openssl("genpkey", "-algorithm", f"gost2012_{bits}", "-pkeyopt", "paramset:A")
    request = openssl("req", "-new", "-key", "key", "-utf8", "-subj", f"/CN={name}/INN=000000000000", key=key)
    usage = usage or ("keyCertSign" if ca else "digitalSignature,nonRepudiation")
    extensions = f"basicConstraints=CA:{str(ca).upper()}\nkeyUsage={usage}\nsubjectKeyIdentifier=hash\n"
    extensions += f"nsComment={comment}\n" if comment else ""
    extensions += "extendedKeyUsage=critical,timeStamping\n" if tsa else ""
    signer = ("-CA", "issuer", "-CAkey", "key") if issuer else ("-signkey", "key")
    certificate = openssl(
        *("x509", "-req", "-in", "request", "-days", str(days), "-extfile", "extensions", *signer),
        request=request,
        extensions=extensions.encode(),
        key=issuer.key if issuer else key,
        issuer=issuer.pem if issuer else b"",
    )
    return GostIdentity(key, certificate)


def gost_stamp(request, digests):
    authority = gost_identity("Служба меток", tsa=True)
    config = (
        "[tsa]\ndefault_tsa=own\n[own]\nserial=serial\nsigner_cert=own\nsigner_key=key\ndefault_policy=1.2.3\n"
        f"signer_digest=md_gost12_256\ness_cert_id_alg=sha256\ndigests={digests}\n"
    )
    files = {"request": request, "config": config.encode(), "own": authority.pem, "key": authority.key, "serial": b"01"}
    return openssl("ts", "-reply", "-config", "config", "-queryfile", "request", **files)


def describe_certificate(data):
    return summarise(load_certificates(data)[0])
