"""The role of each row: by an answer, else by its labels, else by its place among the others and by its figures."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby

import numpy as np

from measurements.meters import cells
from measurements.meters.layout import Table
from measurements.meters.lines import COUNTED
from measurements.meters.names import level_name, split_name
from measurements.meters.options import Options
from measurements.meters.quantities import centre_of
from measurements.meters.roles import figures, words
from measurements.meters.roles.answers import Answers, row_key
from measurements.meters.roles.structure import HEADING, IN_CELL, Entry, Label, find_structure, level_columns
from measurements.meters.sheet import cell

# A background is told from the readings by this much, and two unrelated places by twice as much.
_QUIETER_DB = 3.0
_UNCHANGED_DB = 0.05
# A longer list of names is one of places.
_MAX_SIBLINGS = 30


def judge_rows(table: Table, entries: list[Entry], options: Options) -> None:
    """Sets each entry's role, its evidence and the parts of its group's name."""
    find_structure(table, entries)
    data = [entry for entry in entries if entry.is_data]
    answers = Answers(options)
    for entry in data:
        _by_answer(table, entry, answers)
        if not entry.role:
            _by_words(table, entry)
    _check_backgrounds(data)
    _by_figures(table, data)
    _by_place(table, data)
    _doubt_the_quiet(data)
    _fall_back(data)
    _drop_harmless(data)
    _name_groups(data)
    for entry in entries:
        covered = [row for row in data if any(label.source is entry for label in row.labels)] if entry.heading else []
        if covered and not entry.role:
            roles = [row.role for row in covered]
            entry.role, entry.why = max(roles, key=roles.count), "heading"


def _matrix(entries: Iterable[Entry]) -> np.ndarray:
    return np.array([entry.values for entry in entries])


def _plain(data: list[Entry]) -> list[Entry]:
    """The rows that nothing has set apart so far."""
    return [entry for entry in data if entry.role in {"", "reading"} and np.isfinite(entry.values).any()]


def _set(entries: Iterable[Entry], role: str, why: str) -> None:
    for entry in entries:
        entry.role, entry.why = role, why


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
        is_doubtful = {"limit": is_fine and entry.number is not None, "statistic": label.column == HEADING}.get(kind)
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
    if kind == "derived" and (entry.in_run or _names_own_level(table, label.text)):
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


def _neighbours(data: list[Entry], entry: Entry) -> np.ndarray:
    """The mean of the readings just above the row, or else just below it."""
    plain = _plain(data)
    near = [row for row in plain if row.index < entry.index][-3:] or plain[:3]
    return figures.mean(_matrix(near)) if near else np.full(len(entry.values), np.nan)


def _check_backgrounds(data: list[Entry]) -> None:
    """A background is quieter than its readings. "Off" may be said of anything, and a cell may cover only its row."""
    texts = {label.text for entry in data for label in entry.labels if label.names}
    negated = {text for text in texts if any(words.negates(text, other) for other in texts)}
    for entry in data:
        if not entry.role and any(label.text in negated for label in entry.labels):
            entry.role, entry.why, entry.kind = "background", "named", "off"
    named = [entry for entry in data if entry.role == "background" and entry.why == "named"]
    for entry in named:
        said = [label for label in entry.labels if words.kind_of(label.text) in {"background", "off"}]
        if said and all(label.column != HEADING and label.source is not entry for label in said):
            louder = figures.excess(entry.values, said[0].source.values)
            gap = figures.excess(_neighbours(data, entry), said[0].source.values)
            if louder >= 2 * _QUIETER_DB or louder > gap / 2 or (not said[0].names and louder > _QUIETER_DB):
                entry.role = entry.why = entry.kind = ""
                entry.labels = [label for label in entry.labels if label not in said]
    has_on = any(map(words.is_on, texts)) or bool(negated)
    places = {words.stem(words.place_in(label.text)) for entry in _plain(data) for label in entry.labels}
    verdicts = []
    for entry in (entry for entry in named if entry.kind == "off" and not has_on):
        label = next(label for label in entry.labels if words.kind_of(label.text) in {"background", "off"})
        gap = figures.excess(_neighbours(data, entry), entry.values)
        elsewhere = words.is_place(label.text) and words.stem(words.place_in(label.text)) not in places
        if np.isnan(gap) or (gap < _QUIETER_DB and not label.names):
            verdicts.append((entry, "", ""))
        elif gap <= 0 or elsewhere:
            verdicts.append((entry, "unknown", "conflict"))
    for entry, role, why in verdicts:
        entry.role, entry.why = role, why


def _likeness(entry: Entry) -> tuple[object, ...]:
    return entry.in_run, *(label.text if label.column == HEADING else words.stem(label.text) for label in entry.labels)


def _by_figures(table: Table, data: list[Entry]) -> None:
    """Rows labelled alike are judged together, against the rest: are their figures those of readings at all?"""
    plain = _plain(data)
    if not plain:
        return
    matrix, quantities = _matrix(plain), [table.columns[index].tag.quantity for index in level_columns(table)]
    classes = defaultdict(list)
    for position, entry in enumerate(plain):
        classes[_likeness(entry)].append(position)
    has_run = any(entry.in_run for entry in plain)
    sizes = sorted((sum(plain[p].size for p in members) for members in classes.values()), reverse=True)
    for members in classes.values() if len(classes) > 1 else ():
        rows = [plain[position] for position in members if not plain[position].role]
        if not rows:
            continue
        values, others = _matrix(rows), np.delete(matrix, members, 0)
        texts = [label.text for label in rows[0].labels if label.source is rows[0] or label.column == HEADING]
        shared = {label.text for label in plain[0].labels} & {label.text for label in plain[-1].labels}
        texts = [text for text in texts if text not in shared or len(members) > 1]
        is_told = any(words.is_place(text) or words.is_on(text) or words.is_repeat(text) for text in texts)
        is_measured = any(map(_says_measured, texts))
        is_told = is_told or (not texts and rows[0].in_run) or (not has_run and is_measured)
        is_outside = has_run and not rows[0].in_run
        is_odd = is_outside or (sizes[0] > 1 and 2 * sizes[0] >= sum(sizes) - len(members) and len(members) < sizes[0])
        at_edge = all(position < 2 or position >= len(plain) - 2 for position in members)
        roundness = figures.roundness(values) * (figures.is_fractional(others) and _typed_whole(table, rows))
        if all(figures.is_weighted(row, others, quantities) for row in values):
            _set(rows, "ignore", "other_weighting")
        elif roundness > 1 and (texts or is_outside) and not (is_told and rows[0].in_run):
            _set(rows, "limit" if is_outside and not (is_told or is_measured) else "unknown", "round")
        elif is_told:
            continue
        elif figures.is_small(values, others):
            _set(rows, "unknown" if rows[0].in_run else "uncertainty", "small")
        elif figures.is_calibrator(values) and (gap := figures.excess(values[0], np.fmax.reduce(others))) > -1:
            quieter = figures.excess(values[0], np.nanmedian(np.nan_to_num(others, nan=0), 0))
            if is_odd and quieter >= 8:
                _set(
                    rows,
                    "calibration" if at_edge and texts and not is_measured else "unknown",
                    "calibrator",
                )
            elif at_edge and texts and max(gap, quieter) >= 15:
                _set(rows, "unknown", "calibrator")
        elif roundness and at_edge and not rows[0].in_run:
            _set(rows, "unknown", "round")


def _says_measured(text: str) -> bool:
    level, rest = split_name(text)
    return words.is_measured(text) or (not rest and level_name(level) is not None)


def _typed_whole(table: Table, rows: list[Entry]) -> bool:
    """ "45,0" is a reading that happens to be round."""
    texts = (cell(entry.cells, index) for entry in rows for index in level_columns(table))
    return not any("," in text or "." in text for text in texts if cells.level(text))


def _by_place(table: Table, data: list[Entry]) -> None:
    """Where readings are numbered, timed or called measured, a row that is none of these needs other evidence."""
    has_run = any(entry.in_run for entry in data if entry.role in {"", *COUNTED})
    has_measured = any(_says_measured(label.text) for entry in _plain(data) for label in entry.own)
    for _section, rows in groupby(data, lambda entry: entry.section):
        section = list(rows)
        plain = _plain(section)
        outside = [entry for entry in plain if not entry.in_run and not entry.role]
        strangers = [entry for entry in outside if entry.own and not _is_told(entry)]
        unlabelled = [entry for entry in outside if not entry.own]
        run = [entry for entry in plain if entry.in_run]
        is_list = len(strangers) > len(run) + 1 or (not run and not (has_run and strangers and section[0].section == 0))
        # Only the first row of each point may be numbered or timed.
        is_sparse = not run or len(unlabelled) > 1 or any(entry.index < run[-1].index for entry in unlabelled)
        for entry in section:
            if entry.role:
                continue
            if entry not in outside:
                entry.role, entry.why = "reading", "run"
            elif _is_total(section, entry, is_sure=bool(run) and (bool(entry.own) or not is_sparse)):
                entry.role, entry.why = "total", "mean"
            elif table.is_log and 2 * len(run) > len(plain) and all(row.is_timed for row in run) and not entry.own:
                entry.role, entry.why = "ignore", "untimed"
            elif not entry.own:
                is_last = bool(run) and not is_sparse
                entry.role, entry.why = ("unknown", "outside") if is_last else ("reading", "listed")
            elif entry not in strangers or (is_list and not has_measured):
                entry.role, entry.why = "reading", "listed"
            elif not run and any(_says_measured(label.text) for label in entry.own):
                entry.role, entry.why = "reading", "level"
            else:
                entry.role, entry.why = ("ignore", "untimed") if not table.sheet.is_short else ("unknown", "outside")


def _is_told(entry: Entry) -> bool:
    return any(words.is_known(label.text) for label in entry.own if not label.is_remark)


def _is_total(section: list[Entry], entry: Entry, is_sure: bool) -> bool:
    """Whether the row sums up those above it. In a list of names that may be chance, so more is asked of it."""
    above = [row for row in section if row.index < entry.index]
    block = list(next((run for role, run in groupby(above[::-1], lambda row: row.role) if role in COUNTED), ()))
    if not block or any(row.size > 1 for row in block) or (_is_told(entry) and not is_sure):
        return False
    if _is_told(entry) and any(words.is_place(label.text) for label in entry.own):
        return False
    named = [label.text for label in block[0].labels if label.names]
    last_group = [row for row in block if [label.text for label in row.labels if label.names] == named]
    is_last = not any(row.index > entry.index for row in _plain(section))
    if not is_sure and not (entry.own and is_last and len(block) * len(figures.known(entry.values)) > 2):
        return False
    return any(figures.sums_up(entry.values, _matrix(rows), is_sure) for rows in (block, last_group))


def _doubt_the_quiet(data: list[Entry]) -> None:
    """The quietest of several groups may be the background, unless its name says what it is."""
    readings = [entry for entry in _plain(data) if entry.why in {"run", "listed"}]
    siblings: dict[tuple[object, ...], dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    doubtful = set()
    columns = {label.column for entry in readings for label in entry.labels if label.names}
    for entry in readings:
        for column in columns:
            label = next((label for label in entry.labels[::-1] if label.names and label.column == column), None)
            context = (item.text for item in entry.labels if item.names and item is not label)
            siblings[column, *context][label.text if label else ""].append(entry)
            if label and not label.is_place and not words.is_known(label.text) and not _says_measured(label.text):
                doubtful.add(label.text)
    backgrounds = [entry for entry in data if entry.role == "background"]
    quiet = set()
    for groups in (groups for groups in siblings.values() if len(groups) <= _MAX_SIBLINGS):
        means = {text: figures.mean(_matrix(rows)) for text, rows in groups.items()}
        for text in doubtful.intersection(groups) if len(groups) > 1 else ():
            gaps = np.array([figures.excess(means[other], means[text]) for other in groups if other != text])
            is_pair = len(gaps) == 1 and len(groups[text]) > 1
            all_told = not doubtful.intersection(groups) - {text}
            needed = _QUIETER_DB if is_pair else max(2 * _QUIETER_DB, 0 if all_told else 1.5 * np.ptp(gaps))
            over = figures.excess(means[text], figures.mean(_matrix(backgrounds))) if backgrounds else 0
            if gaps.min() >= needed and not over > _QUIETER_DB:
                quiet.add(text)
    _set((entry for entry in readings if any(label.text in quiet for label in entry.labels)), "unknown", "quiet")


def _fall_back(data: list[Entry]) -> None:
    """A table of nothing but means, or of nothing but background, is to be read for those."""
    for kind in ("summary", "derived", "off", "background"):
        if not any(entry.role in {"reading", "unknown"} for entry in data):
            chosen = [entry for entry in data if entry.kind == kind and entry.role]
            if kind == "summary":
                chosen = [entry for entry in chosen if entry.why == "summary"]
            _set(chosen, "reading", "only")


def _drop_harmless(data: list[Entry]) -> None:
    """Rows that change no level, counted or not, are not worth a question."""
    readings, unknown = ([entry for entry in data if entry.role == role] for role in ("reading", "unknown"))
    if readings and unknown and all(entry.why == "outside" and entry.size == 1 for entry in unknown):
        rows, known = _matrix(readings + unknown), _matrix(readings)
        changes = np.abs(figures.mean(rows) - figures.mean(known))
        is_higher = np.fmax.reduce(rows) > np.fmax.reduce(known)
        if (changes[np.isfinite(figures.mean(rows))] <= _UNCHANGED_DB).all() and not is_higher.any():
            _set(unknown, "ignore", "outside")


def _name_groups(data: list[Entry]) -> None:
    counted = [entry for entry in data if entry.role in COUNTED]
    for entry in counted:
        is_background = entry.role == "background"
        said = [
            label.text
            for label in entry.labels
            if (label.names and (not words.kind_of(label.text) or label.source.role in {"", "header", *COUNTED}))
            or (is_background and words.kind_of(label.text) in {"background", "off"})
        ]
        # Each row of a background may be numbered: "Фон 1", "Фон 2".
        entry.parts = tuple(dict.fromkeys(_unnumbered(text) if is_background else text for text in said))
    # A numbering that starts again at another level is another series, though nothing names it.
    starts = [at for at, entry in enumerate(counted) if entry.number == 1 and at and counted[at - 1].number]
    if starts and not any(entry.parts for entry in counted):
        series = [counted[start:stop] for start, stop in zip([0, *starts], [*starts, len(counted)], strict=True)]
        means = [figures.mean(_matrix(rows)) for rows in series]
        if any(abs(figures.excess(other, means[0])) >= _QUIETER_DB for other in means):
            for number, rows in enumerate(series, 1):
                for entry in rows:
                    entry.parts = (f"#{number}",)


def _unnumbered(text: str) -> str:
    rest = words.place_in(text)
    is_count = rest and rest != text and words.is_repeat(rest)
    return text.replace(rest, "").replace("()", "").strip(" ,-–—") if is_count else text
