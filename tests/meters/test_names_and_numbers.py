"""Names that only sound like a role, and numbers that tell points and limits apart. ¶ ends a line.

The energy mean of 50.2 and 60.2 dB is 57.6 dB, and that of 40.2 and 50.2 dB is 47.6 dB.
"""

import pytest

from measurements.meters import AmbiguousError, analysis, read
from tests.meters.samples import text

RUN = "1;50,2¶2;50,6¶3;49,9¶"


def groups(lines):
    log = read(text(lines))
    return [(group.role[0], round(analysis.mean_levels(log.part(group))["LAeq"], 1)) for group in log.groups]


@pytest.mark.parametrize(
    "name",
    [
        "Расчётная точка у школы",
        "В пределах площадки",
        "На пороге",
        "Запасный выход",
        "Коррекционная школа",
        "Заводская проходная",
        "Температурная камера",
        "Temple Road",
        "Wind turbine",
    ],
)
def test_a_name_that_begins_like_a_role_is_a_reading(name):
    assert groups(f"Место;Lэкв¶Двор;50,2¶{name};52,3¶Фасад;54,1") == [("r", 50.2), ("r", 52.3), ("r", 54.1)]


@pytest.mark.parametrize(
    ("lines", "want"),
    [
        ("Место;Lэкв¶Двор;50,2¶Фасад;60,2¶Среднее;57,6¶Крыша;54,1¶ПДУ;55", [("r", 50.2), ("r", 60.2), ("r", 54.1)]),
        ("Место;Lэкв¶Двор;50,2¶Фасад;60,2¶Влажность, %;54,1", [("r", 50.2), ("r", 60.2)]),
        ("№;Lэкв;Прим.¶1;50,2;¶2;71,0;проезд трамвая исключён¶3;60,2;", [("r", 57.6)]),
        ("№;Lэкв;Прим.¶1;50,2;¶2;57,0;замер исключён¶3;60,2;", [("r", 57.6)]),
        # 57.6 dB less 47.6 dB is 57.1 dB.
        (
            "Что;LAeq¶Ambient 1;50,2¶Ambient 2;60,2¶Residual 1;40,2¶Residual 2;50,2¶Specific;57,1",
            [("r", 57.6), ("b", 47.6)],
        ),
        ("Что;Lэкв¶Насос под нагрузкой;57,6¶Насос выведен из работы;41,0", [("r", 57.6), ("b", 41.0)]),
        ("Что;Lэкв¶До начала работ;41,0¶Во время работ;57,6", [("b", 41.0), ("r", 57.6)]),
        ("№;Lэкв¶1;50,2¶1;60,2¶2;40,2¶2;50,2", [("r", 57.6), ("r", 47.6)]),
        ("№;Lэкв¶1;50,2¶;60,2¶2;40,2¶;50,2", [("r", 57.6), ("r", 47.6)]),
        ("№;Lэкв¶1.1;50,2¶1.2;60,2¶2.1;40,2¶2.2;50,2", [("r", 57.6), ("r", 47.6)]),
        ("Код;Lэкв¶А;50,2¶А;60,2¶Б;40,2¶Б;50,2", [("r", 57.6), ("r", 47.6)]),
        ("Сторона;Lэкв¶Северная;50,2¶;60,2¶Южная;40,2¶;50,2", [("r", 57.6), ("r", 47.6)]),
        ("Кухня;;;Спальня;¶№;Lэкв;;№;Lэкв¶1;50,2;;1;40,2¶2;60,2;;2;50,2", [("r", 57.6), ("r", 47.6)]),
        ("Период;Lэкв¶7:00-23:00;50,2¶7:00-23:00;60,2¶23:00-7:00;40,2¶23:00-7:00;50,2", [("r", 57.6), ("r", 47.6)]),
        ("Помещение;Lэкв;Lмакс¶Кухня;41;50¶Зал;35;45¶Спальня;30;40", [("r", 41), ("r", 35), ("r", 30)]),
        ("№;Lэкв¶1;50,2¶2;60,2¶3;57,6¶4;55", [("r", 57.1)]),
    ],
)
def test_read_without_a_question(lines, want):
    assert groups(lines) == want


def test_a_last_repeat_that_equals_the_mean_of_the_others_is_kept():
    assert len(read(text("Что;Lэкв¶Стройка;66,2¶Стройка;65,6¶Стройка;66,5¶Стройка;66,1"))) == 4


@pytest.mark.parametrize(
    ("lines", "keys", "why"),
    [
        ("Site;LAeq¶Farm;50,2¶Target store;57,3¶Mill;52,0", ["row:3"], "conflict"),
        ("Станок;Lэкв¶Калибровочный стан;88,2¶Пресс;91,4¶Печь;89,3", ["row:2"], "conflict"),
        ("Fan;LAeq¶Min;38,2¶Medium;42,3¶High;47,3", ["row:2"], "conflict"),
        ("Source;LAeq¶Compressor;78,2¶Fan;76,3¶Generator;93,8", ["row:4"], "calibrator"),
        ("№;Lэкв;Прим.¶1;48,2;помехи исключены¶2;47,6;¶3;48,9;", ["row:2"], "conflict"),
        (f"№;Lэкв¶{RUN}4;55", ["row:5"], "round"),
        ("№;Lэкв;Lмакс¶1;48,1;55,2¶2;47,3;56,4¶3;45;60", ["row:4"], "round"),
        ("Гц;1;2;3¶125;55,3;54,8;57¶250;50,1;50,6;49¶500;46,2;45,1;44¶1000;42,7;41,9;40", ["column:4"], "round"),
        ("Что;Lэкв¶И1;51,1¶И2;50,3¶Ф1;45,9¶Ф2;45,2", ["row:4", "row:5"], "quiet"),
        ("№;Lэкв;Lэкв − фон¶1;48,1;47,2¶2;47,3;46,3", ["column:3"], "conflict"),
    ],
)
def test_asked(lines, keys, why):
    with pytest.raises(AmbiguousError) as question:
        read(text(lines))
    assert [(line.key, line.why) for line in question.value.lines] == [(key, why) for key in keys]
