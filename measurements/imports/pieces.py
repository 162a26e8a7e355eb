"""Files and pastes cut into pieces, each the rows of one point, role and period; and the words that name a point."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from labs.models import StoredFile
from labs.services import files
from measurements.imports.stretches import SAME_MOMENT_S, natural
from measurements.meters import Group, LevelLog, analysis, load
from measurements.meters.analysis import Span
from measurements.meters.analysis.spans import covered
from measurements.meters.log import DAY_S
from measurements.models import Recording
from measurements.recordings.axis import period_at
from measurements.recordings.logs import log_of, require_read

# Timed rows are separate readings, and no log, where there are at most so many, each at least so many seconds long.
_LISTS = ((1, 0), (9, 30), (36, 300))
_POINT = r"(?:(?:контрольная|расч[её]тная)\W*)?(?:точк[аеи]|т|кт|рт|ти|point|pt|p|t|mp)"
_NUMBERED = re.compile(rf"(?:{_POINT}(?: измерени[яй])?\W*)?(?:no\W*|№\W*|#)?0*(\d+[^\W\d]?)\b")
_IN_NAME = re.compile(rf"(?<![^\W_]){_POINT}[ _.№#-]*0*(\d{{1,3}})(?!\d)")
_WORDS = {
    "background": re.compile(r"(?<![^\W\d_])(фон(ов\w+)?|fon|background|bg)(?![^\W\d_])"),
    "day": re.compile(r"(?<![^\W\d_])(день|дн[её]м|day)(?![^\W\d_])"),
    "night": re.compile(r"(?<![^\W\d_])(ночь|ночью|night)(?![^\W\d_])"),
}


class Row(NamedTuple):
    span: Span
    pick: dict[str, Any]


@dataclass(frozen=True)
class Cut:
    """One group of a file in one period. A list has `rows`; a log has none, and is split when it is entered."""

    group: Group
    pick: dict[str, Any]
    period: str
    timing: str
    span: Span
    rows: tuple[Row, ...]
    size: int
    quantities: frozenset[str]


@dataclass(frozen=True)
class Origin:
    """A file that has been read or, with no `recording`, a paste."""

    key: str
    name: str
    cuts: Sequence[Cut]
    log: Callable[[], LevelLog]
    recording: Recording | None = None

    @property
    def serial(self) -> str:
        return self.recording.facts["serial"] if self.recording else ""

    @property
    def excluded(self) -> Sequence[Span]:
        return self.recording.excluded if self.recording else ()


@dataclass
class Piece:
    """`parts` has more than one item where files share a time, as a meter's broadband and band logs do.

    `role` is "reading", "background" or "skip". An empty `point` or `period` is a question. `guessed` says that the
    point follows from the order alone. `count` is the number of readings to make.
    """

    id: str
    parts: list[tuple[Origin, Cut]] = field(repr=False)
    role: str
    period: str
    point: str = ""
    count: int = 0
    guessed: bool = False

    @property
    def origin(self) -> Origin:
        return self.parts[0][0]

    @property
    def cut(self) -> Cut:
        return self.parts[0][1]

    @property
    def run(self) -> tuple[str, Group | str]:
        """Equal for the days and nights of one log."""
        return self.origin.key, self.id if self.cut.rows else self.cut.group

    @property
    def name(self) -> str:
        names = " + ".join(origin.name for origin, _cut in self.parts if origin.name)
        return ": ".join(filter(None, (names, self.cut.group.name)))

    def split(self, size: int) -> list["Piece"]:
        """A list in runs of `size` rows."""
        pieces = []
        for first in range(0, len(self.cut.rows), size):
            parts = [(origin, _of_rows(cut, cut.rows[first : first + size])) for origin, cut in self.parts]
            pieces.append(replace(self, id=f"{self.id}-{first}", parts=parts))
        return pieces


def origin_of(recording: Recording) -> Origin:
    require_read(recording)
    cuts = _stored_cuts(recording.log, recording.facts["log"])
    key = f"{recording.pk}-{recording.facts['log'][:6]}"
    return Origin(key, str(recording), cuts, partial(log_of, recording), recording)


@lru_cache(maxsize=1024)
def _stored_cuts(file: StoredFile, _sha256: str) -> list[Cut]:
    return cuts_of(load(files.read(file)))


def cuts_of(log: LevelLog) -> list[Cut]:
    return [cut for group in log.groups for cut in _cuts(log.part(group), group, len(log.groups) > 1)]


def _cuts(part: LevelLog, group: Group, is_one_of_many: bool) -> Iterator[Cut]:
    pick = {"group": group.name, "role": group.role}
    # Rows that all begin at midnight have a date and no time.
    timing = "none" if len(part) > 1 and not (part.start_s % DAY_S).any() else part.timing
    by_clock = timing in ("dated", "clock") and not group.period
    quantities = frozenset(name for name, levels in part.levels.items() if not np.isnan(levels).all())
    whole = Cut(group, pick if is_one_of_many else {}, group.period, timing, part.span, (), len(part), quantities)
    if timing == "none" or any(len(part) <= most and part.duration_s.min() >= least for most, least in _LISTS):
        seen: Counter[int] = Counter()
        rows: dict[str, list[Row]] = {}
        for start, length, number in zip(*(a.tolist() for a in (part.start_s, part.duration_s, part.row)), strict=True):
            own = pick | {"row": number} | ({"repeat": seen[number]} if seen[number] else {})
            seen[number] += 1
            rows.setdefault(period_at(start) if by_clock else group.period, []).append(
                Row((start, start + length), own)
            )
        yield from (replace(_of_rows(whole, tuple(found)), period=period) for period, found in rows.items())
    elif by_clock:
        for period, span in analysis.day_and_night(part):
            yield replace(whole, period=period, span=span, size=len(covered(part, span)[1]))
    else:
        yield whole


def _of_rows(cut: Cut, rows: tuple[Row, ...]) -> Cut:
    return replace(cut, rows=rows, size=len(rows), span=(rows[0].span[0], max(row.span[1] for row in rows)))


def pieces_of(origins: Sequence[Origin]) -> list[Piece]:
    """By the time of the files if all are dated, else by their names; a file's own pieces keep their order."""
    dated = all(cut.timing == "dated" for origin in origins for cut in origin.cuts)
    pieces: list[Piece] = []
    for origin in sorted(origins, key=lambda item: (min(cut.span[0] for cut in item.cuts) * dated, natural(item.name))):
        said = {word for word, pattern in _WORDS.items() if pattern.search(origin.name.casefold())}
        named_period = next(iter(found)) if len(found := said - {"background"}) == 1 else ""
        for index, cut in enumerate(origin.cuts):
            is_background = "background" in said and len({item.group for item in origin.cuts}) == 1
            role = "background" if is_background else cut.group.role
            pieces.append(Piece(f"{origin.key}-{index}", [(origin, cut)], role, cut.period or named_period))
    return _joined(pieces)


def _joined(pieces: list[Piece]) -> list[Piece]:
    """Files of one measurement share a piece. One that repeats another, as a report does its log, is skipped."""
    kept: list[Piece] = []
    for piece in sorted(pieces, key=lambda item: -item.cut.size):
        for other in (item for item in kept if item.role != "skip" and _overlap(item, piece)):
            repeats = any(cut.quantities & piece.cut.quantities for _origin, cut in other.parts)
            is_same = all(abs(a - b) <= SAME_MOMENT_S for a, b in zip(other.cut.span, piece.cut.span, strict=True))
            if is_same and not repeats and len(other.cut.rows) == len(piece.cut.rows):
                other.parts += piece.parts
                break
            if repeats and piece.origin.serial:
                piece.role = "skip"
        else:
            kept.append(piece)
    ids = {piece.id for piece in kept}
    return [piece for piece in pieces if piece.id in ids]


def _overlap(one: Piece, other: Piece) -> bool:
    """Whether two files of one meter share most of the shorter one's time."""
    (start, end), (other_start, other_end) = one.cut.span, other.cut.span
    return (
        one.origin is not other.origin
        and one.cut.timing == other.cut.timing == "dated"
        and (one.origin.serial, one.cut.group) == (other.origin.serial, other.cut.group)
        and min(end, other_end) - max(start, other_start) > min(end - start, other_end - other_start) / 2
    )


def point_key(name: str) -> str:
    """Equal for "Точка 1", "т. № 1", "КТ-01, у забора" and "1"; and for "Спальня" and "спальня"."""
    text = name.casefold().replace("ё", "е").replace("_", " ").strip()
    found = _NUMBERED.match(text)
    # "2 этаж" is no second point.
    if found and (not text[0].isdigit() or found.end() == len(text.rstrip("."))):
        return found[1]
    return " ".join(re.findall(r"\w+", text))


def point_in_file_name(name: str, known: Sequence[str]) -> str:
    """A numbered point, or the one known point whose label stands in the name as a word."""
    text = name.casefold()
    if found := _IN_NAME.search(text):
        return found[1]
    words = " ".join(["", *re.findall(r"[^\W_]+", text.replace("ё", "е")), ""])
    named = [point for point in known if not point_key(point)[:1].isdigit() and f" {point_key(point)} " in words]
    return named[0] if len(named) == 1 else ""
