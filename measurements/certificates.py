"""What the number of a verification certificate says by itself, with no look-up in the state register, «Аршин»."""

import re
from datetime import date
from typing import NamedTuple

RECORD_PAGE = "https://fgis.gost.ru/fundmetrology/cm/results/"
# Numbers are pasted from documents, which bring a number sign, other dashes and a Latin C. Browsers run this too.
_START, _DASH = r"^\s*(?:№\s*)?", r"[-‐‑‒–—−]"
MODERN = rf"{_START}[СсCc]{_DASH}[^\s/]+/([0-9]{{2}}){_DASH}([0-9]{{2}}){_DASH}([0-9]{{4}})/([0-9]+)\s*$"
_NOTICE = rf"{_START}[Ии]{_DASH}"


class Modern(NamedTuple):
    verified_on: date
    record_id: str


def read_number(number: str) -> Modern | None:
    """Of `С-<mark>/<DD-MM-YYYY>/<n>`. None for an older, free-form number."""
    if not (match := re.match(MODERN, number)):
        return None
    day, month, year, serial = match.groups()
    try:
        return Modern(date(int(year), int(month), int(day)), f"1-{serial}")
    except ValueError:
        return None


def record_url(number: str) -> str:
    """The register's page for a certificate; empty where the number does not lead to one."""
    modern = read_number(number)
    return RECORD_PAGE + modern.record_id if modern else ""


def without_sign(number: str) -> str:
    """For a text that puts its own «№» before it."""
    return re.sub(_START, "", number)


def is_notice(number: str) -> bool:
    """Whether it numbers a notice that the instrument is unfit."""
    return bool(re.match(_NOTICE, number))
