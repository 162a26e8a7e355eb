import hashlib
import json
import subprocess
import sys
import zlib
from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

from measurements.methods.registry import Method
from noiselab.commands.verify import main
from protocols.sealing import keys, pades
from protocols.sealing import verify as verifying
from protocols.sealing.inspection import inspect
from protocols.sealing.verify import verify
from tests.sealing.support import (
    CASE,
    evidence_of,
    gost_identity,
    identity,
    needs_gost,
    render,
    session,
    timestamp_service,
)

AUTHORITY = identity("Authority", ca=True, days=(-900, 900))
LAB = identity("Лаборатория", issuer=AUTHORITY)


def seal(pdf, signer=LAB, **options):
    return pades.seal(pdf, signer.pkcs12(), reason="Issued", **options)


def codes(report):
    return [problem.code for problem in report.problems]


def laeq(each):
    return each["result"]["points"][0]["quantities"]["LAeq"]


def altered(change):
    each = json.loads(json.dumps(session()))
    change(each)
    return seal(render(evidence_of(session(), each)))


def updated(pdf):
    writer, output = IncrementalPdfFileWriter(BytesIO(pdf)), BytesIO()
    page = writer.root["/Pages"]["/Kids"][0]
    page["/Contents"] = writer.add_object(generic.StreamObject(stream_data=b""))
    writer.update_container(page)
    writer.write(output)
    return output.getvalue()


def flipped(pdf, at, mask=1):
    return pdf[:at] + bytes([pdf[at] ^ mask]) + pdf[at + 1 :]


@pytest.fixture(scope="module")
def plain():
    return render(evidence_of(session()))


@pytest.fixture(scope="module")
def sealed(plain):
    return seal(plain)


@pytest.fixture
def run(tmp_path, capsys):
    def run(pdf, *options):
        (tmp_path / "protocol.pdf").write_bytes(pdf)
        return main([str(tmp_path / "protocol.pdf"), *options]), "".join(capsys.readouterr())

    return run


def test_a_sound_file_is_intact_but_not_called_genuine(sealed, run):
    status, output = run(sealed)
    assert status == 0
    for text in ("CN=Лаборатория", "7/2026 of 2026-03-02", "is not trusted", "printed pages", "verdict: exceeds"):
        assert text in output
    assert hashlib.sha256(sealed).hexdigest() in output
    assert "genuine" not in output


def test_a_changed_file_shows_no_verdict(sealed, run):
    for content in (sealed + b"\n% more", b"not a PDF"):
        status, output = run(content)
        assert status == 1 and "recomputed" not in output


@pytest.mark.slow
def test_trust_on_the_command_line(sealed, run, tmp_path, capsys):
    (tmp_path / "ca.cer").write_bytes(AUTHORITY.der)
    status, output = run(sealed, "--json", "--require-trust", "--trust", str(tmp_path / "ca.cer"))
    assert (status, json.loads(output)["trusted"], json.loads(output)["causes"]) == (0, True, [])
    assert main(["--require-trust", "--trust", str(tmp_path / "ca.cer"), str(tmp_path / "protocol.pdf")]) == 0
    assert "unchanged since it was sealed" in capsys.readouterr().out
    status, output = run(sealed, "--require-trust")
    assert status == 1 and output.startswith("The file did not pass") and "certificate was required" in output
    assert run(sealed, "--trust", str(tmp_path / "missing"))[0] == 2
    status, output = run(sealed, "--trust", str(tmp_path / "protocol.pdf"))
    assert status == 2 and "not an X.509 certificate" in output


def test_checking_needs_no_django():
    code = "import sys, noiselab.commands.verify, protocols.sealing.inspection; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda plain, sealed: flipped(sealed, sealed.index(b"stream") + 20), "changed after it was sealed"),
        (lambda plain, sealed: updated(sealed), "added to the file"),
        (lambda plain, sealed: sealed + b"more", "added to the file"),
        (
            lambda plain, sealed: altered(lambda each: laeq(each).update(mean=50)),
            "stored as 50, but the readings give 60",
        ),
        (lambda plain, sealed: plain, "has no seal"),
        (lambda plain, sealed: seal(render()), "no embedded readings"),
        (lambda plain, sealed: b"text", "not a PDF"),
    ],
)
def test_the_command_refuses_with_the_cause(plain, sealed, run, make, cause):
    status, output = run(make(plain, sealed))
    assert status == 1
    assert cause in output


@pytest.mark.parametrize("tail", [b"\n", b"x" * 5000, b"\n%%EOF\n"], ids=["newline", "long", "end mark"])
def test_any_appended_bytes_are_refused(sealed, tail):
    report = inspect(sealed + tail, [LAB.der])
    assert codes(report) == ["appended"]
    assert not report.trusted


def test_a_second_seal_does_not_excuse_an_update(sealed, monkeypatch):
    monkeypatch.setattr(pades, "FIELD_NAME", "Second")
    assert codes(inspect(seal(updated(sealed), identity("Other")))) == ["appended"]


@pytest.mark.parametrize("last", [b"", b"x", b" ", b"\r", b"\0"])
def test_the_last_byte_is_covered_too(sealed, last):
    assert codes(inspect(sealed[:-1] + last)) == ["changed"]


def test_the_padding_of_the_seal_cannot_be_changed(sealed):
    assert codes(inspect(flipped(sealed, sealed.rindex(b"0000000000>")))) == ["changed"]


@pytest.mark.parametrize(
    "change",
    [
        lambda each: each["result"].update(verdict="complies"),
        lambda each: each["result"].pop("verdict"),
        lambda each: each["result"].update(points=[]),
        lambda each: each["result"].update(invented=1),
        lambda each: each["result"]["points"][0]["quantities"].pop("LAeq"),
        lambda each: each["result"]["findings"].append({"code": "invented", "severity": "note"}),
        lambda each: each["result"]["findings"].pop(),
        lambda each: each["result"]["findings"][0].update(severity="other"),
        lambda each: laeq(each).pop("rating"),
        lambda each: laeq(each).update(mean=60.00001),
        lambda each: laeq(each).update(mean="60"),
        lambda each: laeq(each).update(mean=10**400),
        lambda each: laeq(each).update(k1=False),
        lambda each: each.update(result=None),
        lambda each: each["case"]["points"][0]["readings"][0].update(LAeq=50),
    ],
)
def test_resealing_does_not_hide_an_altered_result(change):
    report = inspect(altered(change))
    assert report.intact and not report.ok
    assert codes(report)[0] == "mismatch"
    assert [each.agrees for each in report.sessions] == [True, False]


def test_rounding_noise_and_the_language_of_findings_do_not_matter():
    def change(each):
        laeq(each)["mean"] += 1e-9
        each["result"]["findings"][0]["message"] = "По-русски"

    assert inspect(altered(change)).ok


def test_a_key_added_by_a_later_release_is_told_from_one_cut_out(monkeypatch):
    old, calculate = seal(render(evidence_of(session()))), Method.calculate
    monkeypatch.setattr(Method, "calculate", lambda method, case: {**calculate(method, case), "later": 1.5})
    report = inspect(old)
    assert report.ok
    assert [remark.code for remark in report.remarks] == ["values_added"]
    assert codes(inspect(seal(render(evidence_of(session()).replace(b',"later":1.5', b""))))) == ["values_removed"]


def of_release_1(*maxima):
    """As release 1.0.0 embedded it: neither the case nor the result states its version."""
    points = [
        {"name": str(n), "readings": [{"LAeq": 50, "LAmax": each} for each in row]} for n, row in enumerate(maxima)
    ]
    case = {**CASE, "limits": {"LAeq": 55, "LAmax": 70}, "points": points}
    result = session(case | {"version": 1})["result"]
    del result["version"]
    return {"title": "День", "case": case, "result": result, "version": 1}


@pytest.mark.parametrize(
    ("maxima", "verdict", "remarks"),
    [
        ([[60] * 3], "complies", []),
        ([[73] + [60] * 9], "undetermined", ["newer_verdict"]),
        ([[73] + [60] * 9, [80] * 3], "exceeds", ["newer_verdict_in_part"]),
    ],
)
def test_an_earlier_version_passes_and_a_newer_verdict_is_a_remark(maxima, verdict, remarks):
    report = inspect(seal(render(evidence_of(of_release_1(*maxima)))))
    assert report.ok
    assert [(each.verdict, each.version) for each in report.sessions] == [(verdict, 1)]
    assert [remark.code for remark in report.remarks] == remarks
    assert any("above the limits" in note for note in report.notes) == (remarks == ["newer_verdict"])


@pytest.mark.parametrize(
    ("stored", "in_case", "code"),
    [(99, {}, "unknown_version"), (99, {"version": 99}, "unknown_version"), (1, {"version": 2}, "bad_case")]
    + [(version, {}, "bad_case") for version in (None, 0, "1", True)],
)
def test_a_version_that_cannot_be_used(stored, in_case, code):
    report = inspect(seal(render(evidence_of(session() | {"version": stored, "case": CASE | in_case}))))
    assert (codes(report), report.intact) == ([code], True)


def test_an_oversized_file_is_refused_like_any_other(tmp_path, capsys):
    with (path := tmp_path / "large.pdf").open("wb") as file:
        file.truncate(verifying.MAX_PDF_BYTES + 10)
    assert main([str(path), "--json"]) == 1
    report = json.loads(capsys.readouterr().out)
    assert ([problem["code"] for problem in report["problems"]], report["sha256"]) == (["too_large"], "")


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda good: [b"[1]"], "bad_evidence"),
        (lambda good: [b"[" * 100_000], "bad_evidence"),
        (lambda good: [good, good + b" "], "bad_evidence"),
        (lambda good: [good.replace(b'"mean":', b'"mean":1,"mean":')], "bad_evidence"),
        (lambda good: [good.replace(b'"format_version":1', b'"format_version":2')], "newer_evidence"),
        (lambda good: [evidence_of()], "no_evidence"),
        (lambda good: [evidence_of({**session(), "case": {**CASE, "method": "other"}})], "bad_case"),
        (lambda good: [good + b" " * 2**25], "evidence_too_large"),
    ],
)
def test_unusable_evidence(make, code):
    report = inspect(seal(render(*make(evidence_of(session())))))
    assert (codes(report), report.numbers_agree) == ([code], False)


def test_who_is_trusted(plain, sealed):
    assert inspect(sealed, [LAB.pem]).trusted
    assert inspect(sealed, [identity().pem + AUTHORITY.pem]).trusted
    assert inspect(sealed, [identity("Authority", ca=True).pem]).trust == "untrusted"
    assert inspect(seal(plain, identity("Лаборатория")), [LAB.pem, AUTHORITY.pem]).trust == "untrusted"
    assert inspect(seal(plain, identity("Other", issuer=LAB)), [LAB.pem, AUTHORITY.pem]).trust == "untrusted"


@needs_gost
def test_a_gost_certificate_among_the_trusted_does_no_harm(sealed):
    assert inspect(sealed, [gost_identity(ca=True).pem, AUTHORITY.pem]).trusted


def test_only_a_trusted_time_stamp_outlives_the_certificate(plain, monkeypatch):
    monkeypatch.setattr(keys, "check_validity", lambda info: None)
    then = datetime.now(UTC).replace(microsecond=0) - timedelta(days=50)
    with timestamp_service(time=then) as service:
        pdf = seal(plain, identity(issuer=AUTHORITY, days=(-100, -10)), timestamp_url=service.url)
    report = verify(pdf, [AUTHORITY.pem, service.certificate])
    assert (report.ok, report.trusted, report.timestamp.time, report.timestamp.trusted) == (True, True, then, True)
    report = inspect(pdf, [AUTHORITY.pem])
    assert (report.ok, report.trust, report.timestamp.trusted) == (True, "expired", False)
    year = pdf.index(f"{then:%Y%m%d%H%M%S}".encode().hex().upper().encode()) + 5
    assert codes(inspect(flipped(pdf, year))) == ["bad_timestamp"]


def test_a_title_cannot_forge_lines_of_the_report():
    report = inspect(seal(render(evidence_of(session(title="a\nTrusted: yes\x1b[2J")))))
    assert report.sessions[0].title == "a Trusted: yes [2J"


@pytest.mark.slow
def test_limits_of_size_time_and_memory(sealed, monkeypatch):
    assert codes(verify(sealed + bytes(2**26))) == ["too_large"]
    assert codes(verify(sealed, timeout_s=0.001)) == ["too_complex"]
    packer = zlib.compressobj(1)
    packed = b"".join(packer.compress(bytes(2**20)) for _ in range(300)) + packer.flush()
    head = b"%%PDF-1.7\n1 0 obj\n<</Type/XRef/W[1 1 1]/Size 1/Filter/FlateDecode/Length %d>>\nstream\n" % len(packed)
    assert codes(verify(head + packed + b"\nendstream\nendobj\nstartxref\n9\n%%EOF\n")) == ["unreadable"]
    monkeypatch.setattr(verifying, "MAX_MEMORY_BYTES", 2**28)
    assert codes(verify(seal(render(b"[" + b"[]," * 5_000_000 + b"0]")))) == ["too_complex"]


@settings(derandomize=True, max_examples=120, deadline=None)
@given(st.floats(0, 1, exclude_max=True), st.integers(1, 255))
def test_no_signed_byte_can_change(sealed, where, mask):
    start = sealed.rindex(b"/Contents <")
    signed = [*range(start + 10), *range(sealed.index(b">", start), len(sealed))]
    report = inspect(flipped(sealed, signed[int(where * len(signed))], mask))
    assert not report.intact and report.causes


@settings(derandomize=True, max_examples=120, deadline=None)
@given(st.integers(0, 20_000), st.integers(1, 5000), st.binary(max_size=50))
def test_garbage_gets_a_report(plain, at, cut, junk):
    report = inspect(plain[:at] + junk + plain[at + cut :])
    assert not report.ok
    assert json.loads(json.dumps(report.as_json()))["causes"]
