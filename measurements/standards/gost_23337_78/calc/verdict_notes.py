"""What a reader must know of a verdict: that the exact level would give another, or that table 2 alone decided it."""

from collections.abc import Iterator

from measurements.acoustics.rounding import format_number
from measurements.i18n import gettext as _
from measurements.methods.base import Finding, finding
from measurements.standards.gost_23337_78.calc import formulas, rules
from measurements.standards.gost_23337_78.calc.case import Case
from measurements.standards.gost_23337_78.calc.result import NoiseResult

CODES = ("exact-reverses-verdict", "cmea-table")


def findings(case: Case, result: NoiseResult) -> Iterator[Finding]:
    if not case.follows(rules.VERDICT_NOTES):
        return
    yield from _reversed(result)
    margins = [row["margin"] for point in result["points"] for row in point["quantities"].values()]
    if any(
        margin is not None and formulas.verdict(margin, result["accuracy_class"]) == "undetermined"
        for margin in margins
    ):
        message = _(
            "A class 2 result less than 5 dB from the limit is left unassessed by table 2. By its footnote, that "
            "clause holds only under contracts for economic, scientific and technical cooperation of CMEA countries."
        )
        yield finding("cmea-table", "6.2", "note", message, "accuracy_class")


def _reversed(result: NoiseResult) -> Iterator[Finding]:
    words = {
        "complies": _("meets the norm"),
        "exceeds": _("does not meet the norm"),
        "undetermined": _("cannot be assessed"),
    }
    for index, point in enumerate(result["points"]):
        row = point["quantities"].get("LAeq")
        if row and row["verdict"] and (other := row["exact_verdict"]) and other != row["verdict"]:
            message = _(
                "Point %(name)s: with LAeq by the standard's tables (%(tables)s dBA before corrections) "
                "the result is “%(verdict)s”; with its exact value (%(exact)s dBA) it would be “%(other)s”."
            ) % {
                "name": point["name"],
                "tables": format_number(row["measured"]),
                "verdict": words[row["verdict"]],
                "exact": format_number(row["exact"]),
                "other": words[other],
            }
            yield finding("exact-reverses-verdict", "5.4, 5.5", "note", message, f"points.{index}")
