"""What checking a PDF found, as data and in words."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from pydantic import TypeAdapter

from measurements.i18n import gettext as _
from measurements.i18n import gettext_noop as N_
from protocols.sealing.certificates import CertificateInfo

MESSAGES = {
    "too_large": N_("The file is larger than %(size)s MiB."),
    "too_complex": N_("Checking the file took more time or memory than is allowed."),
    "check_failed": N_("The check could not be run on this computer. This says nothing about the file."),
    "unreadable": N_("The file is not a PDF, or it is damaged or encrypted."),
    "no_seal": N_("The file has no seal."),
    "bad_seal": N_("The seal is damaged or of an unsupported kind."),
    "changed": N_("The file was changed after it was sealed."),
    "appended": N_("Something was added to the file after it was sealed: the seal does not cover all of it."),
    "not_trusted": N_("A trusted certificate was required, and the seal's certificate is not trusted."),
    "bad_timestamp": N_("The time stamp is damaged or belongs to another seal."),
    "no_evidence": N_("The file holds no embedded readings and results, so nothing can be recomputed."),
    "bad_evidence": N_("The embedded readings and results are damaged or ambiguous."),
    "evidence_too_large": N_("The embedded data unpacks to more than %(size)s MiB."),
    "newer_evidence": N_("The embedded data is in a newer format. Check the file with a newer Noiselab."),
    "bad_case": N_("“%(title)s”: the embedded readings cannot be calculated (%(cause)s)."),
    "values_removed": N_("“%(title)s”: values were removed from the stored result or added to it."),
    "mismatch": N_("“%(title)s”: %(path)s is stored as %(stored)s, but the readings give %(computed)s."),
    "more_mismatches": N_("“%(title)s”: further differences: %(count)s."),
    "unknown_version": N_(
        "“%(title)s” was calculated by version %(version)s of the method, which this release does not know. "
        "Check the file with a newer Noiselab."
    ),
    "newer_verdict": N_(
        "“%(title)s” is right by version %(stored)s of the calculation, with which it was issued. "
        "The newest version, %(computed)s, gives another verdict on the same readings: %(verdict)s."
    ),
    "newer_verdict_in_part": N_(
        "“%(title)s” is right by version %(stored)s of the calculation, with which it was issued. "
        "The newest version, %(computed)s, keeps the overall verdict, but changes that of a point or a quantity."
    ),
    "values_added": N_(
        "“%(title)s”: values that this release computes but the file does not hold: %(count)s, such as %(path)s."
    ),
}
VERDICT_WORDS = {
    "complies": N_("within the limits"),
    "exceeds": N_("above the limits"),
    "undetermined": N_("cannot be decided"),
    "none": N_("no verdict"),
}
TRUST_MESSAGES = {
    "trusted": N_("The seal's certificate is one of the trusted certificates, or was issued under one."),
    "expired": N_(
        "The seal's certificate leads to a trusted one, but is not valid now, "
        "and no trusted time stamp shows that it was valid at sealing."
    ),
    "untrusted": N_(
        "The seal's certificate is not trusted. Anyone can make a seal in any name, so this does not show "
        "who issued the file. Compare the certificate's fingerprint with one obtained from the laboratory."
    ),
}
SCOPE = N_(
    "The results are recomputed from the data embedded in the file. The check does not prove that the printed pages "
    "show the same numbers, or that the readings are true. Revocation of certificates is not checked."
)

Trust = Literal["trusted", "expired", "untrusted"]


@dataclass(frozen=True)
class Remark:
    """`code` is a stable key of MESSAGES; `message` is in the language that is active when it is read."""

    code: str
    values: dict[str, str | int] = field(default_factory=dict)

    @property
    def message(self) -> str:
        verdict = VERDICT_WORDS.get(str(self.values.get("verdict")))
        return _(MESSAGES[self.code]) % (self.values | {"verdict": _(verdict)} if verdict else self.values)


@dataclass(frozen=True)
class Timestamp:
    time: datetime
    authority: CertificateInfo
    trusted: bool


@dataclass(frozen=True)
class SessionCheck:
    """`verdict` is the one recomputed by `version`, for comparing with the printed page."""

    title: str
    method: str
    agrees: bool
    verdict: str | None = None
    version: int | None = None


@dataclass
class Report:
    """Unless `intact`, the signer, number, date and lab are only what the file claims. `sealed_at` always is."""

    sha256: str
    intact: bool = False
    numbers_agree: bool = False
    signer: CertificateInfo | None = None
    trust: Trust = "untrusted"
    sealed_at: datetime | None = None
    timestamp: Timestamp | None = None
    number: str = ""
    issued_on: str = ""
    lab_name: str = ""
    sessions: list[SessionCheck] = field(default_factory=list)
    problems: list[Remark] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        """Intact, and the numbers agree. That is not "genuine": see `trusted`."""
        return self.intact and self.numbers_agree and not self.problems

    @property
    def trusted(self) -> bool:
        return self.intact and self.trust == "trusted"

    @property
    def causes(self) -> list[str]:
        return [problem.message for problem in self.problems]

    @property
    def summary(self) -> str:
        if self.ok:
            return _("The file is unchanged since it was sealed, and its results follow from its embedded readings.")
        return _("The file did not pass the check.")

    @property
    def notes(self) -> list[str]:
        """How far the seal is trusted, then the caveats."""
        return [_(TRUST_MESSAGES[self.trust]), *self.caveats] if self.intact else self.caveats

    @property
    def caveats(self) -> list[str]:
        """What the check leaves unproved, even of a file whose origin is known."""
        return [*(remark.message for remark in self.remarks), *([_(SCOPE)] if self.sealed_sessions else [])]

    @property
    def sealed_sessions(self) -> list[SessionCheck]:
        """The results fit to show a reader: a verdict from a file that was changed would only reassure."""
        return self.sessions if self.intact else []

    def refuse(self, code: str, **values: str | int) -> None:
        self.problems.append(Remark(code, values))

    def as_json(self) -> dict[str, Any]:
        words = {"summary": self.summary, "causes": self.causes, "notes": self.notes}
        return {"ok": self.ok, "trusted": self.trusted, **words, **REPORT_JSON.dump_python(self, mode="json")}


REPORT_JSON = TypeAdapter(Report)
