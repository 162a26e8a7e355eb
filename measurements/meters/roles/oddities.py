"""Rows whose figures are not a reading's: a calibrator's, round, tiny, or the same spectrum weighted."""

from collections import defaultdict
from functools import partial
from itertools import takewhile

import numpy as np

from measurements.meters import cells
from measurements.meters.layout import Table
from measurements.meters.roles import figures, words
from measurements.meters.roles.entries import QUIETER_DB, matrix_of, plain_rows, says_measured, set_role
from measurements.meters.roles.structure import HEADING, Entry, level_columns
from measurements.meters.sheet import cell

_OVER_READINGS_DB = 15.0
_MOSTLY = 0.7


def find_calibrator(data: list[Entry]) -> None:
    """A first or last row at a calibrator's level, far above the rest, is its check if it has a name of its own."""
    plain = plain_rows(data)
    ends = [entry for entry in plain[:1] + plain[-1:] if not entry.role and figures.is_calibrator(entry.values[None])]
    rest = [entry for entry in plain if entry not in ends]
    for entry in ends if rest else ():
        # The check is made before and after, so two such ends bear each other out.
        is_pair = len(ends) == 2 and not figures.is_calibrator(matrix_of(rest[:1]))
        is_far = figures.excess(entry.values, np.fmax.reduce(matrix_of(rest))) >= _OVER_READINGS_DB
        if entry.size == 1 and (is_far or (is_pair and not entry.in_run and all(row.in_run for row in rest))):
            texts = [label.text for label in entry.own]
            is_unlike = not any(label.text in texts for row in rest for label in row.own)
            if any(words.is_place(text) or words.is_on(text) or words.is_repeat(text) for text in texts):
                continue
            is_named = (texts or is_pair) and is_unlike and not any(map(says_measured, texts))
            # Among machines that each have a name, one may be as loud.
            is_named = is_named and (is_pair or not _is_list_of_names(rest))
            entry.role, entry.why = "calibration" if is_named else "unknown", "calibrator"
            for row in rest:
                row.labels = [label for label in row.labels if label.source is not entry]


def find_small_beside_totals(data: list[Entry]) -> None:
    """Where a table gives only means, the tiny figures beside them are their uncertainty, and not the readings."""
    plain, totals = plain_rows(data), [entry for entry in data if entry.role == "total"]
    is_unplaced = all(entry.own and not (entry.role or entry.in_run) for entry in plain)
    if plain and totals and is_unplaced and figures.is_small(matrix_of(plain), matrix_of(totals)):
        set_role(plain, "uncertainty", "small")


def _is_list_of_names(rows: list[Entry]) -> bool:
    names = {row.label for row in rows if row.own and not (row.in_run or words.is_known(row.label))}
    return len(names) == len(rows) > 1


def _likeness(entry: Entry, in_tenths: bool) -> tuple[object, ...]:
    labels = (label.text if label.column == HEADING else words.stem(label.text) for label in entry.labels)
    return entry.in_run, in_tenths and not entry.in_run and figures.roundness(entry.values) > 1, *labels


def by_figures(table: Table, data: list[Entry]) -> None:
    """Rows labelled alike are judged together, against the rest: are their figures those of readings at all?"""
    plain = plain_rows(data)
    if not plain:
        return
    matrix, quantities = matrix_of(plain), [table.columns[index].tag.quantity for index in level_columns(table)]
    classes, in_tenths = defaultdict(list), bool((figures.known(matrix) % 1).any())
    for position, entry in enumerate(plain):
        classes[_likeness(entry, in_tenths)].append(position)
    has_run = any(entry.in_run for entry in plain)
    sizes = sorted((sum(plain[p].size for p in members) for members in classes.values()), reverse=True)
    limits = _limits_at_an_end(table, plain)
    for members in classes.values() if len(classes) > 1 else ():
        rows = [plain[position] for position in members if not plain[position].role]
        if not rows:
            continue
        values, others = matrix_of(rows), np.delete(matrix, members, 0)
        texts = [label.text for label in rows[0].labels if label.source is rows[0] or label.column == HEADING]
        shared = {label.text for label in plain[0].labels} & {label.text for label in plain[-1].labels}
        texts = [text for text in texts if text not in shared or len(members) > 1]
        is_told = any(words.is_place(text) or words.is_on(text) or words.is_repeat(text) for text in texts)
        is_measured = any(map(says_measured, texts))
        is_told = is_told or (not has_run and is_measured)
        # The bound of the meter's range is round, and its footnote says why.
        is_told = is_told or (rows[0].in_run and all(map(words.is_below_range, texts)))
        is_outside = has_run and not rows[0].in_run
        is_odd = is_outside or (sizes[0] > 1 and 2 * sizes[0] >= sum(sizes) - len(members) and len(members) < sizes[0])
        at_edge = all(position < 2 or position >= len(plain) - 2 for position in members)
        roundness = figures.roundness(values) * figures.is_fractional(_but_round(others))
        if not _typed_whole(table, rows):
            roundness = min(roundness, 1)
        if all(figures.is_weighted(row, others, quantities) for row in values):
            set_role(rows, "ignore", "other_weighting")
        elif figures.is_small(values, others) and not (is_told and rows[0].in_run):
            set_role(rows, "unknown" if rows[0].in_run or is_told else "uncertainty", "small")
        elif at_edge and all(row in limits for row in rows):
            set_role(rows, "limit", "round")
        elif roundness > 1 and (texts or is_outside) and (at_edge or not (is_told and rows[0].in_run)):
            set_role(rows, "limit" if is_outside and not (is_told or is_measured) else "unknown", "round")
        elif texts and not (rows[0].in_run or is_measured) and _are_curves(values, others, quantities):
            set_role(rows, "unknown", "curve")
        elif at_edge and texts and _is_round_stranger(rows[0], values, plain, is_outside):
            set_role(rows, "unknown", "round")
        elif is_told:
            continue
        elif figures.is_calibrator(values) and (gap := figures.excess(values[0], np.fmax.reduce(others))) > -1:
            quieter = figures.excess(values[0], np.nanmedian(np.nan_to_num(others, nan=0), 0))
            if is_odd and quieter >= 8:
                set_role(
                    rows,
                    "calibration" if at_edge and texts and not is_measured else "unknown",
                    "calibrator",
                )
            elif at_edge and texts and max(gap, quieter) >= 15:
                set_role(rows, "unknown", "calibrator")
        elif roundness and at_edge and (texts or not rows[0].in_run):
            # One reading in fifty is as round, so its row must also differ in its place, its label or its typing.
            at_end = not rows[0].in_run and (members[0] == 0 or members[-1] == len(plain) - 1)
            if is_outside or (_typed_whole(table, rows) and (is_odd or at_end or _is_round_pair(plain, members))):
                set_role(rows, "unknown", "round")


def doubt_round_ends(table: Table, data: list[Entry]) -> None:
    """A limit may be numbered on with the readings. Among figures in tenths, its round ones still give it away."""
    readings = [entry for entry in plain_rows(data) if entry.why in {"run", "listed"}]
    if table.is_log or len(readings) < 3:
        return
    closing = list(takewhile(lambda row: figures.roundness(row.values) and _typed_whole(table, [row]), readings[::-1]))
    rest = matrix_of(readings[: len(readings) - len(closing)])
    if not 0 < len(closing) <= 2 or len(rest) < 2 or np.mean(figures.known(rest) % 1 != 0) < _MOSTLY:
        return
    for entry in (entry for entry in closing if entry.in_run and not entry.is_timed):
        spread = figures.excess(np.fmax.reduce(rest), np.fmin.reduce(rest))
        is_apart = abs(figures.excess(entry.values, figures.mean(rest))) > spread + QUIETER_DB
        # One round figure is often chance, and more so in a row that names a place of its own.
        is_named = any(label.names and words.is_known(label.text) for label in entry.own)
        count = len(figures.known(entry.values))
        if count > 3 or (not is_named and (count > 1 or is_apart)):
            set_role([entry], "unknown", "round")


def _are_curves(values: np.ndarray, others: np.ndarray, quantities: list[str]) -> bool:
    """Among readings in whole decibels, only its shape tells a limit that is named by its room."""
    is_curve = partial(figures.is_rating_curve, quantities=quantities)
    return all(map(is_curve, values)) and not all(map(is_curve, others))


def _is_round_pair(plain: list[Entry], members: list[int]) -> bool:
    """Whether the row next to these, at the table's end, is round too, as a day's and a night's limits are."""
    ends = {0, 1} if members[0] < 2 else {len(plain) - 2, len(plain) - 1}
    return all(figures.roundness(plain[position].values) for position in ends)


def _but_round(rows: np.ndarray) -> np.ndarray:
    """One limit must not make another look like a reading."""
    return rows[[figures.roundness(row) < 2 for row in rows]]


def _limits_at_an_end(table: Table, plain: list[Entry]) -> list[Entry]:
    """Rows beside a run of readings in tenths, with two or more figures in steps of 5 dB, and no reading's name."""

    def is_like_a_limit(entry: Entry) -> bool:
        texts = [label.text for label in entry.own]
        is_told = any(words.is_place(t) or words.is_on(t) or words.is_repeat(t) or says_measured(t) for t in texts)
        is_round = not (figures.known(entry.values) % 5).any() and _typed_whole(table, [entry])
        return bool(texts) and is_round and not (is_told or entry.in_run)

    found = [*takewhile(is_like_a_limit, plain), *takewhile(is_like_a_limit, plain[::-1])]
    rest = [entry for entry in plain if entry not in found]
    is_enough = sum(entry.in_run for entry in rest) > 1 and len(figures.known(matrix_of(found))) > 1
    return found if is_enough and figures.is_fractional(matrix_of(rest)) else []


def _is_round_stranger(entry: Entry, values: np.ndarray, plain: list[Entry], is_outside: bool) -> bool:
    """Limits go in steps of 5 dB, and their labels may name a period or a room as a reading's would."""
    if entry.in_run or not entry.own or (figures.known(values) % 5).any():
        return False
    with_period = [row for row in plain if any(words.period_of(label.text) for label in row.labels)]
    if is_outside or (entry in with_period and 2 * len(with_period) < len(plain)):
        return True
    # In a list of names, limits close the table, and no reading above them is as round.
    closing = list(takewhile(lambda row: not (figures.known(row.values) % 5).any(), plain[::-1]))
    above = plain[: -len(closing)]
    is_enough = len(figures.known(matrix_of(closing))) > 1 and not any(figures.roundness(row.values) for row in above)
    # Among whole numbers, as many rooms may be round by chance as are not.
    is_enough &= figures.is_fractional(matrix_of(above)) or len(above) >= len(closing) or entry in with_period
    return entry in closing and bool(above) and is_enough


def _typed_whole(table: Table, rows: list[Entry]) -> bool:
    """ "45,0" is a reading that happens to be round."""
    texts = (cell(entry.cells, index) for entry in rows for index in level_columns(table))
    return not any("," in text or "." in text for text in texts if cells.level(text))
