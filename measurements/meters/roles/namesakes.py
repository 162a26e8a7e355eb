"""Rows that a word alone would leave out: a "Target store" is no limit, and a fan's "Min" no statistic."""

from collections import Counter

import numpy as np

from measurements.meters.layout import Table
from measurements.meters.roles import figures, words
from measurements.meters.roles.entries import QUIETER_DB, matrix_of, plain_rows, says_measured, set_role
from measurements.meters.roles.structure import Entry

_NEAR_DB = 20.0
_ROUNDING_DB = 0.5
# No calibrator is quieter.
_CALIBRATOR_FLOOR_DB = 90.0


def doubt_namesakes(data: list[Entry]) -> None:
    """In a list of names, nothing but its figures or its place can bear out what a row's label suggests."""
    plain = plain_rows(data)
    named = [entry for entry in data if entry.why in {"named", "summary", "discarded"} and entry.size == 1]
    if not plain or not named:
        return
    rest = matrix_of(plain)
    names = [tuple(label.text for label in entry.own if label.names) for entry in plain]
    is_list = all(names) and len(set(names)) == len(names)
    is_list = is_list and not any(says_measured(text) for texts in names for text in texts)
    has_run = any(entry.in_run for entry in plain)
    uses = Counter(entry.label for entry in named)
    for entry in named:
        if entry.kind == "discarded":
            is_doubtful = _may_discard_an_event(entry, rest)
        elif is_list and entry.own and entry.in_run == has_run and uses[entry.label] == 1:
            is_doubtful = _is_like_the_rest(entry, rest) and not _is_borne_out(entry, plain)
        else:
            continue
        if is_doubtful:
            set_role([entry], "unknown", "conflict")


def doubt_degrees(table: Table, data: list[Entry]) -> None:
    """Among names, "мин", "средний" and "макс" are statistics only if they lie within the readings' range."""
    plain = plain_rows(data)
    totals = [entry for entry in data if entry.role == "total" and entry.why in {"named", "summary"}]
    degrees = [label for entry in totals for label in entry.own if words.is_degree(label.text)]
    degrees = [label for label in degrees if not label.is_remark]
    is_list = bool(plain) and not any(row.in_run or says_measured(row.label) for row in plain)
    for label in degrees:
        entry = label.source
        if not (is_list or words.heads_settings(table.columns[label.column].header)):
            continue
        if plain:
            heads_a_run = entry.in_run and any(label in row.labels for row in plain)
            is_doubtful = heads_a_run or not _is_within(entry, matrix_of(plain), _ROUNDING_DB)
        else:
            is_doubtful = len({other.text for other in degrees}) > 1
        if is_doubtful:
            set_role([entry], "unknown", "conflict")


def _may_discard_an_event(entry: Entry, rest: np.ndarray) -> bool:
    """After "проезд трамвая исключён", a level like the others' is one from which the tram was taken out."""
    said = [label.text for label in entry.labels if words.kind_of(label.text) == "discarded"]
    is_near = abs(figures.excess(entry.values, figures.mean(rest))) < QUIETER_DB
    return is_near and bool(said) and all(map(words.discards_something_named, said))


def _is_like_the_rest(entry: Entry, rest: np.ndarray) -> bool:
    return _is_within(entry, rest, _NEAR_DB) and not figures.is_small(entry.values, rest)


def _is_within(entry: Entry, rest: np.ndarray, margin_db: float) -> bool:
    below, above = (figures.excess(entry.values, ends.reduce(rest)) for ends in (np.fmin, np.fmax))
    return below > -margin_db and above < margin_db


def _is_borne_out(entry: Entry, plain: list[Entry]) -> bool:
    if entry.kind == "limit":
        return not (figures.known(entry.values) % 0.5).any()
    if entry.kind == "calibration":
        return bool(np.nanmax(entry.values) >= _CALIBRATOR_FLOOR_DB)
    if entry.kind == "aside":
        return (
            words.names_another_unit(entry.label) or figures.excess(entry.values, figures.mean(matrix_of(plain))) < -15
        )
    if entry.role == "total":
        # A total closes its list, or else sums up the rows on one side of it.
        above = [row for row in plain if row.index < entry.index]
        below = [row for row in plain if row.index > entry.index and row.section == entry.section]
        sides = [above[-count:] for count in range(2, len(above) + 1)] + [below]
        # One that also names a place must at least lie among those rows.
        is_stray = words.is_place(entry.label) and not _is_within(entry, matrix_of(plain), QUIETER_DB)
        return not (below or is_stray) or any(figures.sums_up(entry.values, matrix_of(rows)) for rows in sides)
    return True
