"""A record of the register, read from either of its two shapes. Any key but the id may be absent or of another type."""

import re
from dataclasses import asdict, dataclass
from datetime import date, datetime
from typing import Any, Self

from measurements.certificates import RECORD_PAGE, is_notice

CYRILLIC, LATIN = "АВЕКМНОРСТУХ", "ABEKMHOPCTYX"
_FOLDED = str.maketrans(CYRILLIC + "‐‑‒–—−", LATIN + "------")
_ID = re.compile(r"[0-9A-Za-z][0-9A-Za-z_-]{0,39}")
MAX_TEXT = 300


@dataclass(frozen=True)
class Record:
    """`valid_until` is the last valid day. `fit` is None where the register does not say."""

    id: str
    serial: str
    type_number: str
    title: str
    issuer: str
    number: str
    verified_on: date | None
    valid_until: date | None
    fit: bool | None

    @property
    def url(self) -> str:
        return RECORD_PAGE + self.id

    @property
    def is_usable(self) -> bool:
        return bool(self.serial and self.verified_on and self.fit is not None)

    @property
    def is_whole(self) -> bool:
        return self.is_usable and bool(self.type_number and (not self.fit or (self.valid_until and self.number)))

    def filled_from(self, other: "Record") -> "Record":
        return Record(**asdict(other) | {key: own for key, own in asdict(self).items() if own not in (None, "")})

    def stored(self) -> dict[str, Any]:
        return {key: value.isoformat() if isinstance(value, date) else value for key, value in asdict(self).items()}

    @classmethod
    def from_stored(cls, data: dict[str, Any]) -> Self:
        days: dict[str, Any] = {key: _day(data[key]) for key in ("verified_on", "valid_until")}
        return cls(**data | days)


def folded(number: str) -> str:
    """A serial or type number without its number sign and spaces, and with look-alike letters made one."""
    return "".join(number.upper().translate(_FOLDED).split()).removeprefix("№")


def serial_pattern(serial: str) -> str:
    """For the search, in which `?` is any one character and `*` any run. It finds too much, so compare afterwards."""
    text = serial.strip().removeprefix("№").strip()
    unsure = "".join("?" if char in "*?" or folded(char) in (*LATIN, "-") else char for char in text)
    return re.sub(r"\s+", "*", unsure)


def from_item(item: Any) -> Record | None:
    """From an item of a search. None without a usable id."""
    if not _ID.fullmatch(record_id := _text(item, "vri_id")):
        return None
    number, stated = _text(item, "result_docnum"), item.get("applicability")
    return Record(
        record_id,
        _text(item, "mi_number"),
        _text(item, "mit_number"),
        _title(item, "mit_title", "mit_notation", "mi_modification"),
        _text(item, "org_title"),
        number,
        _day(_text(item, "verification_date")),
        _day(_text(item, "valid_date")),
        False if is_notice(number) else stated if isinstance(stated, bool) else None,
    )


def from_details(record_id: str, result: Any) -> Record:
    about = _part(result, "miInfo")
    instrument = _part(about, "singleMI") or _part(about, "etaMI") or _part(about, "partyMI")
    done = _part(result, "vriInfo") or {}
    passed, failed = _part(done, "applicable"), _part(done, "inapplicable")
    return Record(
        record_id,
        _text(instrument, "manufactureNum"),
        _text(instrument, "mitypeNumber"),
        _title(instrument, "mitypeTitle", "mitypeType", "modification"),
        _text(done, "organization"),
        _text(failed, "noticeNum") or _text(passed, "certNum"),
        _day(_text(done, "vrfDate")),
        _day(_text(done, "validDate")),
        False if failed is not None else True if passed is not None else None,
    )


def _part(data: Any, key: str) -> dict[str, Any] | None:
    return data[key] if isinstance(data, dict) and isinstance(data.get(key), dict) else None


def _text(data: Any, key: str) -> str:
    value = data.get(key) if isinstance(data, dict) else None
    text = str(value)[:MAX_TEXT] if type(value) in (str, int) else ""
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())


def _title(data: Any, *keys: str) -> str:
    return ", ".join(dict.fromkeys(filter(None, (_text(data, key) for key in keys))))


def _day(text: str | None) -> date | None:
    """DD.MM.YYYY or ISO, with or without a time."""
    for form in ("%d.%m.%Y", "%Y-%m-%d"):
        try:
            return datetime.strptime((text or "")[:10], form).date()
        except ValueError:
            continue
    return None
