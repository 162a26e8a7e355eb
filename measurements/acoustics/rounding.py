"""The one rounding rule behind every threshold, verdict and printed number."""

from datetime import date

from measurements.i18n import decimal_mark

_GUARD_DECIMALS = 9
ABSENT = "—"


def round_half_up(value: float, decimals: int = 1) -> float:
    """Round halves away from zero, as a spreadsheet's ROUND does.

    The value is first rounded to nine decimals, so binary noise cannot move it across a half:
    3.4499999999999957 gives 3.5.
    """
    step = 10 ** (_GUARD_DECIMALS - decimals)
    steps = (round(abs(value) * 10**_GUARD_DECIMALS) + step // 2) // step
    return (steps if value >= 0 else -steps) / 10**decimals


def format_number(value: float | None, decimals: int = 1, *, signed: bool = False) -> str:
    """A result as it is shown: rounded half up, with the active language's decimal mark and a true minus."""
    if value is None:
        return ABSENT
    rounded = round_half_up(value, decimals)
    sign = "−" if rounded < 0 else "+" if signed and rounded > 0 else ""
    return sign + f"{abs(rounded):.{decimals}f}".replace(".", decimal_mark())


def format_given(value: float | None) -> str:
    """An input or a constant as it was given, with no trailing zeros: 31.5, 2, 0.75."""
    if value is None:
        return ABSENT
    text = format_number(value, 6)
    return text.rstrip("0").rstrip(".,")


def format_day(value: date | str | None) -> str:
    if not value:
        return ABSENT
    return f"{date.fromisoformat(value[:10]) if isinstance(value, str) else value:%d.%m.%Y}"
