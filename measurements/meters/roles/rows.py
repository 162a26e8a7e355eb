"""The role of each row: by an answer, else by its labels, else by its figures and its place among the others."""

import re
from itertools import groupby, pairwise

import numpy as np

from measurements.meters.layout import Table
from measurements.meters.lines import COUNTED
from measurements.meters.names import fold, level_name, split_name
from measurements.meters.options import Options
from measurements.meters.quantities import centre_of
from measurements.meters.roles import figures, words
from measurements.meters.roles.answers import Answers, row_key
from measurements.meters.roles.backgrounds import (
    check_backgrounds,
    doubt_the_loud,
    doubt_the_quiet,
    only_inherits_background,
)
from measurements.meters.roles.entries import QUIETER_DB, matrix_of, plain_rows, says_measured, set_role
from measurements.meters.roles.namesakes import doubt_degrees, doubt_namesakes
from measurements.meters.roles.oddities import by_figures, doubt_round_ends, find_calibrator, find_small_beside_totals
from measurements.meters.roles.structure import HEADING, IN_CELL, Entry, Label, find_structure
from measurements.meters.roles.worked_out import find_worked_out, settle_rival_totals

_UNCHANGED_DB = 0.05


def judge_rows(table: Table, entries: list[Entry], options: Options) -> None:
    """Sets each entry's role, its evidence and the parts of its group's name."""
    find_structure(table, entries)
    data = [entry for entry in entries if entry.is_data]
    answers = Answers(options)
    for entry in data:
        _by_answer(table, entry, answers)
        if not entry.role:
            _by_words(table, entry)
    find_calibrator(data)
    check_backgrounds(data)
    # Under a background's heading, too, a row with a label of its own may be a total or a limit.
    strays = [entry for entry in data if only_inherits_background(entry)]
    set_role(strays, "", "")
    find_small_beside_totals(data)
    find_worked_out(data)
    doubt_namesakes(data)
    doubt_degrees(table, data)
    by_figures(table, data)
    _by_place(table, data)
    set_role((entry for entry in strays if entry.role == "reading"), "background", "named")
    doubt_round_ends(table, data)
    doubt_the_quiet(data, table.is_log)
    doubt_the_loud(data)
    _settle_late_headings(data)
    _fall_back(data)
    _drop_harmless(data)
    _name_groups(data)
    for entry in entries:
        covered = [row for row in data if any(label.source is entry for label in row.labels)] if entry.heading else []
        if covered and not entry.role:
            roles = [row.role for row in covered]
            entry.role, entry.why = max(roles, key=roles.count), "heading"


def _by_answer(table: Table, entry: Entry, answers: Answers) -> None:
    answer = answers.find(row_key(table, entry.index), *(label.text for label in entry.own))
    if (not answer or answer[1] != "answered") and table.hides_row(entry.index):
        answer = "ignore", "hidden"
    for label in reversed(entry.labels):
        # A total under a subheading that was answered is still a total.
        if not answer and label.source is not entry and not any(words.kind_of(own.text) for own in entry.own):
            answer = answers.find(row_key(table, label.source.index) if label.column == HEADING else "", label.text)
    if answer:
        entry.role, entry.why = answer


def _by_words(table: Table, entry: Entry) -> None:
    is_foreign = any(label.column == HEADING and label.source.kind == "foreign" for label in entry.labels)
    if entry.kind == "unbounded" and not any(words.kind_of(label.text) for label in entry.labels):
        entry.role, entry.why = "unknown", "unbounded"
        return
    is_partly_marked, entry.kind = entry.kind == "partly", ""
    if why := table.other_rows.get(entry.index):
        entry.role, entry.why = "ignore", why
        return
    labels = dict.fromkeys((*entry.own, *entry.labels[::-1]))
    found = [(kind, label) for label in labels if (kind := _kind(table, entry, label))]
    # The mean of the background is a total, so any other kind comes first.
    for kind, label in sorted(found, key=lambda pair: pair[0] in {"background", "off"})[:1]:
        entry.kind, entry.role = kind, words.ROLE_OF_KIND.get(kind, kind)
        is_summary = kind == "summary" and len(found) == 1 and not words.says_background(label.text)
        entry.why = "summary" if is_summary else "discarded" if kind == "discarded" else "named"
        is_fine = entry.in_run and figures.is_fractional(entry.values)
        # "Доп." is also short for "дополнительная".
        is_extra = figures.is_fractional(entry.values) and fold(label.text).startswith(fold("доп."))
        is_reading = is_extra or (is_fine and entry.number is not None)
        is_doubtful = {"limit": is_reading, "statistic": label.column == HEADING}.get(kind)
        several = len({column.tag.series for column in table.columns if column.tag.role == "reading"}) > 1
        if is_doubtful or (label.column == IN_CELL and is_partly_marked and several):
            entry.role, entry.why = "unknown", "conflict"
    if not entry.role and is_foreign:
        entry.role, entry.why = "unknown", "outside"


def _kind(table: Table, entry: Entry, label: Label) -> str:
    """What a label says of this row, unless the row's place and figures speak against it."""
    is_own = label.source is entry
    kind = words.kind_of(label.text)
    is_on_a_reading = entry.in_run or not is_own or any(not other.is_remark for other in entry.own)
    if label.is_remark and (is_on_a_reading or not (figures.roundness(entry.values) or kind == "summary")):
        kind = words.remark_kind(label.text)
    is_in_run = entry.in_run and (label.is_remark or not is_own or entry.is_timed or words.is_known(label.text))
    if kind == "derived" and (is_in_run or _names_own_level(table, label.text)):
        return ""
    if kind == "calibration" and not figures.is_calibrator(entry.values[None]):
        is_loud = np.nanmax(entry.values, initial=0) >= 90
        return kind if is_own and (is_loud or not (entry.in_run or words.is_place(label.text))) else ""
    if not is_own and kind not in {"background", "off"} and entry.in_run and figures.is_fractional(entry.values):
        # A limit or a total above does not cover the readings that go on below it.
        return kind if label.column == HEADING and kind in {"statistic", "discarded", "summary", "calibration"} else ""
    if kind == "aside" and words.is_place(label.text) and not figures.is_small(entry.values, np.array([99.0])):
        return "" if entry.in_run else kind
    return kind


def _names_own_level(table: Table, text: str) -> bool:
    """Among spectra, a row named Leq is the reading and no total."""
    level, rest = split_name(text)
    name = level_name(level)
    has_bands = any(centre_of(column.meaning) for column in table.columns)
    return bool(has_bands and table.rows_name_levels and name and not words.kind_of(rest))


def _by_place(table: Table, data: list[Entry]) -> None:
    """Where readings are numbered, timed or called measured, a row that is none of these needs other evidence."""
    has_run = any(entry.in_run for entry in data if entry.role in {"", *COUNTED})
    has_measured = any(says_measured(label.text) for entry in plain_rows(data) for label in entry.own)
    for _section, rows in groupby(data, lambda entry: entry.section):
        section = list(rows)
        plain = plain_rows(section)
        outside = [entry for entry in plain if not entry.in_run and not entry.role]
        strangers = [entry for entry in outside if entry.own and not _is_told(entry)]
        unlabelled = [entry for entry in outside if not entry.own]
        run = [entry for entry in section if entry.in_run and entry.role in {"", *COUNTED}]
        is_list = len(strangers) > len(run) + 1 or (not run and not (has_run and strangers and section[0].section == 0))
        is_list &= not _are_stray_spectra(table, plain, strangers)
        # Only the first row of each point may be numbered or timed.
        is_sparse = not run or len(unlabelled) > 1 or any(entry.index < run[-1].index for entry in unlabelled)
        for entry in section:
            if entry.role:
                continue
            if entry not in outside:
                entry.role, entry.why = "reading", "run"
            elif _is_total(section, entry, is_sure=bool(run) and (bool(entry.own) or not is_sparse)):
                is_place = any(words.is_place(label.text) for label in entry.own)
                entry.role, entry.why = "unknown" if is_place else "total", "mean"
            elif table.is_log and 2 * len(run) > len(plain) and all(row.is_timed for row in run) and not entry.own:
                entry.role, entry.why = "ignore", "untimed"
            elif not entry.own:
                is_last = bool(run) and not is_sparse
                entry.role, entry.why = ("unknown", "outside") if is_last else ("reading", "listed")
            elif len(run) > 2 and np.array_equal(entry.values, np.fmax.reduce(matrix_of(run)), equal_nan=True):
                entry.role, entry.why = "unknown", "mean"
            elif entry not in strangers and _may_be_a_limit(entry, run, outside):
                entry.role, entry.why = "unknown", "outside"
            elif entry not in strangers or (is_list and not has_measured):
                entry.role, entry.why = "reading", "listed"
            elif not run and any(says_measured(label.text) for label in entry.own):
                entry.role, entry.why = "reading", "level"
            else:
                entry.role, entry.why = ("ignore", "untimed") if not table.sheet.is_short else ("unknown", "outside")


def _are_stray_spectra(table: Table, plain: list[Entry], strangers: list[Entry]) -> bool:
    """Beside a measured spectrum often stands a maker's or a model's, so two odd headers make no list of places."""
    has_bands = any(centre_of(column.meaning) for column in table.columns)
    names = [label.text for entry in plain for label in entry.labels if "#" not in words.stem(label.text)]
    has_places = any(map(words.is_place, names))
    return table.turned and has_bands and len(plain) > 1 and len(strangers) < 3 and not has_places


def _is_told(entry: Entry) -> bool:
    return any(words.is_known(label.text) for label in entry.own if not label.is_remark)


def _may_be_a_limit(entry: Entry, run: list[Entry], outside: list[Entry]) -> bool:
    """A limit is in whole numbers, and may be named by its room or its period, beside readings that have no name."""
    is_named = any(label.names for row in run for label in row.own)
    return len(run) >= len(outside) and not is_named and not (figures.known(entry.values) % 1).any()


def _is_total(section: list[Entry], entry: Entry, is_sure: bool) -> bool:
    """Whether the row sums up those above it. In a list of names that may be chance, so more is asked of it."""
    above = [row for row in section if row.index < entry.index]
    block = list(next((run for role, run in groupby(above[::-1], lambda row: row.role) if role in COUNTED), ()))
    if not block or any(row.size > 1 for row in block) or (_is_told(entry) and not is_sure):
        return False
    # One more repeat under the same name is often close to the mean of the others.
    if not is_sure and [label.text for label in entry.own] == [label.text for label in block[0].own]:
        return False
    is_last = not any(plain_rows([row]) for row in section if row.index > entry.index)
    if not is_sure and not (entry.own and is_last and len(block) * len(figures.known(entry.values)) > 2):
        return False
    named = [label.text for label in block[0].labels if label.names]
    last_group = [row for row in block if [label.text for label in row.labels if label.names] == named]
    return any(figures.sums_up(entry.values, matrix_of(rows), is_sure) for rows in (block, last_group))


def _settle_late_headings(data: list[Entry]) -> None:
    """The first readings have no subheading, and a later one names no place, period or state: what does it begin?"""
    readings = [entry for entry in plain_rows(data) if entry.why in {"run", "listed", "level"}]
    sections = [list(rows) for _section, rows in groupby(readings, lambda entry: entry.section)]
    if len(sections) < 2 or any(label.column == HEADING for label in readings[0].labels):
        return
    for before, rows in pairwise(sections):
        said = [label for label in rows[0].labels if label.column == HEADING]
        if not said or any(words.is_known(label.text) for label in said) or any(row.size > 1 for row in rows):
            continue
        if abs(figures.excess(figures.mean(matrix_of(rows)), figures.mean(matrix_of(sections[0])))) >= QUIETER_DB:
            set_role(rows, "unknown", "apart")
        elif rows[0].number == (before[-1].number or 0) + 1 > 1:
            for row in rows:
                row.labels = [label for label in row.labels if label not in said]


def _fall_back(data: list[Entry]) -> None:
    """A table of nothing but means, or of nothing but background, is to be read for those."""
    for kind in ("summary", "derived", "off", "background"):
        if not any(entry.role in {"reading", "unknown"} for entry in data):
            chosen = [entry for entry in data if entry.kind == kind and entry.role]
            if kind == "summary":
                chosen = [entry for entry in chosen if entry.why == "summary"]
            set_role(chosen, "reading", "only")
            if kind in {"summary", "derived"}:
                settle_rival_totals(chosen, [entry for entry in data if entry.role == "uncertainty"])


def _drop_harmless(data: list[Entry]) -> None:
    """Rows that change no level, counted or not, are not worth a question."""
    readings, unknown = ([entry for entry in data if entry.role == role] for role in ("reading", "unknown"))
    if readings and unknown and all(entry.why in {"outside", "mean"} and entry.size == 1 for entry in unknown):
        rows, known = matrix_of(readings + unknown), matrix_of(readings)
        changes = np.abs(figures.mean(rows) - figures.mean(known))
        is_higher = np.fmax.reduce(rows) > np.fmax.reduce(known)
        if (changes[np.isfinite(figures.mean(rows))] <= _UNCHANGED_DB).all() and not is_higher.any():
            set_role(unknown, "ignore", "outside")


def _name_groups(data: list[Entry]) -> None:
    counted = [entry for entry in data if entry.role in COUNTED]
    for entry in counted:
        is_background = entry.role == "background"
        said = [
            words.without_count(label.text)
            for label in entry.labels
            if (label.names and (not words.kind_of(label.text) or label.source.role in {"", "header", *COUNTED}))
            or (is_background and words.kind_of(label.text) in {"background", "off"})
        ]
        # Each row of a background may be numbered: "Фон 1", "Фон 2".
        entry.parts = tuple(dict.fromkeys(_unnumbered(text) if is_background else text for text in said))
    if _name_by_numbers(counted):
        return
    # A numbering that starts again at another level is another series, though nothing names it.
    starts = [at for at, entry in enumerate(counted) if entry.number == 1 and at and counted[at - 1].number]
    if starts and not any(entry.parts for entry in counted):
        series = [counted[start:stop] for start, stop in zip([0, *starts], [*starts, len(counted)], strict=True)]
        means = [figures.mean(matrix_of(rows)) for rows in series]
        if any(abs(figures.excess(other, means[0])) >= QUIETER_DB for other in means):
            for number, rows in enumerate(series, 1):
                for entry in rows:
                    entry.parts = (f"#{number}",)


def _name_by_numbers(counted: list[Entry]) -> bool:
    """Where nothing else names them, a number that covers several readings is a point's, as the 2 of "2.1" is."""
    readings = [entry for entry in counted if entry.role == "reading"]
    if len({entry.parts for entry in readings}) != 1 or not readings[0].serial:
        return False
    series = [(serial, list(rows)) for serial, rows in groupby(readings, lambda entry: entry.serial)]
    if len(series) < 2 or len(dict(series)) < len(series) or any(len(rows) < 2 for _serial, rows in series):
        return False
    means = [figures.mean(matrix_of(rows)) for _serial, rows in series]
    if not any(abs(figures.excess(other, means[0])) >= QUIETER_DB for other in means):
        return False
    for serial, rows in series:
        for entry in rows:
            entry.parts = (f"#{serial}", *entry.parts)
    return True


def _unnumbered(text: str) -> str:
    if found := re.fullmatch(r"([^\W\d]+)\d+", text):
        return found[1] if words.says_background(found[1]) else text
    rest = words.place_in(text)
    is_count = rest and rest != text and words.is_repeat(rest)
    return text.replace(rest, "").replace("()", "").strip(" ,-–—") if is_count else text
