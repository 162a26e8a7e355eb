"""Rows whose figures follow from those above them by arithmetic, and so were not measured."""

from collections import defaultdict

from measurements.meters.roles import figures, words
from measurements.meters.roles.entries import matrix_of, says_measured, set_role
from measurements.meters.roles.structure import Entry

# A figure is worked out from the rows just above it.
_REACH = 6


def find_worked_out(data: list[Entry]) -> None:
    for position, entry in enumerate(data):
        said = [label.text for label in entry.own if not (label.is_remark or words.is_ordinal(label.text))][-1:]
        if entry.role or entry.size > 1 or entry.is_timed or not said or _names_another(said[0]):
            continue
        above = [row for row in data[max(position - _REACH, 0) : position] if row.role != "ignore"]
        measured = [row for row in above if row.role in {"", "reading"}]
        backgrounds = [row for row in above if row.role == "background"]
        addends = [row for row in above if row.role == "uncertainty"]
        # "Общий шум" is a total by its words, but a measured one if a background is taken from it.
        wholes = measured + [row for row in above if row.why == "summary" and not measured]
        found = [row for row in wholes if any(figures.is_less(entry.values, row.values, b.values) for b in backgrounds)]
        if found and (len(figures.known(entry.values)) > 1 or len(wholes) == 1):
            set_role([entry], "total", "corrected")
            set_role((row for row in found if row.kind == "summary"), "reading", "level")
        elif _is_corrected_mean(entry, measured, backgrounds):
            set_role([entry], "total", "corrected")
        elif above and figures.is_difference(entry.values, matrix_of(above)):
            set_role([entry], "ignore", "difference")
        elif not (words.is_on(said[0]) or words.is_measured(said[0])) and _is_shifted(entry, measured, addends):
            set_role([entry], "total", "shifted")


def settle_rival_totals(totals: list[Entry], addends: list[Entry]) -> None:
    """Totals that stand in for readings must be of different things: a mean and the same mean corrected are not."""
    rivals = defaultdict(list)
    for entry in totals:
        others = [other for other in totals if other is not entry]
        if others and addends and figures.is_sum(entry.values, matrix_of(others[:_REACH]), matrix_of(addends[:_REACH])):
            set_role([entry], "total", "shifted")
        else:
            texts = (label.text for label in entry.labels if label.names)
            rivals[tuple(text for text in texts if not words.kind_of(text) or _names_another(text))].append(entry)
    for rows in rivals.values():
        if len({row.label for row in rows}) > 1:
            set_role(rows, "unknown", "conflict")


def _is_corrected_mean(entry: Entry, measured: list[Entry], backgrounds: list[Entry]) -> bool:
    """Whether the row, under another name than the repeats above it, is their mean less the background's."""
    stems = {words.stem(row.label) for row in measured}
    if len(measured) < 2 or not backgrounds or len(stems) > 1 or words.stem(entry.label) in stems:
        return False
    return figures.is_less(entry.values, figures.mean(matrix_of(measured)), figures.mean(matrix_of(backgrounds)))


def _is_shifted(entry: Entry, measured: list[Entry], addends: list[Entry]) -> bool:
    if measured and addends and figures.is_sum(entry.values, matrix_of(measured), matrix_of(addends)):
        return True
    own = {label.text for label in entry.own}
    sources = [row for row in measured if figures.follows_from(entry.values, row.values)]
    return any(says_measured(label.text) and label.text not in own for row in sources for label in row.own)


def _names_another(text: str) -> bool:
    """Another point, period or repeat may fit a sum by chance."""
    return words.is_place(text) or words.is_repeat(text) or bool(words.period_of(text)) or "#" in words.stem(text)
