"""Warnings about a file. They keep a code and its values, and are put into words in the reader's language."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from measurements.acoustics.rounding import format_given
from measurements.i18n import gettext as _
from measurements.i18n import gettext_noop as N_
from measurements.meters.errors import MeterError

MAX_RANGES = 1000
SHOWN_RANGES = 10

MESSAGES = {
    "gap": N_("%(seconds)s s are missing from the log, in gaps before these rows."),
    "repeated_time": N_("Time stamps repeat. Rows with the same stamp share its interval."),
    "unsorted_time": N_("Time stamps are out of order. The rows were sorted."),
    "overlap": N_("Rows begin before the previous one ends. Each counts for its stated duration."),
    "irregular_time": N_(
        "The stamps have no regular step and no durations are given, so all rows weigh the same. "
        "If each row fills the time between stamps, say whether stamps mark the start or the end."
    ),
    "unreadable_time": N_("Rows whose time or duration cannot be read are left out."),
    "no_value": N_("Cells with no usable level are left out (%(quantities)s)."),
    "zero_run": N_("Levels of exactly 0.0 are taken as no value (%(quantities)s)."),
    "overload": N_("The meter was overloaded. These rows are counted; exclude them if they are invalid."),
    "pause": N_("The meter was paused. Levels logged in these rows are counted."),
    "invalid": N_("The meter marked rows as invalid. They are counted; exclude them if need be."),
    "excluded": N_("Rows struck out in the file are left out."),
    "ragged_row": N_("Rows that are cut short or whose cells do not line up with the header are left out."),
    "totals_row": N_("Rows of totals, limits, calibration, uncertainty or headers are not counted as readings."),
    "background_row": N_("Rows named as background are not counted among the readings."),
    "unnumbered_row": N_(
        "Rows with no number follow the numbered readings. They are counted; check that they should be."
    ),
    "other_weighting": N_("Rows with a frequency weighting other than A are left out."),
    "struck_cells": N_("Cells in strike-through type are left out."),
    "hidden_rows": N_("Rows or columns that are hidden or filtered out in the workbook are left out."),
    "below_range": N_("Levels typed as below the meter's range count at that bound, so the mean is an upper estimate."),
    "implausible_level": N_(
        "Levels under 10 dB or over 140 dB are not plausible. Check that they are decibels, not pascals or corrections."
    ),
    "outlier_rows": N_(
        "A few rows stand far above the rest and decide the mean, as when a meter starts up or a figure is mistyped. "
        "They are counted; exclude them if they are invalid."
    ),
    "mixed_groups": N_("The overall levels mix several points or periods: %(groups)s. Take each group's own levels."),
    "level_assumed": N_("The column “%(column)s” names no level. By the rest of the table it is read as %(quantity)s."),
    "text_row": N_("Rows of text stand among the readings. Check that the same table goes on below them."),
    "summary_mismatch": N_("The file states %(quantity)s = %(stated)s dB, but its rows give %(computed)s dB."),
    "weighted_bands": N_("The bands are %(weighting)s-weighted, so they are not given as sound pressure levels."),
    "bands_converted": N_("The unweighted bands are worked out from A-weighted ones."),
    "weighting_assumed": N_("The column “%(column)s” names no frequency weighting and is read as %(quantity)s."),
    "time_weighting_unknown": N_("The file does not say whether the maximum level is Slow, Fast or Impulse."),
    "unread_columns": N_("These columns seem to hold levels but are not read: %(columns)s."),
    "unread_bands": N_(
        "The profile has no bands. To read the spectrum of the whole measurement, choose the sheet “%(sheet)s”."
    ),
    "date_order_assumed": N_("The dates could be day first or month first. They are read day first."),
    "date_from_title": N_("The rows have no date. %(date)s is taken from the lines above the table."),
    "utc_offset": N_("Times are given at UTC%(offset)s. Check that this is the site's time."),
    "offset_included": N_("The levels include an offset set on the meter: %(offset)s."),
    "last_cycle_only": N_(
        "In repeat mode this report holds only the last cycle. The log or the repeat report has them all."
    ),
}


@dataclass(frozen=True)
class Notice:
    """`rows` are ranges of the file's row numbers, both ends included; `count` is how many rows in all.

    In a table whose readings run across the page they are column numbers, and `turned` is true.
    """

    code: str
    values: dict[str, Any] = field(default_factory=dict)
    rows: list[list[int]] = field(default_factory=list)
    count: int = 0
    turned: bool = False

    @property
    def message(self) -> str:
        values = {key: format_given(value) if isinstance(value, float) else value for key, value in self.values.items()}
        text = _(MESSAGES[self.code]) % values
        if not self.rows:
            return text
        shown = ", ".join(
            str(first) if first == last else f"{first}–{last}" for first, last in self.rows[:SHOWN_RANGES]
        )
        if len(self.rows) > SHOWN_RANGES:
            shown += f" … ({self.count})"
        where = _("File columns: %(numbers)s.") if self.turned else _("File rows: %(numbers)s.")
        return f"{text} {where % {'numbers': shown}}"

    def as_json(self) -> dict[str, Any]:
        return {"code": self.code, "message": self.message, "rows": self.rows}


def about(code: str, rows: np.ndarray, **values: Any) -> list[Notice]:
    """One notice naming these row numbers, or none if there are no rows."""
    if not len(rows):
        return []
    rows = np.unique(rows)
    breaks = np.flatnonzero(np.diff(rows) > 1)
    ranges = np.column_stack([rows[np.r_[0, breaks + 1]], rows[np.r_[breaks, -1]]])
    return [Notice(code, values, ranges[:MAX_RANGES].tolist(), len(rows))]


def no_levels(notices: list[Notice]) -> MeterError:
    """The refusal of a table in which nothing counts, with what was left out and what to do."""
    advice = _("Put the levels in decibels under a header that names them, such as LAeq.")
    if any(notice.code in {"totals_row", "hidden_rows", "excluded"} for notice in notices):
        advice = _("To read such a row, give it the role of a reading.")
    return MeterError(" ".join([_("The table has no rows with levels."), *(item.message for item in notices), advice]))
