"""A seeded generator of tables as engineers keep them by hand, with their right answers.

    python -m tests.meters.hand_kept [COUNT] [FIRST_SEED]

prints how many are read rightly, how many raise a question, and the seeds of any that are silently wrong. A table is
*clear* if its words tell a person each row's role. The others hold a label that says nothing, such as a code.
"""

import math
import random
import sys
from collections import Counter
from dataclasses import dataclass

from measurements.meters import AmbiguousError, MeterError, analysis, read
from tests.meters.samples import workbook


def words(text):
    return text.split("|")


LEQ = words("Lэкв, дБА|LAэкв|LAeq, dB|Эквивалентный уровень звука, дБА|L экв., дБА|Leq A|Экв. уровень, дБА")
LMAX = words("Lмакс, дБА|LAмакс|LAmax, dB|Максимальный уровень звука, дБА")
REPEATS = words("{}|{}.|Замер {}|Изм. {}|Измерение №{}|{}-й замер|Отсчёт {}|Run {}|Дубль {}")
POINTS = [
    *([form.format(n) for n in (1, 2, 3)] for form in words("Точка {}|Т{}|т. {}|КТ-{}|Point {}|Пост {}|Кабинет 10{}")),
    words("Кухня|Спальня|Гостиная"),
    words("У фасада, 2 м|На границе участка|Детская площадка"),
    words("Архив|Буфет|Бухгалтерия"),
    words("День|Ночь"),
    words("Дневное время (7:00–23:00)|Ночное время (23:00–7:00)"),
]
# For each role: labels that say it, and labels that do not.
LABELS = {
    "background": (
        words(
            "Фон|Фоновый шум|Уровень фона|Источник выключен|При отключённом оборудовании|Без источника|Background"
            "|Остаточный шум|Вентиляция не работает|Plant off|Оборудование остановлено|Собственный шум помещения"
            "|Шум в комнате, когда насос молчит"
        ),
        words("Режим Б|Вариант 0|После 22 ч"),
    ),
    "limit": (
        words(
            "ПДУ|ПДУ (ночь)|Допустимый уровень|Норма по СанПиН 1.2.3685-21|Норматив|ДУ, день|Limit|Не более"
            "|Гигиенический норматив|Предельное значение|Максимально разрешённый"
        ),
        words("Табл. 5.35|Ориентир|По ТЗ|Контрольное значение"),
    ),
    "calibration": (
        words("Калибровка|Проверка по калибратору|Cal check|Контроль тракта|АК-1000|Опорный сигнал"),
        words("До начала|Служебная"),
    ),
    "uncertainty": (words("U (k=2)|Расширенная неопределённость|Погрешность|±|U95"), words("Интервал охвата|δ")),
    "total": (words("Среднее|Среднее значение|Итого|Lср|Average|Ср. энерг."), words("В протокол|Принято")),
}
TITLES = words("Результаты измерений шума|Протокол № 12-Ш|Объект: жилой дом, ул. Вымышленная, 1|Таблица 2")
LIMIT_CURVE = dict(zip(words("63|125|250|500|1000|2000|4000"), (67, 57, 49, 44, 40, 37, 35), strict=True))
A_CURVE = dict(zip(LIMIT_CURVE, (-26.2, -16.1, -8.6, -3.2, 0, 1.2, 1.0), strict=True))


@dataclass
class Sample:
    content: bytes
    rows: list
    quantity: str
    # The role and the level of each group.
    groups: list
    is_clear: bool


def mean(levels):
    return 10 * math.log10(sum(10 ** (level / 10) for level in levels) / len(levels))


class Writer:
    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.is_clear, self.groups = True, []
        self.is_spectrum = chance.random() < 0.3
        self.names = [chance.choice(LEQ), *[chance.choice(LMAX)] * self.maybe()]
        if self.is_spectrum:
            self.names = [f"{centre}{unit}" for unit in [chance.choice(["", " Гц"])] for centre in LIMIT_CURVE]
        self.repeat, self.count = chance.choice(REPEATS), chance.randint(3, 5)
        points = chance.choice(POINTS)[: chance.randint(2, 3)] if self.maybe(0.45) else [""]
        self.series = [(name, "reading", chance.uniform(42, 68)) for name in points]
        if self.maybe(0.45):
            quiet = min(level for _name, _role, level in self.series) - chance.uniform(7, 16)
            self.series.append((self.label("background"), "background", quiet))

    def maybe(self, share=0.5):
        return self.chance.random() < share

    def label(self, role):
        is_clear = self.maybe(0.88)
        self.is_clear &= is_clear
        return self.chance.choice(LABELS[role][not is_clear])

    def levels(self, level):
        """One reading. The level that is checked, LAeq or 1 kHz, is at `self.at`."""
        offsets = [value - 40 for value in LIMIT_CURVE.values()] if self.is_spectrum else [0, 8][: len(self.names)]
        return [round(level + offset * 0.7 + self.chance.uniform(-1.2, 1.2), 1) for offset in offsets]

    @property
    def at(self):
        return 4 if self.is_spectrum else 0

    def readings(self, role, level, count):
        found = [self.levels(level) for _repeat in range(count)]
        self.groups.append((role, mean([levels[self.at] for levels in found])))
        return found

    def other(self, role, readings=()):
        """The label and the figures of something that is no reading."""
        if role == "limit":
            limit = self.chance.choice([40, 45, 55])
            figures = list(LIMIT_CURVE.values()) if self.is_spectrum else [limit, limit + 15][: len(self.names)]
        elif role == "total":
            figures = [round(mean(column), 1) for column in zip(*readings, strict=True)]
        else:
            low, high = (93.7, 94.2) if role == "calibration" else (0.9, 2.4)
            figures = [round(self.chance.uniform(low, high), 1) for _name in self.names]
        return self.label(role), figures

    def down(self):
        """A reading in each row. Groups are named by subheadings, or in a column: once, or on each row."""
        style = self.chance.choice(["heading", "once", "each"])
        has_names = style != "heading" and any(name for name, _role, _level in self.series)
        lead = [self.chance.choice(words("Место измерения|Точка|Условия|Наименование"))] * has_names
        rows = [[*lead, self.chance.choice(words("№|№ замера|Замер|N п/п")), *self.names]]

        def add(role, readings=()):
            label, figures = self.other(role, readings)
            rows.append(
                [
                    *([label, ""] if has_names and (role != "total" or self.maybe()) else [*[""] * has_names, label]),
                    *figures,
                ]
            )

        is_calibrated = not self.is_spectrum and self.maybe(0.2)
        has_totals, runs_on, number = self.maybe(0.3), self.maybe(0.3), 0
        if is_calibrated:
            add("calibration")
        for name, role, level in self.series:
            if style == "heading" and name:
                rows += [[]] * self.maybe(0.2) + [[name]]
            found = self.readings(role, level, self.count)
            number *= runs_on
            for index, levels in enumerate(found):
                number += 1
                rows.append(
                    [*[name if style == "each" or not index else ""] * has_names, self.repeat.format(number), *levels]
                )
            if has_totals:
                add("total", found)
        for role, is_there in (
            ("calibration", is_calibrated),
            ("uncertainty", self.maybe(0.25)),
            ("limit", self.maybe()),
        ):
            if is_there:
                add(role)
        return rows

    def across(self):
        """A row for each point, with its repeats side by side."""
        self.names, self.is_spectrum = [self.chance.choice(LEQ)], False
        roles = [role for role in ("total", "uncertainty", "limit") if self.maybe(0.4)]
        titles = [self.label(role) for role in roles]
        repeats = [self.repeat.format(number + 1) for number in range(self.count)]
        rows = self.chance.choice(
            [
                [["Место", *self.names, *[""] * (self.count - 1), *titles], ["", *repeats]],
                [["Место", *(f"{self.names[0]} ({repeat})" for repeat in repeats), *titles]],
                [self.names, ["Место", *repeats, *titles]],
            ]
        )
        is_clear = self.is_clear
        for name, role, level in self.series:
            found = self.readings(role, level, self.count)
            rows.append(
                [name or "У окна", *(levels[0] for levels in found), *(self.other(r, found)[1][0] for r in roles)]
            )
        self.is_clear = is_clear
        return rows

    def turned(self):
        """Bands or quantities down the page, and a column for each reading."""
        columns = []
        for name, role, level in self.series:
            found = self.readings(role, level, 1 if name else self.chance.choice([1, self.count]))
            single = name or self.chance.choice(words("Измерено, дБ|Результат|Замер|Факт"))
            columns += [(self.repeat.format(n + 1) if found[1:] else single, levels) for n, levels in enumerate(found)]
        if self.is_spectrum and len(columns) == 1 and self.maybe():
            weighted = [round(level + shift, 1) for level, shift in zip(columns[0][1], A_CURVE.values(), strict=True)]
            columns.append((self.chance.choice(words("Lp+ΔA|дБА|По шкале А|Взвешенный")), weighted))
        columns += [self.other(role) for role in ("uncertainty", "limit") if self.maybe(0.45)]
        corner = (
            self.chance.choice(words("Частота, Гц|Октавная полоса, Гц|f, Гц")) if self.is_spectrum else "Показатель"
        )
        return [
            list(row)
            for row in zip([corner, *self.names], *([title, *figures] for title, figures in columns), strict=True)
        ]


def sample(seed, workbooks=0.0):
    """`workbooks` is the share saved as XLSX, with a hidden or struck row; they take ten times as long to read."""
    writer = Writer(seed)
    chance = writer.chance
    rows = chance.choice([writer.down, writer.down, writer.across, writer.turned])()
    if writer.maybe(0.2):
        row = chance.choice([row for row in rows if any(isinstance(value, float) for value in row)])
        at = next(index for index, value in enumerate(row) if isinstance(value, float))
        row[at] = f"{row[at]}{chance.choice(['*', '**', ' дБ', ' (окно открыто)'])}" if row[at] > 10 else row[at]
        rows += [[], ["* микрофон у окна"]]
    rows = [[title] for title in chance.sample(TITLES, chance.randint(0, 2))] + rows
    rows += [[], ["Измерения провёл: инженер (образец)"]] * writer.maybe(0.2)
    with_figures = [index for index, row in enumerate(rows) if any(isinstance(value, float) for value in row)]
    if writer.maybe(workbooks) and with_figures:
        at = with_figures[-1] + 1
        rows.insert(at, [value + 9 if isinstance(value, float) else "" for value in rows[at - 1]])
        content = workbook(rows, **{chance.choice(["hidden", "struck"]): [at]})
    else:
        separator, mark = chance.choice([(";", ","), (";", ","), ("\t", ","), ("\t", "."), (";", ".")])
        width = max(map(len, rows))
        lines = [[typed(value, mark) for value in row] + [""] * (width - len(row)) for row in rows]
        text = "".join(separator.join(line) + "\r\n" for line in lines)
        content = text.encode(
            chance.choice(["utf-8", "utf-8-sig", "utf-16", *["cp1251"] * ("Δ" not in text and "δ" not in text)])
        )
    return Sample(content, rows, "1000" if writer.is_spectrum else "LAeq", writer.groups, writer.is_clear)


def typed(value, mark):
    return str(value).replace(".", mark) if isinstance(value, float) else str(value)


def outcome(table):
    """ "right", "asked", "refused" or "wrong"."""
    try:
        log = read(table.content)
    except AmbiguousError:
        return "asked"
    except MeterError:
        return "refused"
    found = sorted((group.role, analysis.mean_levels(log.part(group)).get(table.quantity, 0)) for group in log.groups)
    is_right = len(found) == len(table.groups) and all(
        role == wanted and abs(level - right) < 0.05
        for (role, level), (wanted, right) in zip(found, sorted(table.groups), strict=True)
    )
    return "right" if is_right else "wrong"


def main(count=1000, first=0):
    counts = {True: Counter(), False: Counter()}
    for seed in range(first, first + count):
        table = sample(seed, workbooks=0.02)
        counts[table.is_clear][result := outcome(table)] += 1
        if result in {"wrong", "refused"}:
            print(f"seed {seed}: {result}")
    for is_clear, found in counts.items():
        print("clear" if is_clear else "unclear", dict(found), f"{found['right'] / max(found.total(), 1):.1%} right")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
