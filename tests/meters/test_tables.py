"""The general table reader. In these texts ¶ ends a line."""

from datetime import datetime, time

import pytest

from measurements.meters import AmbiguousError, MeterError, cell_rows, preview, read
from measurements.meters.analysis import mean_levels
from measurements.meters.cells import clean
from measurements.meters.layout import columns_named
from noiselab.commands.read import report
from tests.meters.samples import FILES, MEAN, WEIGHTED, codes, ods, text, xls, xlsx

NAMES = {
    "LAeq": "LAeq|Leq A|Leq(A)|LeqA|L_Aeq|Lэкв|LAэкв, дБА|LАэкв|L экв., дБА|Lэкв.А|LА экв|LАеq|LAeq,1s|LAeq,T [dB]"
    "|LpAeq|Эквивалентный уровень звука"
    "|Экв. уровень, дБА|Equivalent sound level|LEQ dB -A|LAeq (dB(A))|Main LAeq|LA_eq_dB"
    "|Уровни звука и эквивалентные уровни звука, дБА|LAeq 15min|LAeq, 1 с|ＬＡｅｑ|LAeq1s|Lэкв(дБА)|LAeq_1min|Laeq dBA",
    "LAmax": "Lмакс|LAmax|Lmax|Максимальный уровень звука, дБА|LАмах|L макс. дБА|Max dBA",
    "LASmax": "LASmax|LAmax slow|LAmax,S|LAmaxS|Lмакс (медленно)|LAS max|LpASmax|LAS(max)",
    "LAFmax": "LAFmax|LAFMax|Lmax Fast|LAF макс|LAmax (F)",
    "LAImax": "LAImax|LAIмакс|Lмакс импульс",
    "LAF": "LAF|LAF (SPL)|LpA fast",
    "LA": "LA|Уровень звука, дБА|dBA|Lp dB(A)|Sound level",
    "LCeq": "LCeq|LСэкв|Leq dBC|Leq C",
    "LZeq": "LZeq|Leq Lin|Lэкв, дБ Лин",
    "31.5": "31,5 Гц|31.5Hz|LZeq 31.5Hz|32 Hz|Lэкв 31,5 Гц, дБ|LZeq_31_5Hz",
    "1000": "1 kHz|1 кГц|1k|1000|1 000 Гц|LZeq_1000|L1000|1/3 LZeq 1000|Leq 1kHz|1000Hz [dB]|LZeq1000|LZFeq 1kHz",
    "1250": "1.25 kHz|1,25к|1k25|1258.9 Hz",
    "A:1000": "LAeq 1 kHz|1000 Гц, дБА|1/3 LAeq 1000",
    "ignore": "LA90|L10|L50|LAF10,0|LAE|LCpeak|LAIeq|LCeq - LAeq|LAeq фон|ПДУ, дБА|Температура макс|LZFmax 1 kHz"
    "|LCFmax|LAmax Time|Wind max"
    "|Battery level|Уровень заряда|Level|LA 90, dBA|Peak dBA|SEL dBA|Уровень звуковой мощности, дБА",
}


@pytest.mark.parametrize("meaning", NAMES)
def test_names(meaning):

    found = {name: columns_named([clean(name)])[0].meaning for name in NAMES[meaning].split("|")}
    assert {name: other for name, other in found.items() if other != meaning} == {}


@pytest.mark.parametrize(
    "lines",
    [
        "Time,LAeq¶10:00:00,50.0¶10:00:01,60.0",
        'Time,LAeq¶10:00:00,"50,0"¶10:00:01,"60,0"',
        "Time|LAeq¶10:00:00|50,0¶10:00:01|60,0",
        "Time\tLAeq¶10:00:00\t50,0 дБА¶10:00:01\t60 dB(A)",
        "Time LAeq¶10:00:00 50,0¶10:00:01 60,0",
        "Время LAэкв, дБА¶02.03.2026 10:00:00 50,0¶02.03.2026 10:00:01 60,0",
        "Date and time        Leq A¶02.03.2026 10:00:00   50.0¶02.03.2026 10:00:01   60.0",
        "sep=;¶Time;LAeq¶10:00:00;50¶10:00:01;60",
        "LAeq¶50,0¶60,0",
        "LAэкв, дБА¶50,0¶60,0",
        "Замеры¶Эквивалентный уровень звука, дБА¶50,0¶60,0",
        "No,LAeq¶1,50¶2,60",
        "LAeq,LAFmax¶50,55¶60,65",
        "Протокол 5, LAeq;;¶Прибор;1234¶¶ Время ; Lэкв ¶¶ 10:00:00 ; 50,0 ¶;¶10:00:01;60,0¶Итого;57,4",
        "Time;LAeq¶hh:mm:ss;dB¶10:00:00;50¶10:00:01;60",
        "Время;Уровень звука, дБА;¶;экв.;макс.¶1;2;3¶10:00:00;50;55¶10:00:01;60;65",
        "№;Точка;Lэкв¶1;Минская ул.;50¶2;Средняя школа;60¶;Среднее;55¶;ПДУ;70",
        "№;Lэкв;Оценка¶1;50;норма¶2;60;превышение",
        "Точка;Lэкв¶День;¶1;50¶Ночь;¶2;60¶Среднее значение;55",
        "Time;LAeq¶10:00:00;n/a¶10:00:01;50¶10:00:02;60",
        'Time;LAeq;Note¶10:00:00;50;"two¶lines"¶10:00:01;60;',
        'Time;Note;LAeq¶10:00:00;"6 inch;50¶10:00:01;pipe;60',
        "Time;LAeq;LAeq фон¶10:00:00;50;30¶10:00:01;60;30",
        "Показатель;1;2¶LAeq;50;60¶LAFmax;55;65",
        "Time, s;LAeq¶0;50¶1;60",
        "N;Lэкв¶1;50¶2;60¶;57,4",
        "N;Lэкв¶1;50¶2;60¶Энергетическое среднее;57,4¶Total (2 rows);110¶Lэкв общий;57,4",
        "Time;LAeq;1000¶10:00;50;40¶10:01;60;50",
        "Частота;Lэкв;Lэкв;Lмакс¶500 Гц;1;1;9¶1 кГц;1;1;9¶дБА;50;60;70",
        ";LAeq¶02.03.2026 10:00:00;50¶02.03.2026 10:00:01;60",
        "Дата;LAeq¶02.03.2026;50¶05.03.2026;60",
    ],
)
def test_layouts(lines):
    log = read(text(lines))
    assert len(log) == 2
    assert mean_levels(log)["LAeq"] == pytest.approx(MEAN, abs=0.001)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866", "koi8-r"]
)
def test_encodings(encoding):
    result = report(read((FILES / "table-ru.csv").read_text("utf-8").encode(encoding)))
    assert result["levels"] == pytest.approx({"LAeq": MEAN, "LASmax": 61.5, "31.5": 45.5, "1000": MEAN - 10}, abs=0.001)
    assert (result["start"], result["warnings"]) == ("2026-03-25T10:00:00", [])


@pytest.mark.parametrize("workbook", [ods, xls, lambda rows: xlsx(Notes=[["Made up", 1]], Data=rows)])
def test_workbooks(workbook):
    content = workbook([["Замеры"], ["Время", "Lэкв"], ["10:00:00", 50], ["10:00:01", "60,0"]])
    assert mean_levels(read(content)) == pytest.approx({"LAeq": MEAN}, abs=0.001)
    assert cell_rows(content, sheet="Data")[:3] == [["Замеры", ""], ["Время", "Lэкв"], ["10:00:00", "50"]]


@pytest.mark.parametrize(
    "rows",
    [
        [["Time", "LAeq"], [datetime(2026, 3, 2, 23, 59, 59), 50], [datetime(2026, 3, 3), 60]],
        [["Date", "Time", "LAeq"], [datetime(2026, 3, 2), time(23, 59, 59), 50], ["", time(0), 60]],
        [[], ["", "Time", "LAeq"], ["", 46083 + 86399 / 86400, 50], ["", 46084, 60]],
    ],
)
def test_workbook_times(rows):
    result = report(read(xlsx(Data=rows)))
    assert (result["start"], result["end"]) == ("2026-03-02T23:59:59", "2026-03-03T00:00:01")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("02.03.2026 23:59:59", "03.03.2026 00:00:00"),
        ("2.3.26 23:59:59", "3.3.26 0:00:00"),
        ("02.03.2026 23:59:59", "02.03.2026 24:00:00"),
        ("02/03/2026 23:59:59", "03/03/2026 00:00:00"),
        ("3/2/2026 11:59:59 PM", "3/3/2026 12:00:00 AM"),
        ("2026-03-02T23:59:59+03:00", "2026-03-02T21:00:00Z"),
        ("2026/03/02 23:59:59,000", "2026/03/03 00:00:00,000"),
        ("2 марта 2026 г. 23:59:59", "Mar 3, 2026 00:00:00"),
        ("23:59:59 02.03.2026", "00:00:00 03.03.2026"),
        ("1772495999", "1772496000"),
    ],
)
def test_stamps(first, second):
    result = report(read(text(f"Time;LAeq¶{first};50¶{second};60")))
    assert (result["start"], result["duration_s"]) == ("2026-03-02T23:59:59", 2)


def test_a_date_that_stays_while_the_clock_passes_midnight_and_a_serial_number():
    log = read(text("Шумомер, зав. № 0123¶Дата;Время;Lэкв¶02.03.2026;23:59:59;50¶02.03.2026;00:00:00;60"))
    assert (report(log)["end"], log.serial_number, log.warnings) == ("2026-03-03T00:00:01", "0123", [])


def test_a_clock_alone_passes_midnight():
    content = text("Время;Lэкв¶23:58;50¶23:59;60¶00:00;50¶00:01;60")
    result = report(read(content))
    assert (result["start"], result["end"], result["duration_s"], result["warnings"]) == (
        "23:58:00",
        "00:02:00",
        240,
        [],
    )
    assert report(read(content, mapping={"date": "2026-03-02"}))["end"] == "2026-03-03T00:02:00"
    assert report(read(text("Замер 02.03.2026¶") + content))["end"] == "2026-03-03T00:02:00"


@pytest.mark.parametrize(
    "lines",
    [
        "Длительность, с;Lэкв¶90;50¶10;60",
        "Duration (min);LAeq¶1,5;50¶0:10;60",
        "Time;Duration;LAeq¶10:00:00;00:01:30;50¶10:01:30;10 s;60",
        "Time;Duration;LAeq¶10:00:00;90;50¶10:01:30;10;60",
        "Начало;Окончание;Lэкв¶23:59:00;00:00:30;50¶00:00:30;00:00:40;60",
        "Дата;Время начала;Время окончания;Lэкв¶2.03.26;23:59:00;00:00:30;50¶3.03.26;00:00:30;00:00:40;60",
        "Интервал;Lэкв¶10:00:00–10:01:30;50¶10:01:30 - 10:01:40;60",
        "Время;Lэкв¶10:00:00-10:01:30;50¶10:01:30-10:01:40;60",
        "Время измерения, с;Lэкв¶90;50¶10;60",
        "Время измерения;Lэкв¶00:01:30;50¶00:00:10;60",
        "Start Time,Measurement Time,LAeq¶10:00:00,00d 00:01:30.0,50¶10:01:30,00d 00:00:10.0,60",
    ],
)
def test_rows_weigh_by_duration(lines):
    result = report(read(text(lines)))
    assert (result["duration_s"], result["warnings"]) == (100, [])
    assert result["levels"]["LAeq"] == pytest.approx(WEIGHTED, abs=0.001)


@pytest.mark.parametrize(
    "lines",
    [
        "Точка;500;1000¶1;45;40¶2;45;50",
        "Точка;Уровни звукового давления, дБ, в октавных полосах, Гц;;Уровень звука, дБА¶"
        ";500;1000;¶1;45;40;50¶2;45;50;60",
        "Time;LZeq;;LZFmax;¶;500;1000;500;1000¶10:00;45;40;70;70¶10:01;45;50;70;70",
        "Time;L10;L50;L500;L1000¶10:00;70;60;45;40¶10:01;70;60;45;50",
        "Точка;500;1000¶1;45;40¶Точка;500;1000¶2;45;50",
        "Спектр¶¶Частота, Гц;Замер 1;Замер 2¶500;45;45¶1000;40;50",
        "№;Полоса;1;2¶1;500 Гц;45;45¶2;1 кГц;40;50",
        "Frequency;LZeq;LZFmax;L90;LAeq¶500;45;70;30;41,8¶1000;47,4036;70;30;47",
        "Hz;500;1000¶Lmax;70;70¶Leq;45;47,4036¶L90;30;30",
        "Point 2;Point 1;Frequency¶45;45;500¶50;40;1000",
        "Hz;Leq¶500;45¶1.000;47,4036",
        'No,500,"1,000"¶1,45,40¶2,45,50',
        "No;500;1000¶249;45;40¶250;45;50",
        "Frequency;Level, dB¶500;45¶1000;47,4036",
        "Частота, Гц;Lэкв, дБ;Фон, дБ;ПДУ¶500;45;20;60¶1000;47,4036;20;60",
        "Частота;Замер 1;Замер 2;Фон;Среднее¶500;45;45;20;45¶1000;40;50;20;45",
        "Time;Frequency;Leq¶10:00;500;45¶10:00;1000;40¶10:01;500;45¶10:01;1000;50",
    ],
)
def test_bands_across_or_down(lines):
    levels = mean_levels(read(text(lines)))
    bands = {name: level for name, level in levels.items() if name[0] != "L"}
    assert bands == pytest.approx({"500": 45, "1000": MEAN - 10}, abs=0.001)


@pytest.mark.parametrize(
    "lines", ["Frequency;LAeq¶500;45¶1000;40", "Hz;Level, dBA¶500;45¶1000;40", "N;500 Hz, dBA;1 kHz, dBA¶1;45;40"]
)
def test_weighted_bands_stay_apart(lines):
    log = read(text(lines))
    assert mean_levels(log) == {"A:500": 45, "A:1000": 40}
    assert "weighted_bands" in codes(log)


@pytest.mark.parametrize(
    ("rows", "code", "where"),
    [
        ("00;50¶01;60¶02;50¶30;60", "gap", [[5, 5]]),
        ("00;50¶01;60¶01;60¶02;50¶03;60", "repeated_time", [[4, 4]]),
        ("00;50¶02;50¶01;60¶03;60", "unsorted_time", [[4, 4]]),
        ("00;50¶01;-.-¶02;-99,9¶03;¶04;60", "no_value", [[3, 5]]),
        ("00;50¶01;0,0¶02;0,0¶03;60", "zero_run", [[3, 4]]),
        ("00;50¶01;60¶xx;90", "unreadable_time", [[4, 4]]),
        ("00;50¶01;60¶02;50¶03;60¶04;9;5", "ragged_row", [[6, 6]]),
    ],
)
def test_warnings_name_their_rows(rows, code, where):
    log = read(text("Time;LAeq¶10:00:" + rows.replace("¶", "¶10:00:")))
    assert codes(log) == {code: where}
    assert str(where[0][0]) in log.warnings[0].message
    assert mean_levels(log)["LAeq"] == pytest.approx(MEAN, abs=0.001)


def test_flags_are_read_by_value():
    log = read(text("LAeq;Перегрузка;Исключить¶50;0.0e+00;нет¶60;да;０¶90;;1"))
    assert codes(log) == {"overload": [[3, 3]], "excluded": [[4, 4]]}


def test_a_totals_row_is_a_stated_summary():
    log = read(text("Time;LAeq¶10:00:00;50¶10:00:01;60¶Total;55"))
    assert (log.stated, codes(log)) == ({"LAeq": 55}, {"totals_row": [[4, 4]], "summary_mismatch": [[4, 4]]})


def test_a_last_row_cut_short_is_left_out():
    assert codes(read(b"LAeq;LAFmax\n50;55\n60;65\n6")) == {"ragged_row": [[4, 4]]}


def test_a_maximum_of_unknown_time_weighting_is_not_called_slow():
    content = text("Lэкв;Lмакс¶50;55")
    assert mean_levels(read(content)) == {"LAeq": 50, "LAmax": 55}
    assert "time_weighting_unknown" in codes(read(content))
    assert mean_levels(read(content, mapping={"columns": {"Lмакс": "LASmax"}})) == {"LAeq": 50, "LASmax": 55}


@pytest.mark.parametrize(
    ("content", "answer", "level"),
    [
        (text("Когда;Канал 1¶10:00;50¶10:01;60"), {"columns": {"Канал 1": "LAeq"}}, MEAN),
        (text("Weighting;C¶¶Leq;N¶50;1¶60;2"), {"columns": {"Leq": "LAeq"}}, MEAN),
        (text("10:00;50¶10:01;60"), {"columns": {"#2": "LAeq"}}, MEAN),
        (text("LAeq 1;LAeq 2¶70;50¶70;60"), {"columns": {"#2": "LAeq"}}, MEAN),
        (text("Duration;LAeq¶90;50¶10;60"), {"columns": {"Duration": "duration_min"}}, WEIGHTED),
        (text("Time;LAeq¶02/03/2026 10:00;50¶02/03/2026 10:01;60"), {"date_order": "mdy"}, MEAN),
        (text("Time;LAeq¶10:00:30;50¶10:01:00;50¶10:01:30;50¶10:01:40;60"), {"stamps": "end"}, WEIGHTED),
        (text("A-weighted spectrum¶¶LAeq;500;1000¶50;1;2¶60;1;2"), {"band_weighting": "A"}, MEAN),
        (text("LAeq;LAFmax¶50;70¶60;70¶¶LAFmax;LAeq¶90;80"), {"first_row": 2}, MEAN),
        (xlsx(One=[["LAeq"], [70]], Two=[["LAeq"], [50], [60]]), {"sheet": "Two"}, MEAN),
    ],
    ids=lambda value: str(value) if isinstance(value, dict) else "",
)
def test_what_is_ambiguous_is_asked(content, answer, level):
    with pytest.raises(AmbiguousError) as asked:
        read(content)
    assert [asked.value.question] == list(answer)
    assert asked.value.preview.rows
    assert mean_levels(read(content, mapping=answer))["LAeq"] == pytest.approx(level, abs=0.001)


def test_the_signature_follows_the_headers_only():
    first, second, other = (preview(text(lines)) for lines in ("T;Ch¶10:00;5", "Title¶¶t,CH¶11:00,6", "T;Ch2¶10:00;5"))
    assert first.signature == second.signature != other.signature
    assert (first.headers, first.meanings, first.rows) == (["T", "Ch"], ["time", "ignore"], [["10:00", "5"]])


def test_decimal_commas_between_commas_are_refused():
    with pytest.raises(MeterError, match="Row 2 "):
        read(text("Time,LAeq,LAFmax¶10:00:00,50,1,55,2¶10:00:01,60,3,65,4"))


@pytest.mark.parametrize(
    "mapping",
    [
        {"columns": {"#1": "loud"}},
        {"columns": {"#9": "LAeq"}},
        {"stamp": "end"},
        {"encoding": "hex"},
        {"interval_s": -1},
        [],
    ],
)
def test_a_wrong_mapping_is_refused(mapping):
    with pytest.raises(MeterError):
        read(text("LAeq¶50"), mapping=mapping)


def test_cell_rows_keep_text_and_row_numbers():
    content = text('Название;ИНН¶¶"ООО ""Тест""; филиал";0012345678¶ИП Иванов', "cp1251")
    assert cell_rows(content) == [
        ["Название", "ИНН"],
        ["", ""],
        ['ООО "Тест"; филиал', "0012345678"],
        ["ИП Иванов", ""],
    ]
    assert cell_rows(text("Name¶Plant 1¶Plant 2")) == [["Name"], ["Plant 1"], ["Plant 2"]]
    assert cell_rows(text('Name,Address¶One,"Town; street"¶Two,Village'))[2] == ["Two", "Village"]


def test_a_long_table_is_read_in_blocks(monkeypatch):
    monkeypatch.setattr("measurements.meters.sheet.BLOCK_BYTES", 1001)
    rows = [f"{n // 3600:02}:{n // 60 % 60:02}:{n % 60:02};{50 + n % 2 * 10},0" for n in range(2000)]
    rows[1500:1502] = ["00:25:00;нет", "00:25:01;-"]
    shares = []
    log = read(text("¶".join(["Время;Lэкв", *rows]), "utf-16"), progress=shares.append)
    assert (len(log), codes(log)) == (1998, {"no_value": [[1502, 1503]]})
    assert mean_levels(log)["LAeq"] == pytest.approx(MEAN, abs=0.001)
    assert len(shares) > 10 and shares == sorted(shares) and shares[-1] == 1
