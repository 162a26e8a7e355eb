"""Tables А.1 and А.2, with the standard's row labels. Rows for the background, uA and the limit are added."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from measurements.acoustics.bands import OCTAVES, THIRDS
from measurements.acoustics.rounding import ABSENT, format_given, format_number
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.printing_tables import Head, PrintTable, as_typed
from measurements.entry.engine.tables import Cell, Row
from measurements.standards.gost_23337_2014.calc import case as cases
from measurements.standards.gost_23337_2014.calc.case import WEIGHTED, Case
from measurements.standards.gost_23337_2014.calc.result import Figure, PointResult, Quantity, Result, figure
from measurements.standards.gost_23337_2014.printing import precision
from measurements.standards.gost_23337_2014.sheet.tables import tone

CORRECTIONS: tuple[Figure, ...] = ("k1", "k2", "k3", "k4", "k5")
COMPUTED: tuple[tuple[Figure, ...], ...] = (
    ("mean",),
    ("background",),
    ("difference", *CORRECTIONS),
    ("corrected", "u_a", "expanded", "rating", "largest_corrected", "largest_rating", "limit"),
)
A1: dict[str, str] = {
    "readings": "Измеренные уровни звукового давления, дБ, в {bands} полосах и измеренные уровни звука, дБА",
    "mean": "Средние по замерам уровни звукового давления, дБ, в {bands} полосах "
    "и средний по замерам уровень звука, дБА",
    "background": "Средний уровень фона, дБ (дБА)",
    "difference": "Разность с фоном, дБ (дБА)",
    "u_a": "Неопределенность uA, дБ (дБА)",
    **{str(name): f"Коррекция {name.upper()}, дБ (дБА)" for name in CORRECTIONS},
    "corrected": "Откорректированные средние уровни звукового давления, дБ, в {bands} полосах "
    "и откорректированный средний уровень звука, дБА",
    "expanded": "Расширенная неопределенность измерений, дБ (дБА)",
    "rating": "Оценочные уровни звукового давления, дБ, в {bands} полосах и оценочный уровень звука, дБА",
    "limit": "Допустимый уровень, дБ (дБА)",
}
A2: dict[str, str] = {
    "readings": "Измеренные уровни звука",
    "mean": "Средний по замерам уровень звука",
    "background": "Средний уровень фона",
    "difference": "Разность с фоном",
    "u_a": "Неопределенность uA",
    "largest_rating": "Он же с неопределенностью k·uB",
    **{str(name): f"Коррекция {name.upper()}, дБА" for name in CORRECTIONS},
    "corrected": "Откорректированный средний уровень звука",
    "expanded": "Расширенная неопределенность измерений",
    "rating": "Оценочный уровень звука",
    "largest_corrected": "Наибольший из замеров с K1 и K2",
    "limit": "Допустимый уровень",
}
# The bands of unsteady noise have no form of their own (item 11).
EQUIVALENT_BANDS: dict[str, str] = {
    **{str(name): f"Коррекция {name.upper()}, дБ" for name in CORRECTIONS},
    "readings": "Измеренные эквивалентные уровни звукового давления, дБ, в {bands} полосах",
    "mean": "Средние по замерам уровни звукового давления, дБ",
    "background": "Средний уровень фона, дБ",
    "difference": "Разность с фоном, дБ",
    "u_a": "Неопределенность uA, дБ",
    "corrected": "Откорректированные средние уровни звукового давления, дБ",
    "expanded": "Расширенная неопределенность измерений, дБ",
    "rating": "Оценочные уровни звукового давления, дБ",
    "limit": "Допустимый уровень, дБ",
}
OCTAVE_SUMS = {
    **A1,
    "mean": "Средний по замерам уровень, дБ (дБА)",
    "corrected": "Откорректированный уровень, дБ (дБА)",
    "rating": "Оценочный уровень, дБ (дБА)",
}
HEADINGS = {
    "LA": "Уровень звука, дБА",
    "LAeq": "Эквива\u00adлентный уровень звука, дБА",
    "LAmax": "Макси\u00adмальный уровень звука, дБА",
    "LAImax": "Макси\u00adмальный, «импульс», дБА",
}
MAX_COLUMNS = 9
# What fits a column when all the thirds stand in one table: 54,32 or 104,3.
MAX_DENSE_CHARS = 5
# Names that release 1.0.0 gave programs. No form is kept whole, since that may leave a page a third empty.
MAX_KEPT_FORM_ROWS = 24
MAX_KEPT_DENSE_ROWS = 18
Reading = Mapping[str, Any]
# A point of the case and of the result.
Point = tuple[cases.Point, PointResult]


class Column(NamedTuple):
    """One quantity at one point."""

    readings: list[Cell]
    background: list[Cell]
    rated: Quantity | None


def case_of(printed: PrintedSession, result: Result) -> Case:
    """In the version that the result was calculated by."""
    return Case.model_validate(printed.case | {"version": result.get("version", 1)})


class Forms:
    def __init__(self, printed: PrintedSession, result: Result) -> None:
        self.printed, self.case = printed, case_of(printed, result)
        self.steady = self.case.noise.kind == "steady"
        self.points = [
            (given, rated)
            for given, rated in zip(self.case.points, result["points"], strict=True)
            if given.readings or given.background
        ]
        self.places = {point["name"]: point.get("description") for point in printed.data["points"]}

    def weighted(self) -> Iterator[PrintTable]:
        """Table А.2, with several points side by side."""
        if self.steady or not self.points:
            return
        quantities = [name for name in WEIGHTED if any(name in rated["quantities"] for _given, rated in self.points)]
        for points in _even_parts(self.points, MAX_COLUMNS // max(len(quantities), 2)) if quantities else ():
            columns = [_column(given, rated, name) for given, rated in points for name in quantities]
            head = [
                [
                    Head("Величины", down=2),
                    *(Head(f"Точка {rated['name']}", len(quantities)) for _given, rated in points),
                ],
                [Head(HEADINGS[name]) for name in quantities] * len(points),
            ]
            caption = "Непостоянный шум. Измеренные, откорректированные и оценочные уровни звука (форма А.2)"
            groups = _groups(self.case, columns, A2, points)
            yield PrintTable(caption, head, groups, self._lines(points), "tight")

    def octaves(self) -> Iterator[PrintTable]:
        for point in self.points:
            if self.case.bands == "octave":
                yield from self._banded(point, OCTAVES, "октавных")
            elif point[1]["octaves"]:
                yield from self._summed(point)

    def thirds(self) -> Iterator[PrintTable]:
        for point in self.points if self.case.bands == "third" else ():
            yield from self._banded(point, THIRDS, "третьоктавных")

    def events(self) -> Iterator[PrintTable]:
        for given, rated in self.points:
            series = [(n, reading["LEA"]) for n, reading in enumerate(given.readings, 1) if reading.get("LEA")]
            groups = []
            for number, levels in series:
                derived = format_number(rated["derived_LAeq"][number - 1])
                rows = [Row(f"Замер {number}: событий — {len(levels)}; LAeq по событиям — {derived} дБА", [])]
                for start in range(0, len(levels), 10):
                    cells = [as_typed(level) for level in levels[start : start + 10]]
                    rows.append(Row(f"События {start + 1}–{start + len(cells)}", cells + [Cell()] * (10 - len(cells))))
                groups.append(rows)
            if groups:
                head = [[Head("События"), Head("Уровень звукового воздействия LEA, дБА", 10)]]
                caption = "Корректированные уровни звукового воздействия отдельных событий"
                yield PrintTable(caption, head, groups, self._lines([(given, rated)]), "brief")

    def _summed(self, point: Point) -> Iterator[PrintTable]:
        """The readings themselves are in the table of thirds."""
        rated = {**point[1]["octaves"], "LA": point[1]["quantities"].get("LA")}
        keys = [*OCTAVES, "LA"] if self.steady else list(OCTAVES)
        groups = _computed(self.case, [Column([], [], rated.get(key)) for key in keys], OCTAVE_SUMS)
        caption = "Октавные уровни звукового давления, полученные суммированием третьоктавных"
        yield PrintTable.by_band(caption, keys, groups, HEADINGS, lines=self._lines([point]))

    def _banded(self, point: Point, bands: Sequence[str], name: str) -> Iterator[PrintTable]:
        given, rated = point
        keys = [*bands, "LA"] if self.steady else list(bands)
        if not any(key in rated["quantities"] for key in keys):
            return
        columns = [_column(given, rated, key) for key in keys]
        labels = {key: label.format(bands=name) for key, label in (A1 if self.steady else EQUIVALENT_BANDS).items()}
        levels = f"{name[:-1]}е уровни звукового давления"
        if self.steady:
            caption = f"Постоянный шум. Измеренные, откорректированные и оценочные {levels} и уровни звука (форма А.1)"
        else:
            caption = f"Непостоянный шум. Измеренные, откорректированные и оценочные эквивалентные {levels}"
        dense, width, lines = bands is THIRDS, len(keys), self._lines([point])
        typed = (cell.text for column in columns for cell in column.readings + column.background)
        if dense and any(len(text) > MAX_DENSE_CHARS for text in typed):
            width = (width + 1) // 2
        for start in range(0, len(keys), width):
            part = slice(start, start + width)
            groups = _groups(self.case, columns[part], labels, [point])
            kind = "dense" if dense else ""
            yield PrintTable.by_band(caption, keys[part], groups, HEADINGS, lines=lines, kind=kind, bands_name=name)

    def _lines(self, points: Sequence[Point]) -> list[str]:
        names = [rated["name"] for _given, rated in points]
        place = f"точки {', '.join(names)}" if len(names) > 1 else f"точка {names[0]}"
        if len(names) == 1 and self.places.get(names[0]):
            place += f" — {self.places[names[0]].rstrip('.')}"
        lines = [f"Место проведения измерения: {place}.", f"Дата и время проведения измерения: {self.printed.when}."]
        if len(lengths := _lengths(points)) == 1 and None not in lengths:
            lines[1] += f" Длительность замера: {_minutes(lengths.pop())} мин."
        return lines


def _minutes(seconds: float | None) -> str:
    return format_given(seconds and seconds / 60)


def _lengths(points: Sequence[Point]) -> set[float | None]:
    return {row.get("duration_s") for given, _rated in points for row in (*given.readings, *given.background)}


def _length(points: Sequence[Point], series: str, index: int) -> str:
    """For the label of a row: one length for all the points, or one for each."""
    listed = [getattr(given, series) for given, _rated in points]
    rows: list[Reading] = [taken[index] if index < len(taken) else {} for taken in listed]
    texts = [_minutes(row.get("duration_s")) for row in rows]
    distinct = {text for text, row in zip(texts, rows, strict=True) if row}
    return f" ({distinct.pop() if len(distinct) == 1 else '; '.join(texts)}\u00a0мин)"


def _even_parts(items: list[Any], most: int) -> Iterator[list[Any]]:
    count = -(-len(items) // most)
    size = -(-len(items) // count)
    return (items[start : start + size] for start in range(0, len(items), size))


def _column(given: cases.Point, rated: PointResult, key: str) -> Column:
    def cells(rows: Sequence[Reading], derived: list[float | None]) -> list[Cell]:
        return [
            Cell(format_number(level), tone="derived")
            if key == "LAeq" and key not in row and level is not None
            else as_typed(row.get(key))
            for row, level in zip(rows, derived, strict=True)
        ]

    readings = cells(given.readings, rated["derived_LAeq"])
    return Column(readings, cells(given.background, rated["derived_background_LAeq"]), rated["quantities"].get(key))


def _groups(case: Case, columns: list[Column], labels: Mapping[str, str], points: Sequence[Point]) -> list[list[Row]]:
    lengths_differ = len(_lengths(points)) > 1

    def measured(label: str, name: str) -> list[Row]:
        series = [getattr(column, name) for column in columns]
        return [
            Row(
                f"{label} {index + 1}{_length(points, name, index) if lengths_differ else ''}",
                [cells[index] if index < len(cells) else Cell(ABSENT) for cells in series],
            )
            for index in range(max(map(len, series)))
        ]

    mean, background_mean, *rest = _computed(case, columns, labels)
    background = measured("Фон, замер", "background")
    return [
        [Row(labels["readings"], []), *measured("Замер", "readings"), *mean],
        background + background_mean if len(background) > 1 else background,
        *rest,
    ]


def _computed(case: Case, columns: list[Column], labels: Mapping[str, str]) -> list[list[Row]]:
    items = [(column.rated, precision.decimals(case, column.rated)) for column in columns]
    unused = ["largest_rating"] if case.options.maximum_rule == "mean" else []
    return [
        [
            Row(labels[name], [_result(name, item, decimals) for item, decimals in items], strong=name == "rating")
            for name in names
            if name in labels and name not in unused and any(figure(item, name) is not None for item, _places in items)
        ]
        for names in COMPUTED
    ]


def _result(name: Figure, item: Quantity | None, decimals: int) -> Cell:
    value = figure(item, name)
    if name == "limit" or item is None:
        return Cell(format_given(value))
    text = format_number(value, max(decimals, 2) if name == "u_a" else decimals, signed=name in CORRECTIONS)
    return Cell(f"{text}*" if name == "rating" and item["total_noise"] else text, tone=tone(item, name))
