"""Checks the rows that are called a background, and doubts the quiet ones that are not."""

import re
from collections import defaultdict

import numpy as np

from measurements.meters.roles import figures, words
from measurements.meters.roles.entries import QUIETER_DB, matrix_of, plain_rows, says_measured, set_role
from measurements.meters.roles.structure import HEADING, Entry

# A longer list of names is one of places.
_MAX_SIBLINGS = 30
_FAR_QUIETER_DB = 10.0
_DISTURBED_DB = 8.0
_ALPHABETS = ("ABCDEFGHIJ", "АБВГДЕЖЗИК")
# A name that alone names a condition, or alone has a figure, is not like its neighbours'.
_FORMS = (words.names_a_condition, re.compile(r"\d").search)


def _neighbours(data: list[Entry], entry: Entry) -> np.ndarray:
    """The mean of the readings just above the row, or else just below it."""
    plain = plain_rows(data)
    near = [row for row in plain if row.index < entry.index][-3:] or plain[:3]
    return figures.mean(matrix_of(near)) if near else np.full(len(entry.values), np.nan)


def check_backgrounds(data: list[Entry]) -> None:
    """A background is quieter than its readings. "Off" may be said of anything, and a cell may cover only its row."""
    texts = {label.text for entry in data for label in entry.labels if label.names}
    negated = words.negated(texts)
    for entry in data:
        if not entry.role and any(label.text in negated for label in entry.labels):
            entry.role, entry.why, entry.kind = "background", "named", "off"
    named = [entry for entry in data if entry.role == "background" and entry.why == "named"]
    for entry in named:
        said = [label for label in entry.labels if words.kind_of(label.text) in {"background", "off"}]
        if said and all(label.column != HEADING and label.source is not entry for label in said):
            louder = figures.excess(entry.values, said[0].source.values)
            gap = figures.excess(_neighbours(data, entry), said[0].source.values)
            if louder >= 2 * QUIETER_DB or louder > gap / 2 or (not said[0].names and louder > QUIETER_DB):
                entry.role = entry.why = entry.kind = ""
                entry.labels = [label for label in entry.labels if label not in said]
    has_on = any(map(words.is_on, texts)) or bool(negated)
    places = {words.stem(words.place_in(label.text)) for entry in plain_rows(data) for label in entry.labels}
    verdicts = []
    for entry in (entry for entry in named if entry.kind == "off" and not has_on):
        label = next(label for label in entry.labels if words.kind_of(label.text) in {"background", "off"})
        gap = figures.excess(_neighbours(data, entry), entry.values)
        elsewhere = words.is_place(label.text) and words.stem(words.place_in(label.text)) not in places
        if np.isnan(gap) or (gap < QUIETER_DB and not label.names):
            verdicts.append((entry, "", ""))
        elif gap <= 0 or elsewhere:
            verdicts.append((entry, "unknown", "conflict"))
    for entry, role, why in verdicts:
        entry.role, entry.why = role, why


def only_inherits_background(entry: Entry) -> bool:
    is_named = entry.role == "background" and entry.why == "named"
    return is_named and not entry.in_run and bool(entry.own) and not any(words.kind_of(own.text) for own in entry.own)


def doubt_the_quiet(data: list[Entry], is_log: bool) -> None:
    """The quietest of several groups may be the background, unless its name says what it is."""
    readings = [entry for entry in plain_rows(data) if entry.why in {"run", "listed", "level"}]
    if not is_log:
        _doubt_the_unnamed(readings)
    siblings: dict[tuple[object, ...], dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    doubtful, places = set(), set()
    columns = {label.column for entry in readings for label in entry.labels if label.names}
    for entry in readings:
        # The calibrator's label, filled down over empty cells, names no reading.
        names = [label for label in entry.labels if label.names and label.source.role != "calibration"]
        for column in columns:
            label = next((label for label in names[::-1] if label.column == column), None)
            context = (item.text for item in names if item is not label)
            siblings[column, *context][label.text if label else ""].append(entry)
            if label and not _names_a_reading(label.text):
                doubtful.add(label.text)
                if label.is_place:
                    places.add(label.text)
    backgrounds = [entry for entry in data if entry.role == "background"]
    quiet: set[str] = set()
    for groups in (groups for groups in siblings.values() if len(groups) <= _MAX_SIBLINGS):
        means = {text: figures.mean(matrix_of(rows)) for text, rows in groups.items()}
        quiet.update(text for text in groups if _is_quiet_twin(text, means))
        for text in doubtful.intersection(groups) if len(groups) > 1 and not _are_lettered(list(groups)) else ():
            gaps = np.array([figures.excess(means[other], means[text]) for other in groups if other != text])
            is_pair = len(gaps) == 1 and len(groups[text]) > 1
            all_told = not doubtful.intersection(groups) - {text}
            is_unlike = all_told or any(list(filter(has, groups)) == [text] for has in _FORMS)
            spread = 0 if is_unlike else min(1.5 * np.ptp(gaps), _FAR_QUIETER_DB)
            needed = QUIETER_DB if is_pair else max(2 * QUIETER_DB, spread)
            over = figures.excess(means[text], figures.mean(matrix_of(backgrounds))) if backgrounds else 0
            # Under "Место", a name is a place's unless it is the only one that does not look so.
            is_name = len(gaps) == 1 or len(text.split()) == 1
            is_place = text in places and is_name and not (all_told or words.speaks_of_noise(text))
            if gaps.min() >= needed and not over > QUIETER_DB and not is_place:
                quiet.add(text)
    set_role((entry for entry in readings if any(label.text in quiet for label in entry.labels)), "unknown", "quiet")


def _are_lettered(names: list[str]) -> bool:
    """Points A, B, C stand in a run, as 1, 2, 3 do."""
    return all(len(name) == 1 for name in names) and any(a.startswith("".join(names).upper()) for a in _ALPHABETS)


def _is_quiet_twin(text: str, means: dict[str, np.ndarray]) -> bool:
    """The same place again, much quieter, with words added that do not say why."""
    return any(
        re.search(r"[^\W\d]", added := words.added_to(text, other))
        and not (words.is_known(added) or says_measured(added) or "#" in words.stem(added))
        and figures.excess(means[other], means[text]) >= 2 * QUIETER_DB
        for other in means
    )


def _doubt_the_unnamed(readings: list[Entry]) -> None:
    """So may much quieter rows of one group that anything sets apart: a remark, a gap, another or a new numbering."""
    groups: dict[tuple[str, ...], dict[tuple[object, ...], list[Entry]]] = defaultdict(lambda: defaultdict(list))
    restarts = 0
    for position, entry in enumerate(readings):
        restarts += bool(position and entry.number == 1)
        names = tuple(label.text for label in entry.labels if label.names)
        marks = (label.text for label in entry.labels if not label.names and not words.is_known(label.text))
        marks = (text for text in marks if not words.is_below_range(text))
        groups[names][restarts, 0 if entry.is_timed else entry.block, *map(words.stem, marks)].append(entry)
    for series in (list(found.values()) for found in groups.values() if 1 < len(found) <= _MAX_SIBLINGS):
        for rows in series:
            others = [entry for other in series if other is not rows for entry in other]
            level, around = figures.mean(matrix_of(rows)), matrix_of(others)
            is_series = len(rows) > 1 and not (len(others) == 1 and _has_remark(others[0]))
            is_series &= _has_remark(rows[0]) or not all(map(_has_remark, others))
            is_alike = len(series) == 2 or not any(map(_has_remark, others))
            is_singled_out = len(others) > 1 and _has_remark(rows[0]) and is_alike
            needed = 2 * QUIETER_DB if is_series else _FAR_QUIETER_DB if is_singled_out else np.inf
            if is_series and _numbered_as(rows[0]) - {stem for entry in others for stem in _numbered_as(entry)}:
                # "Ф1", "Ф2" after "И1", "И2" were numbered apart on purpose.
                needed = QUIETER_DB
            # In a timed series a loud event is what was to be measured.
            is_repeat = is_singled_out and not (is_series or rows[0].is_timed)
            if figures.excess(np.fmin.reduce(around), level) >= needed:
                set_role(rows, "unknown", "quiet")
            elif is_repeat and figures.excess(level, np.fmax.reduce(around)) >= _DISTURBED_DB:
                set_role(rows, "unknown", "disturbed")


def _numbered_as(entry: Entry) -> set[str]:
    counts = (label.text for label in entry.own if not (label.names or label.is_remark or words.is_known(label.text)))
    return {stem for stem in map(words.stem, counts) if "#" in stem}


def _has_remark(entry: Entry) -> bool:
    return any(label.is_remark for label in entry.labels)


def doubt_the_loud(data: list[Entry]) -> None:
    """Whatever its label says, a row that is louder than every reading is hardly their background."""
    readings = [entry for entry in data if entry.role == "reading"]
    loudest = np.fmax.reduce(matrix_of(readings)) if readings else np.array(np.nan)
    for entry in data:
        if entry.role == "background" and entry.why == "named" and figures.excess(entry.values, loudest) > QUIETER_DB:
            entry.role, entry.why = "unknown", "conflict"


def _names_a_reading(text: str) -> bool:
    is_known = words.is_known(text) and (words.is_on(text) or not words.speaks_of_noise(text))
    return is_known or says_measured(text)
