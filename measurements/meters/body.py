"""Reads a table's rows into arrays, and sets apart those that are not readings."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from measurements.meters import cells, limits
from measurements.meters.layout import Table, weighting_column
from measurements.meters.names import fold, is_status, pattern
from measurements.meters.quantities import centre_of, is_level

Progress = Callable[[float], None]

_LEADING_COLUMNS = 3
_SUMMARY = pattern(
    r"(итог\w*|всего|(grand )?totals?|overall|average|avg|mean|summary|в среднем|за (весь )?период)\b.*"
    r"|(\w+ )?(среднее|mean|average)\b.*|средни[йе]( (знач|ур)\w*.*)?\W*|сред\..*"
    r"|ср\. ?(знач|ариф|энерг|ур).*|l ?a? ?_?(ср|сред\w*|avg?|общ|сум)\b.*"
    r"|(l\w+ )?(общий|суммарный|total|overall)( ур\w+.*)?\W*"
)
_OTHER_TOTAL = pattern(
    r"(sum|сумма|subtotal|max(imum)?|min(imum)?|макс(имум)?|мин(имум)?|median|медиана|ско|std\w*|count|п?ду|норма"
    r"|[σ∑]|ср|l ?a?(eq|экв)|limit)(\W*$|[:,(].*| (для|днем|ночью|по|value|level).*)"
    r"|(максимальн|минимальн|эквивалентн|допустим|норматив|оценочн|предельно|откорректир|корректиров)"
    r"\w*( (знач|ур|доп).*)?|(расширенная )?(неопредел|превышен|поправк|коррекци|погрешн).*"
    r"|(калибровк|calibration|санпин|гост (р )?\d|сн ?2\.).*"
)
OVERLOAD_WORD = r"(?i)^\s*(ovl|ovld|over|overload(ed)?|перегруз\w*)\W*$"
_UNSET = r"(?i)^(?:[0.,:/\s–—+-]*(e[-+]?\d+)?|no|n|false|off|ok|none|nan|n/a|#.*|нет|ложь|норма)$"


@dataclass
class Body:
    """One entry per row of the sheet below the header. Levels are as written: NaN where a cell is not a number."""

    row: np.ndarray
    levels: dict[str, np.ndarray]
    texts: dict[int, pl.Series]
    width: int
    # For "<" and ">", the indices of rows with a level typed as beyond the meter's range.
    bounds: dict[str, list[int]] = field(default_factory=dict)

    def filled(self, index: int) -> np.ndarray:
        return (self.texts[index].str.strip_chars().str.len_bytes() > 0).fill_null(False).to_numpy()

    def matches(self, index: int, source: str) -> np.ndarray:
        return self.texts[index].str.contains(source).fill_null(False).to_numpy()

    def is_set(self, index: int) -> np.ndarray:
        words = self.texts[index].drop_nulls().unique()
        marks = words.filter(~words.str.normalize("NFKC").str.strip_chars().str.contains(_UNSET))
        return self.texts[index].is_in(marks.to_list()).fill_null(False).to_numpy()


def read_body(table: Table, progress: Progress | None) -> Body:
    sheet, columns = table.sheet, table.columns
    numbers = [index for index, column in enumerate(columns) if is_level(column.meaning)]
    width = len(columns)
    if sheet.separator == "," and any(column.header for column in columns):
        width = max(i for i, column in enumerate(columns) if column.header or column.meaning != "ignore") + 1
    others = [index for index in range(width) if index not in numbers]
    texts = {*others[:_LEADING_COLUMNS], *(i for i in others if columns[i].meaning != "ignore"), width}
    texts |= {index for index in others if is_status(columns[index].header)}
    if (marks := weighting_column(table)) is not None:
        texts.add(marks)
    if sheet.separator == " " and width - 1 not in numbers:
        texts.add(width - 1)
    limits.check("levels", sheet.line_count * len(numbers), limits.MAX_LEVELS)
    decimal_comma = sheet.separator != "," and any("," in text for index in numbers[:5] for text in table.sample(index))
    values = np.empty((len(numbers), sheet.line_count), np.float32)
    parts: dict[int, list[pl.Series]] = {index: [] for index in texts}
    bounds: dict[str, list[int]] = {"<": [], ">": []}
    count = 0
    for frame in sheet.frames(table.first, width + 1, sorted(texts), numbers, decimal_comma):
        if frame[str(numbers[0])].dtype == pl.String:
            frame = _as_numbers(frame, [str(index) for index in numbers], bounds, count)
        for target, index in zip(values, numbers, strict=True):
            target[count : count + frame.height] = frame[str(index)].to_numpy()
        for index, series in parts.items():
            series.append(frame[str(index)])
        count += frame.height
        if progress:
            progress(0.9 * count / sheet.line_count)
    return Body(
        np.array(table.origins, np.int32) if table.origins else np.arange(count, dtype=np.int32) + table.first + 1,
        {columns[index].meaning: column[:count] for column, index in zip(values, numbers, strict=True)},
        {index: pl.concat(series or [pl.Series([], dtype=pl.String)]) for index, series in parts.items()},
        width,
        bounds,
    )


def _as_numbers(frame: pl.DataFrame, names: list[str], bounds: dict[str, list[int]], offset: int) -> pl.DataFrame:
    """Plain numbers in bulk; then, once for each distinct text, those typed with a unit, a mark or a bound."""
    plain = frame.select(
        pl.col(names).str.strip_chars().str.replace(",", ".", literal=True).cast(pl.Float32, strict=False)
    )
    for name in names:
        if plain[name].null_count() > frame[name].null_count():
            odd = frame[name].filter(plain[name].is_null()).drop_nulls().unique()
            typed = {text: level for text in odd if (level := cells.level(cells.clean(text)))}
            for bound, rows in bounds.items():
                if bounded := [text for text, level in typed.items() if level.bound == bound]:
                    rows += (frame[name].is_in(bounded).arg_true() + offset).to_list()
            if typed:
                values = {text: level.value for text, level in typed.items()}
                levels = frame[name].replace_strict(values, default=None, return_dtype=pl.Float32)
                plain = plain.with_columns(plain[name].fill_null(levels))
    return frame.with_columns(plain)


def misaligned(table: Table, body: Body) -> np.ndarray:
    """Rows with a number beyond the last column, whose cells have probably slipped, and a last row cut short."""
    wrong = body.matches(body.width, r"^\s*-?\d[\d.,]*\s*$").copy()
    if table.sheet.separator == " ":
        last = body.width - 1
        wrong |= ~body.filled(last) if last in body.texts else np.array(_short_rows(table, body.width), bool)
    if len(wrong) and table.sheet.last_line_is_cut():
        wrong[-1] = True
    return wrong


def _short_rows(table: Table, width: int) -> list[bool]:
    return [len(row) < width for row in table.sheet.rows()][table.first :]


def non_readings(table: Table, body: Body, untimed: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Of a log: rows that sum it up; rows of other statistics, limits or repeated band headers; background rows."""
    summary, other, background = (np.zeros(len(body.row), bool) for _kind in range(3))
    if table.summary_follows and 0 in body.texts:
        filled = np.flatnonzero(np.logical_or.reduce([body.filled(index) for index in body.texts]))
        summary[filled[1:][body.matches(0, table.summary_follows)[filled[:-1]]]] = True
    first_level = next(index for index, column in enumerate(table.columns) if is_level(column.meaning))
    for index, series in body.texts.items() if untimed.any() else ():
        is_time = index < body.width and table.columns[index].meaning in {"date", "time"}
        words = series.filter(untimed).drop_nulls().unique()
        labels = {word: fold(word.strip()) for word in words.filter(words.str.contains(r"^\s*\p{L}"))}
        # To the right of the levels, a word such as "норма" is a verdict on a reading.
        names_rows = is_time or index < first_level
        for mask, form, allowed in (
            (summary, _SUMMARY, untimed | names_rows),
            (other, _OTHER_TOTAL, untimed & names_rows),
        ):
            if found := [word for word, label in labels.items() if form.fullmatch(label)]:
                mask |= series.is_in(found).fill_null(False).to_numpy() & allowed
    bands = [(values, float(centre)) for name, values in body.levels.items() if (centre := centre_of(name))]
    if len(bands) > 1:
        other |= np.logical_and.reduce([values == np.float32(centre) for values, centre in bands[:3]])
    if table.tags is not None:
        background[: len(table.tags)] = [tag.role == "background" for tag in table.tags][: len(background)]
    return summary & ~other, other, background


def unnumbered(body: Body, first_level: int, rows: np.ndarray) -> np.ndarray:
    """Which of these rows follow the end of a list numbered 1, 2, 3…, with words or nothing for a number."""
    for index in sorted(index for index in body.texts if index < first_level)[:1]:
        keys = [(text or "").strip().rstrip(".") for text in body.texts[index].gather(rows)]
        count = next((at for at, key in enumerate(keys) if key != str(at + 1)), len(keys))
        if count > 1 and not any(key[:1].isdigit() for key in keys[count:]):
            return np.arange(len(rows)) >= count
    return np.zeros(len(rows), bool)
