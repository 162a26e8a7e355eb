"""What a stretch of a log gives for the cells of a slot, and what it cannot give."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop as N_

from labs.errors import Refused
from measurements.acoustics.bands import A_WEIGHTING_DB, thirds_to_octaves
from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.entry.imported.targets import Slot, wanted
from measurements.meters import Flag, LevelLog, analysis
from measurements.meters.analysis import Span
from measurements.meters.quantities import INSTANTANEOUS, MAXIMA, centre_of

# The engineer's answer on a time weighting that the file does not state. "none" leaves such levels out.
WEIGHTINGS = ("S", "F", "I", "none")
NOTES = {
    "summed": N_("Octave levels are sums of third octaves."),
    "unweighted": N_("The unweighted bands are worked out from A-weighted ones."),
    "stated": N_("The file does not state the time weighting; the engineer gave it."),
    "fast": N_("The file has no Slow maximum, so its Fast maximum LAFmax is entered."),
    "plain": N_("The file has no LAeq, so the energy mean of its sound levels is entered."),
    "percentile": N_("The maximum is LA1 of the logged Slow levels."),
    "whole": N_("Instantaneous levels are rounded to whole decibels."),
    "partial": N_("The stretch cuts rows of the log: they weigh by their share, and their maxima count in full."),
    "flagged": N_("The stretch holds rows that the meter marked as overloaded or invalid."),
    "bound": N_("Some levels are written as “less than”. They are taken at that bound, not as measured."),
}


class WeightingNeeded(Refused):
    pass


@dataclass
class Taken:
    """`cells` maps a key to its text and quantity; `unfilled` maps a cause to the labels of its columns."""

    cells: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    unfilled: dict[str, list[str]] = field(default_factory=dict)
    # Where the last sample ends, which can be before the stretch does.
    end_s: float | None = None


def take(
    log: LevelLog, span: Span, excluded: Sequence[Span], slot: Slot, case: Mapping[str, Any], answers: Mapping[str, Any]
) -> Taken:
    """No cells where the stretch has no level for the slot.

    `answers` may hold `weighting`, `unweight` and `fast_maximum`; and `as_typed` for a paste, whose figures keep their
    decimals and whose maximum, if it names no time weighting, is the one that the column takes.
    """
    needs = {key: wanted(column, case) for key, column in slot.fields.items()}
    as_typed = bool(answers.get("as_typed"))
    weighting = next((need[2] for need in needs.values() if need in MAXIMA), "none") if as_typed else None
    log, named = _with_weighting(log, set(needs.values()), weighting or answers.get("weighting"))

    def stated(quantity: str) -> list[str]:
        return ["stated"] if quantity in named else []

    if (first := next(iter(needs.values()))).startswith("sample:"):
        taken = _samples(log, span, excluded, list(needs), first)
        taken.notes += stated(first.removeprefix("sample:"))
        return taken
    summary = analysis.summary(log, span, excluded)
    offered = _offered(log, summary, bool(answers.get("unweight")))
    if "LA1" in needs.values() and "LAS" in summary.levels and log.timing != "none":
        slow = analysis.summary(replace(log, levels={"LAS": log.levels["LAS"]}), span, excluded)
        offered["LA1"] = slow.percentiles["L1"], ["percentile", *stated("LAS")]
    if as_typed and "LAmax" in offered:
        offered.setdefault("LA1", offered["LAmax"])
    if answers.get("fast_maximum") and "LAFmax" in offered and "LASmax" not in offered:
        offered["LASmax"] = offered["LAFmax"][0], ["fast", *stated("LAFmax")]
    taken = Taken(notes=["partial"] if summary.partial_rows else [])
    taken.notes += _flag_notes(summary.flags)
    is_copied = as_typed and summary.rows == 1
    for key, quantity in needs.items():
        column = slot.fields[key]
        value, notes = offered.get(quantity, (None, []))
        if value is not None and column.low <= value <= column.high:
            is_exact = quantity.startswith("duration") or (
                is_copied and set(notes) <= {"plain"} and round(value, 1) != value
            )
            taken.cells[key] = [format_given(round_half_up(value, 3)) if is_exact else format_number(value), quantity]
            taken.notes += [*notes, *stated(quantity)]
        elif value is not None:
            taken.unfilled.setdefault(_("the value is outside the column's range"), []).append(str(column.label))
        elif column.required or not quantity.startswith("duration"):
            taken.unfilled.setdefault(_cause(quantity, summary.levels), []).append(str(column.label))
    if all(quantity.startswith("duration") for _text, quantity in taken.cells.values()):
        taken.cells = {}
    taken.notes = list(dict.fromkeys(taken.notes))
    return taken


def _flag_notes(flags: Flag) -> list[str]:
    return [
        code for code, told in (("flagged", Flag.OVERLOAD | Flag.INVALID), ("bound", Flag.BELOW_RANGE)) if flags & told
    ]


def _with_weighting(log: LevelLog, needs: set[str], weighting: str | None) -> tuple[LevelLog, set[str]]:
    """The log with its levels of unstated time weighting named as the engineer says, and those names."""
    lacking = {need.removeprefix("sample:") for need in needs} - set(log.levels)
    lacking |= {"LAS"} - set(log.levels) if "LA1" in needs else set()
    unstated = [
        name for name, kin in (("LAmax", MAXIMA), ("LA", INSTANTANEOUS)) if name in log.levels and lacking & set(kin)
    ]
    if unstated and weighting not in WEIGHTINGS:
        message = _("The file does not say whether %(quantity)s is Slow, Fast or Impulse. Choose its time weighting.")
        raise WeightingNeeded(message % {"quantity": unstated[0]})
    named = {f"LA{weighting}{name[2:]}": log.levels[name] for name in unstated if weighting != "none"}
    return replace(log, levels=named | log.levels), set(named) - set(log.levels)


def _offered(log: LevelLog, summary: analysis.Summary, unweight: bool) -> dict[str, tuple[float, list[str]]]:
    levels = summary.levels
    offered: dict[str, tuple[float, list[str]]] = {
        name: (levels[name], []) for name in ("LAeq", *MAXIMA) if name in levels
    }
    if "LAeq" not in log.levels and (
        plain := next((name for name in INSTANTANEOUS if name in levels and name != "LAI"), None)
    ):
        offered["LAeq"] = levels[plain], ["plain"]
    # Readings at irregular times are given equal lengths only so that they weigh the same.
    if log.timing != "none" and not any(notice.code == "irregular_time" for notice in log.warnings):
        offered |= {"duration_s": (summary.duration_s, []), "duration_min": (summary.duration_s / 60, [])}
    plain_bands = {name: level for name, level in levels.items() if centre_of(name) == name}
    converted = {
        band: levels[f"A:{band}"] - db for band, db in A_WEIGHTING_DB.items() if unweight and f"A:{band}" in levels
    }
    for bands, notes in ((converted, ["unweighted"]), (plain_bands, [])):
        offered |= {f"{log.bands}:{band}": (level, notes) for band, level in bands.items()}
        if log.bands == "third":
            offered |= {
                f"octave:{band}": (level, [*notes, "summed"]) for band, level in thirds_to_octaves(bands).items()
            }
    return offered


def _cause(quantity: str, levels: Mapping[str, float]) -> str:
    band = quantity.partition(":")[2]
    if quantity in MAXIMA and (others := [name for name in MAXIMA if name in levels]):
        return _("the column takes %(wanted)s, and the file has %(found)s") % {
            "wanted": quantity,
            "found": ", ".join(others),
        }
    if quantity == "LA1":
        return _("LA1 needs a log of Slow levels")
    if band and band not in levels and (f"A:{band}" in levels or f"C:{band}" in levels):
        return _("the file's bands are weighted, and were not converted")
    return _("the file has no such value for this stretch")


def _samples(log: LevelLog, span: Span, excluded: Sequence[Span], keys: list[str], need: str) -> Taken:
    if not (quantity := need.removeprefix("sample:")):
        raise Refused(_("Choose the meter's time weighting on the sheet first."))
    samples = analysis.form3_samples(log, span, excluded, quantity)
    cells = {key: [format_number(level, 0), need] for key, level in zip(keys, samples.levels_db, strict=True)}
    rows = log.start_s.searchsorted(samples.times_s)
    notes = ["whole", *_flag_notes(Flag(int(np.bitwise_or.reduce(log.flags[rows]))))]
    return Taken(cells, notes, end_s=samples.times_s[-1] + float(log.duration_s[rows[-1]]))
