"""The role of each column of figures, the level that it holds, and the reading that it belongs to."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations

import numpy as np

from measurements.meters import cells, limits
from measurements.meters.layout import Column, Table
from measurements.meters.lines import COUNTED, Tag
from measurements.meters.names import Name, is_other_quantity, level_name, percent_in, split_name
from measurements.meters.options import Options
from measurements.meters.quantities import centre_of, is_level
from measurements.meters.roles import figures, words
from measurements.meters.roles.answers import Answers, column_key
from measurements.meters.roles.entries import QUIETER_DB
from measurements.meters.sheet import cell

# Repeats of one reading lie within this of each other; a column of unknown meaning this near may be one.
_REPEAT_DB, _NEAR_DB = 10.0, 6.0
_NEIGHBOURS = 8
_DECIBELS = re.compile(r"(?i)\b(db|дб)")
_FOREIGN_UNIT = re.compile(r"(?i)[,(\[] ?(?!db|дб)[^\W\d]{1,4}(/\w+)?\d?[.)\]]?$")


@dataclass
class _Figures:
    """A column of figures. `rest` is what its header says besides the level's name, from the top down."""

    index: int
    column: Column
    values: np.ndarray
    rest: tuple[str, ...]
    name: Name | None
    quantity: str
    kind: str
    role: str = ""
    why: str = ""
    parts: tuple[str, ...] = ()
    repeat: int = 0

    @property
    def text(self) -> str:
        return " ".join(self.rest)

    @cached_property
    def is_fractional(self) -> bool:
        return figures.is_fractional(self.values)

    @cached_property
    def is_repeat(self) -> bool:
        return bool(self.rest) and words.is_repeat(self.rest[-1])

    @property
    def is_answered(self) -> bool:
        return self.why in {"answered", "remembered"}


def judge_columns(table: Table, options: Options) -> None:
    """Tags each column. One that holds readings gets its level as its meaning, and any other level column loses it."""
    bands = frozenset(column.name.centre for column in table.columns if column.name and column.name.centre)
    found = [item for index in range(len(table.columns)) if (item := _figures(table, index, bands))]
    percents = {item.index: percent_in(item.column.header) for item in found if not is_level(item.column.meaning)}
    answers = Answers(options)
    for item in found:
        _by_header(item, answers.find(column_key(table, item.index), item.column.header, *item.rest))
        # L1 is a percentile, unless L2 follows.
        if percents.get(item.index) and 2 not in percents.values() and not item.is_answered:
            item.role, item.why = "ignore", "other_quantity"
    _hidden(table, found)
    doubtful = sum(item.role in {"", "reading"} and bool(item.rest) and not centre_of(item.quantity) for item in found)
    limits.check("columns", doubtful, limits.MAX_JUDGED_COLUMNS)
    for item in found:
        _by_figures(item, found)
    for item in found:
        if not item.role:
            _unnamed(table, item, found, options)
    for item in found:
        if not item.quantity and item.role in COUNTED:
            item.quantity = _borrowed(table, item, found)
    _settle_totals(found)
    _settle_series(table, found)
    table.columns[:] = [replace(column, tag=Tag("label", label=column.header)) for column in table.columns]
    for item in found:
        tag = Tag(item.role, item.why, item.column.header, item.parts, item.quantity, item.repeat)
        is_read = item.role == "reading" and item.quantity
        name = item.column.name or (item.name if is_read and item.name and item.name.quantity else None)
        table.columns[item.index] = replace(
            item.column, meaning=item.quantity if is_read else "ignore", name=name, tag=tag
        )


def _figures(table: Table, index: int, bands: frozenset[str]) -> _Figures | None:
    column = table.columns[index]
    is_named = is_level(column.meaning)
    # "Ночное время" above levels is a period, not a clock.
    is_period = column.meaning != "label" and words.period_of(column.header) and not column.tag.why
    if not (is_named or column.meaning == "ignore" or is_period):
        return None
    rows = table.sheet.head[table.first :]
    texts = [cell(row, index) for row in (rows if table.sheet.is_short else rows[:20])]
    values = np.array([found.value if (found := cells.level(text)) else np.nan for text in texts])
    values[np.abs(values) > 1000] = np.nan
    count = len(figures.known(values))
    stack = column.stack or (column.header,)
    if not is_named and (not count or count < sum(map(bool, texts)) / 2 or _counts_rows(table, index, values)):
        return None
    pieces = [split_name(part, bands) for part in stack]
    name = column.name if is_named else level_name(" ".join(level for level, _rest in pieces))
    # A unit alone says too little: "Результат, дБА" may be an equivalent level or a maximum.
    says_enough = name and (name.statistic or name.centre or name.speed or name.implies_a or name.symbol)
    quantity = column.meaning if is_named else name.quantity if name and says_enough else ""
    # Above a column of levels, "максимальный" and "Lэкв" name the quantity and not a total.
    kinds = (words.kind_of(part) for part, (_level, rest) in zip(stack, pieces, strict=True) if rest or not quantity)
    kind = next((kind for kind in reversed(list(kinds)) if kind and not (quantity and kind == "statistic")), "")
    rest = tuple(rest for _level, rest in pieces if rest)
    if kind == "derived" and not words.kind_of(" ".join(rest)) and not words.says_background(column.header):
        kind = ""
    return _Figures(index, column, values, rest, name, quantity, kind)


def _counts_rows(table: Table, index: int, values: np.ndarray) -> bool:
    """Whether the figures number the rows or the points."""
    column, found = table.columns[index], figures.known(values)
    if _DECIBELS.search(column.header) or words.kind_of(column.header):
        return False
    is_leading = not any(is_level(other.meaning) for other in table.columns[:index])
    counts = not (found % 1).any() and (found[0] <= 1 or (len(found) > 1 and (np.diff(found) == 1).all()))
    return bool(is_leading and (counts or found.max() < 15 or _names_places(column.header, found)))


def _names_places(header: str, found: np.ndarray) -> bool:
    """Flats, floors and distances go in whole numbers or halves; levels under "Точка 1" do not name places."""
    return words.heads_places(header) and not (found % 0.5).any()


def _by_header(item: _Figures, answer: tuple[str, str] | None) -> None:
    column = item.column
    if answer:
        item.role, item.why = answer
    elif column.tag.why and (is_level(column.meaning) or not item.kind):
        item.role, item.why = "reading" if is_level(column.meaning) else "ignore", "answered"
    elif not is_level(column.meaning) and is_other_quantity(column.header):
        item.role, item.why = "ignore", "other_quantity"
    elif item.kind:
        item.role, item.why = words.ROLE_OF_KIND.get(item.kind, item.kind), "named"
    elif is_level(column.meaning) or (item.quantity and _says_reading(item)):
        item.role, item.why = "reading", "level"


def _says_reading(item: _Figures) -> bool:
    return bool(item.rest) and (words.is_known(item.rest[-1]) or words.is_measured(item.rest[-1]))


def _hidden(table: Table, found: list[_Figures]) -> None:
    hidden = [item for item in found if not item.is_answered and table.hides_column(item.index)]
    # A hidden column may be all that the visible formulas are worked out from.
    if table.turned or any(item.role == "reading" for item in found if not table.hides_column(item.index)):
        for item in hidden:
            item.role, item.why = "ignore", "hidden"


def _by_figures(item: _Figures, found: list[_Figures]) -> None:
    """A header with words that are not understood may be a limit's or an uncertainty's, whatever level it names."""
    if item.role not in {"", "reading"} or item.is_answered or not item.rest:
        return
    if _says_reading(item):
        if _is_named_limit(item, found):
            item.role, item.why = "unknown", "round"
        return
    others = [
        other
        for other in found
        if other is not item
        and (
            other.quantity == item.quantity
            if other.quantity and item.quantity
            else _DECIBELS.search(other.column.header)
        )
        and other.role in {"", "reading"}
        and other.is_fractional
    ]
    if not others and item.role and not centre_of(item.quantity) and figures.roundness(item.values):
        # The readings may be whole numbers too, or stand under a vaguer name.
        is_steady = not np.ptp(figures.known(item.values)) and not figures.known(item.values)[0] % 5
        rivals = [
            o for o in found if o is not item and o.role in {"", "reading"} and o.quantity in {"", "LA", item.quantity}
        ]
        if is_steady and any(_may_be_levels(other) and (figures.known(other.values) % 5).any() for other in rivals):
            item.role, item.why = "unknown", "round"
    if not others or not (item.quantity or _DECIBELS.search(item.column.header)):
        return
    if figures.is_small(item.values, others[0].values):
        item.role, item.why = "uncertainty", "small"
    elif (roundness := figures.roundness(item.values)) and item.role:
        is_steady = roundness > 1 and not (figures.known(item.values) % 5).any()
        item.role, item.why = "limit" if is_steady else "unknown", "round"
    elif roundness > 1:
        item.role, item.why = "limit", "round"


def _is_named_limit(item: _Figures, found: list[_Figures]) -> bool:
    """A limit may be named by its room or its period, but goes in steps of 5 dB all the way down."""
    own = figures.known(item.values)
    if len(own) < 3 or (own % 5).any() or item.is_repeat or words.is_measured(item.text) or centre_of(item.quantity):
        return False
    return any((figures.known(other.values) % 5).any() for other in found if other.quantity == item.quantity)


def _unnamed(table: Table, item: _Figures, found: list[_Figures], options: Options) -> None:
    """A column whose header names no level counts as a repeat of its neighbour, or where a title names the level."""
    readings = [other for other in found if other.role == "reading" and other.quantity]
    broadband = [other for other in readings if not centre_of(other.quantity)]
    broadband = sorted(broadband, key=lambda other: abs(other.index - item.index))[:_NEIGHBOURS]
    distances = {other.index: abs(figures.excess(item.values, other.values)) for other in broadband}
    near = sorted(
        (other for other in broadband if distances[other.index] <= _REPEAT_DB), key=lambda o: distances[o.index]
    )
    before = next((other for other in broadband if other.index == item.index - 1), None)
    is_list = not table.is_log
    is_blank = not item.column.header and table.sheet.separator != ","
    item.role, item.why = "ignore", "unnamed"
    if not _may_be_levels(item):
        item.why = "other_quantity"
    elif is_list and before and (item.is_repeat or (is_blank and before in near)):
        item.quantity = before.quantity
        fits = not near or distances[near[0].index] + 1 >= distances[before.index] or near[0].quantity == item.quantity
        if is_blank:
            # Under a merged header stand three repeats or more; one nameless column may be anything.
            is_row = any(not other.column.header and abs(other.index - item.index) == 1 for other in found)
            fits = fits and is_row and figures.roundness(item.values) <= figures.roundness(before.values) + 1
        item.role, item.why = ("reading", "repeat") if fits else ("unknown", "conflict")
    elif is_list and item.is_repeat and near:
        item.role, item.why, item.quantity = "reading", "repeat", near[0].quantity
    elif _says_reading(item) and (quantity := _borrowed(table, item, found)) and _is_free(quantity, readings):
        item.role, item.why, item.quantity = "reading", "assumed", quantity
    elif not readings and not any(other.role in COUNTED for other in found if other.why != "named"):
        item.role = "unknown"
    elif is_list and not options.columns and not table.is_log and near and item.column.header:
        is_like = distances[near[0].index] <= _NEAR_DB and figures.is_fractional(item.values)
        if is_like and (
            _says_reading(item) or near[0].why == "repeat" or all(other.why == "assumed" for other in near)
        ):
            item.role, item.quantity = "unknown", near[0].quantity


def _may_be_levels(item: _Figures) -> bool:
    found = figures.known(item.values)
    if _DECIBELS.search(item.column.header):
        return True
    is_foreign = _FOREIGN_UNIT.search(item.column.header) and not _says_reading(item)
    return bool(len(found) and not is_foreign and 15 <= np.median(found) <= 140)


def _is_free(quantity: str, readings: list[_Figures]) -> bool:
    return all(other.why in {"assumed", "repeat"} for other in readings if other.quantity == quantity)


def _borrowed(table: Table, item: _Figures, found: list[_Figures]) -> str:
    """The level that a column leaves unsaid: its readings', or else the title's, or else its limit's or total's."""
    named = [other for other in found if other.quantity and not centre_of(other.quantity) and other is not item]
    readings = [other.quantity for other in named if other.role == "reading"]
    if readings and item.role in COUNTED:
        return "LAeq" if "LAeq" in readings else readings[0]
    beside = [other for other in named if other.role in {"limit", "total", "background"}]
    following = [other for other in beside if other.index > item.index] or beside[::-1]
    in_title = {name.quantity for text in table.title if (name := level_name(split_name(text)[0])) and name.statistic}
    if following and len(in_title) != 1:
        return following[0].quantity
    return in_title.pop() if len(in_title) == 1 else ""


def _settle_totals(found: list[_Figures]) -> None:
    """A level beside its own repeats is their total. A total or a background with no readings beside it is read."""
    _settle_corrected(found)
    readings = [item for item in found if item.role == "reading"]
    has_repeats = len({item.quantity for item in readings}) < len(readings)
    for item in found:
        same = [o for o in found if o is not item and o.role == "reading" and o.quantity == item.quantity]
        repeats = [other for other in same if other.is_repeat]
        is_whole_set = len(repeats) > 1 and re.search(r"(?<!\d)1(?!\d)|\bI\b", repeats[0].text)
        if item.role == "reading" and not item.is_answered and not item.is_repeat and is_whole_set:
            if figures.sums_up(item.values, np.array([other.values for other in repeats])):
                item.role, item.why = "total", "mean"
            elif not words.is_known(item.text):
                item.role, item.why = "unknown", "conflict"
        elif item.role == "reading" and _is_worked_out(item, same):
            item.role, item.why = "total", "shifted"
        elif item.kind in {"statistic", "summary"} and item.why == "named" and not (item.quantity or has_repeats):
            # With no repeats to sum up, a figure in each reading's row is a level of its own.
            if readings and np.isfinite(item.values[np.isfinite(readings[0].values)]).all():
                item.role, item.why = "ignore", "unnamed"
        elif item.role == "background" and item.why == "named" and _may_be_subtracted(item, same):
            item.role, item.why = "unknown", "conflict"
        elif item.kind == "off" and item.why == "named" and same:
            is_quieter = any(figures.excess(other.values, item.values) > 0 for other in same)
            item.role, item.why = (item.role, item.why) if is_quieter else ("unknown", "conflict")
    for kinds in (("summary",), ("derived",), ("off", "background")):
        read = {other.quantity for other in found if other.role == "reading"}
        for item in found:
            is_alone = not read or (item.kind == "summary" and item.quantity not in read)
            if item.kind in kinds and item.why == "named" and is_level(item.column.meaning) and is_alone:
                item.role, item.why = "reading", "only"


def _settle_corrected(found: list[_Figures]) -> None:
    """Of a level, its background and the one less the other, the first was measured, whatever they are called."""
    for background in [item for item in found if item.role == "background"][:_NEIGHBOURS]:
        same = [item for item in found if item.quantity == background.quantity and not item.is_answered]
        same = [item for item in same if item.role == "reading" or (item.role, item.why) == ("total", "named")]
        for whole, rest in permutations(same[:_NEIGHBOURS], 2):
            is_told = rest.is_repeat or words.is_place(rest.text) or words.period_of(rest.text)
            if rest.role == "reading" and not is_told and figures.is_less(rest.values, whole.values, background.values):
                whole.role, whole.why, rest.role, rest.why = "reading", "level", "total", "corrected"


def _may_be_subtracted(item: _Figures, same: list[_Figures]) -> bool:
    """The dash of "Lэкв − фон" may be a minus, if the figures are close under the readings."""
    is_close = any(figures.excess(other.values, item.values) < QUIETER_DB for other in same)
    return is_close and words.may_subtract_background(item.column.header)


def _is_worked_out(item: _Figures, same: list[_Figures]) -> bool:
    is_told = item.is_answered or not item.rest or _says_reading(item)
    measured = [other for other in same if not other.rest or words.is_measured(other.text)]
    return not is_told and any(figures.follows_from(item.values, other.values) for other in measured)


def _settle_series(table: Table, found: list[_Figures]) -> None:
    """Columns of one level are repeats, points or periods if their headers say so. Any others stay rivals."""
    rivals = defaultdict(list)
    for item in found:
        if item.role in COUNTED and item.quantity:
            rivals[item.role, item.quantity].append(item)
    for (role, _quantity), items in rivals.items():
        shared = set.intersection(*(set(item.rest) for item in items)) if len(items) > 1 else set()
        for item in items:
            own = [part for part in item.rest if part not in shared or _names_group(part)]
            own = [part for part in own if _names_group(part) or not (words.is_repeat(part) or words.is_measured(part))]
            own = [words.without_count(part) for part in own]
            item.parts = tuple(own if len(items) > 1 or role == "background" else filter(words.period_of, own))
        if len(items) > 1 and not _are_series(table, items):
            for item in items:
                item.parts = ()
                if role == "background":
                    item.role, item.why = "ignore", "unnamed"
            continue
        seen: Counter[tuple[str, ...]] = Counter()
        for item in items:
            item.repeat = seen[item.parts]
            seen[item.parts] += 1
        _doubt_the_quiet(items)
    # "Точка 2" may stand above one column of a level that the other points lack.
    names = {item.parts for item in found if item.parts}
    for item in found:
        if item.role in COUNTED and item.rest in names:
            item.parts = item.rest


def _names_group(part: str) -> bool:
    return words.is_place(part) or bool(words.period_of(part)) or words.kind_of(part) in {"background", "off"}


def _are_series(table: Table, items: list[_Figures]) -> bool:
    if not table.sheet.is_short:
        return False
    if all(item.is_answered or item.why == "repeat" for item in items[1:]) or table.turned:
        return table.turned or not table.is_log or any(item.is_answered for item in items)
    if len({item.parts for item in items}) > 1:
        is_told = [any(words.is_known(part) or words.kind_of(part) for part in item.parts) for item in items]
        return 2 * sum(is_told) >= len(items)
    if any(abs(figures.excess(item.values, items[0].values)) > _REPEAT_DB for item in items) or table.is_log:
        return all(item.is_repeat and not words.is_ordinal(item.rest[-1]) for item in items[1:])
    return all(item.is_repeat for item in items[1:]) or (len(items) > 2 and len({i.column.header for i in items}) == 1)


def _doubt_the_quiet(items: list[_Figures]) -> None:
    for item in items:
        is_told = item.is_answered or item.role != "reading" or all(map(words.is_known, item.parts))
        others = [other for other in items if other.parts != item.parts]
        if not is_told and others and all(figures.excess(other.values, item.values) >= 3 for other in others):
            item.role, item.why = "unknown", "quiet"
