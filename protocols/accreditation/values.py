"""The values of an issued protocol, from its frozen results and to the decimals that its PDF has."""

from collections.abc import Iterator
from typing import NamedTuple

from django.utils import translation
from django.utils.text import capfirst

from measurements.entry.registry import standard
from protocols.models import Submission
from protocols.pdf.contents import printed_sessions

ANY_DECIMALS = 9


class Row(NamedTuple):
    indicator: str
    figure: str


@translation.override("ru")
def rows_of(submission: Submission, *, governing_only: bool = False) -> list[Row]:
    return list(_rows(submission, governing_only))


def _rows(submission: Submission, governing_only: bool) -> Iterator[Row]:
    """The file has no field for the point, the band or the session, so the indicator's text names them."""
    snapshot = submission.snapshot
    values = standard(snapshot["method"]["name"]).report_values
    for session in printed_sessions(snapshot, [stored["result"] for stored in submission.results]):
        for value in values(session, 1 if submission.printed_to_tenths else ANY_DECIMALS):
            if value.governs or not governing_only:
                indicator = "; ".join(filter(None, (capfirst(value.quantity), value.place, session.title)))
                yield Row(indicator, value.figure.replace("−", "-"))
