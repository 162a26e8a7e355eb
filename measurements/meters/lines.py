"""The role of a row or a column of a table, and the evidence for it."""

import re
from dataclasses import dataclass

from measurements.i18n import gettext as _
from measurements.i18n import gettext_noop as N_

# The roles that a person can give. The reader also gives "unknown", "header", "label" and "".
ROLES = ("reading", "background", "limit", "calibration", "uncertainty", "total", "ignore")
COUNTED = ("reading", "background")

REASONS = {
    "answered": N_("Chosen for this file."),
    "remembered": N_("Chosen for this label."),
    "heading": N_("A subheading: it covers the rows below it."),
    "note": N_("A line of text."),
    "hidden": N_("Hidden or filtered out in the workbook."),
    "struck": N_("In strike-through type."),
    "named": N_("Its label says so."),
    "summary": N_("Its label names a mean."),
    "discarded": N_("A remark says not to count it."),
    "run": N_("It stands in a run of numbers, times or like labels."),
    "listed": N_("It is named like its neighbours."),
    "level": N_("Its header names a level."),
    "repeat": N_("It repeats the level beside it."),
    "assumed": N_("Its quantity is taken from a neighbour or from the title."),
    "only": N_("The table holds nothing else to read."),
    "other_quantity": N_("It holds a quantity that is not read."),
    "other_weighting": N_("It holds the same spectrum with a frequency weighting."),
    "mean": N_("Its figures are the mean, the sum or the extreme of the readings."),
    "shifted": N_("Its figures are the readings plus or minus one amount."),
    "corrected": N_("Its figures are the readings less the background."),
    "difference": N_("Its figures are the difference of two others."),
    "apart": N_("Its subheading sets it apart, and does not say as what."),
    "disturbed": N_("It alone has a remark, and it is much louder than the rest."),
    "round": N_("Its figures are round, unlike the readings."),
    "curve": N_("Its spectrum falls as smoothly as a limit's curve."),
    "small": N_("Its figures are too small for levels."),
    "calibrator": N_("Its level is a calibrator's."),
    "quiet": N_("It is much quieter than the rest, and its label does not say why."),
    "outside": N_("It stands outside the run of readings."),
    "untimed": N_("It has no time, unlike the readings."),
    "unnamed": N_("Its header does not say what it holds."),
    "unbounded": N_("It is below the range, but gives no bound. Type one, such as <25, to have it counted."),
    "rival": N_("Another column names the same level more plainly."),
    "conflict": N_("Its label and its figures disagree."),
}


@dataclass(frozen=True)
class Tag:
    """What a row or column was found to be. `parts` name its group; `repeat` tells like columns of one group apart."""

    role: str = ""
    why: str = ""
    label: str = ""
    parts: tuple[str, ...] = ()
    quantity: str = ""
    repeat: int = 0

    @property
    def series(self) -> tuple[str, tuple[str, ...], int]:
        """Equal for the columns that make up one reading."""
        return self.role, self.parts, self.repeat


@dataclass(frozen=True)
class Line:
    """A row or a column as the file has it. An answer goes under `key` for this file, or `label_key` for any."""

    key: str
    role: str = ""
    why: str = ""
    label: str = ""
    label_key: str = ""
    quantity: str = ""
    group: str = ""
    changeable: bool = False

    @property
    def reason(self) -> str:
        return _(REASONS[self.why]) if self.why else ""


def label_key(text: str) -> str:
    """A label without its case and punctuation; "" if it has no letters."""
    words = re.findall(r"[^\W_]+", text[:200].casefold().replace("ё", "е"))
    return " ".join(words) if any(map(str.isalpha, "".join(words))) else ""
