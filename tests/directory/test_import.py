import io
from datetime import date

import pytest
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from labs.errors import Refused
from labs.models import Client
from measurements.directory.spreadsheets import IMPORTERS
from measurements.meters import cell_rows
from measurements.models import Instrument, LimitSet
from tests.cast import http_as
from tests.directory.records import make_instrument

INSTRUMENTS = """Перечень средств измерений

№ п/п;Наименование СИ;Тип;Изготовитель;Зав. №;Класс точности;Погрешность;№ свидетельства о поверке;Дата поверки;Годен до
1;2;3;4;5;6;7;8;9;10
1;Шумомер;П-2;Завод;007;1 класс;±0,7 дБ;С-1;02.03.2026;01.03.2027
2;Калибратор для шумомеров;К-1;Завод;008;1;0.25;С-2;2026-03-02;1 марта 2027 г.
3;Метеометр;М-1;Завод;009;—;±0,2 °C;;;
"""
CLIENTS = """Company,Tax ID,Address,Phone,E-mail
"=Ромашка, ООО",0200000000,"Уфа, ул. Первая, 1",+7 000,a@example.org
ООО «Лютик»,,Уфа,,
"""
LIMITS = """Назначение помещений;Время суток;Уровни, дБ;;;LAэкв, дБА;Допустимый максимальный уровень, дБА
;;31,5;63;1 кГц;;
Кабинеты;с 7 до 23 ч.;80;63;35,5;41;56
;23:00–07:00;70;-;25;31;46
"""
SAMPLES = {"instruments": INSTRUMENTS, "clients": CLIENTS, "limits": LIMITS}
SET = {"name": "Свои нормы", "document": "СТО 1"}


@pytest.fixture
def http(engineer):
    return http_as(engineer)


def preview(http, kind, content, **data):
    file = SimpleUploadedFile("list.csv", content.encode("cp1251", "replace") if isinstance(content, str) else content)
    return http.post(reverse("directory-import", args=[kind]), {"file": file, **data})


def confirm(http, shown, **data):
    return http.post(shown.request["PATH_INFO"], {"table": shown.context["table"], "confirm": "", **data})


def errors(response):
    return {row.number: " ".join(row.errors) for row in response.context["faulty"]}


def test_instruments(http):
    shown = preview(http, "instruments", INSTRUMENTS)
    assert (errors(shown), shown.context["ignored"], Instrument.objects.count()) == ({}, ["№ п/п"], 0)
    assert confirm(http, shown).url == reverse("instruments")
    fields = ("kind", "model", "serial", "accuracy_class", "error_db", "error_text")
    dates = ("verifications__valid_from", "verifications__valid_until")
    assert list(Instrument.objects.order_by("serial").values_list(*fields, *dates)) == [
        ("meter", "Шумомер П-2", "007", 1, 0.7, "", date(2026, 3, 2), date(2027, 3, 1)),
        ("calibrator", "Калибратор для шумомеров К-1", "008", 1, 0.25, "", date(2026, 3, 2), date(2027, 3, 1)),
        ("weather", "Метеометр М-1", "009", None, None, "±0,2 °C", None, None),
    ]


def test_the_figures_of_weather_instruments_and_filters(http):
    content = """Тип;Изготовитель;Зав. №;Класс;Погрешность;Полосы фильтров;Мин. скорость ветра;Погрешность ветра, ± м/с
Шумомер П-2;Завод;007;1;0,7;октавные и 1/3-октавные;;
Метеометр М-1;Завод;009;;;;0,1 м/с;±0,2
"""
    confirm(http, preview(http, "instruments", content))
    found = Instrument.objects.order_by("serial").values_list("filters", "wind_min_m_s", "wind_error_m_s")
    assert list(found) == [("third", None, None), ("", 0.1, 0.2)]


@pytest.mark.parametrize("heading", ["Погрешность (температура, влажность)", "Погрешность давления, ± мм рт. ст."])
def test_an_error_in_no_unit_of_ours_stays_text(http, heading):
    confirm(http, preview(http, "instruments", f"Тип;Изготовитель;Зав. №;{heading}\nМетеометр;Завод;009;±2\n"))
    assert list(Instrument.objects.values_list("error_text", "humidity_error_pct", "pressure_error_kpa")) == [
        ("±2", None, None)
    ]


def test_clients(http):
    confirm(http, preview(http, "clients", CLIENTS))
    assert list(Client.objects.order_by("id").values_list("name", "inn", "legal_address", "contacts")) == [
        ("=Ромашка, ООО", "0200000000", "Уфа, ул. Первая, 1", "+7 000, a@example.org"),
        ("ООО «Лютик»", "", "Уфа", ""),
    ]


def test_limits_under_a_two_line_header_with_merged_places(http):
    shown = preview(http, "limits", LIMITS, **SET)
    confirm(http, shown, **SET)
    assert "already on the list" in confirm(http, shown, **SET).text
    saved = LimitSet.objects.get(name="Свои нормы")
    assert saved.confirmed_at is None
    assert list(saved.rows.values_list("place", "period", "levels", "source")) == [
        ("Кабинеты", "day", {"31.5": 80, "63": 63, "1000": 35.5, "LAeq": 41, "LAmax": 56}, "СТО 1"),
        ("Кабинеты", "night", {"31.5": 70, "1000": 25, "LAeq": 31, "LAmax": 46}, "СТО 1"),
    ]


@pytest.mark.parametrize("encoding", ["cp1251", "cp866", "koi8-r", "utf-8-sig", "utf-16"])
def test_encodings(http, encoding):
    content = "Прибор;Изготовитель;Серийный;Класс;Погрешность\nШумомер П-1;Завод;001;1;0,7".encode(encoding)
    confirm(http, preview(http, "instruments", content))
    assert Instrument.objects.get().maker == "Завод"


def test_a_workbook_with_real_numbers_and_dates(http):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"default_date_format": "mm/dd/yy"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(2, 1, ["Kind", "Model", "Manufacturer", "S/N", "Certificate", "Valid from", "Expires"])
        sheet.write_row(3, 1, ["other", "Tape", "Works", 123456, 77, date(2026, 3, 2), date(2027, 3, 1)])
    confirm(http, preview(http, "instruments", output.getvalue()))
    saved = Instrument.objects.get()
    assert (saved.serial, saved.verifications.get().valid_from) == ("123456", date(2026, 3, 2))


@pytest.mark.parametrize("language", ["ru", "en"])
@pytest.mark.parametrize("kind", IMPORTERS)
def test_every_column_of_the_template_is_understood(kind, language):
    with translation.override(language):
        importer = IMPORTERS[kind]()
        (headings,) = cell_rows(importer.template())
        assert [importer.meaning(heading) for heading in headings] == list(importer.labels())


def test_errors_and_duplicates_are_named_by_row_and_stop_everything(http):
    make_instrument("008", model="Калибратор для шумомеров К-1")
    more = [
        "4;шумомер;п-2;Завод;007;1;0,7;;;",
        "5;Шумомер;П-3;Завод;010;1;0,7;С-3;02/03/2026;01.03.2027",
        "6;Нечто;Н-1;Завод;011;;;;;",
        "7;Шумомер;П-4;Завод;012;1;0,7;;;;лишнее",
    ]
    shown = preview(http, "instruments", INSTRUMENTS + "\n".join(more))
    assert errors(shown) == {
        6: "“Калибратор для шумомеров К-1 № 008” is already on the list.",
        8: "This repeats row 5.",
        9: "Valid from: Enter a date as day.month.year, such as 31.12.2026.",
        10: "Kind: Write one of: Sound level meter, Acoustic calibrator, Weather instrument, Other instrument.",
        11: "The value “лишнее” is in a column with no heading.",
    }
    assert "Nothing was imported" in confirm(http, shown).text
    assert Instrument.objects.count() == 1


def test_a_damaged_character_is_an_error_and_a_line_of_units_is_not(http):
    content = "Место;LAeq\n;дБА\nКабинеты;40\nХолл".encode() + b"\xeb;50"
    ((row, message),) = errors(preview(http, "limits", content, **SET)).items()
    assert (row, "unreadable" in message) == (4, True)


def test_confirming_twice_imports_once(http):
    shown = preview(http, "clients", CLIENTS)
    confirm(http, shown)
    assert set(errors(confirm(http, shown))) == {2, 3}
    assert Client.objects.count() == 2


def test_a_file_is_never_saved_unseen(http):
    assert len(preview(http, "clients", CLIENTS, confirm="").context["rows"]) == 2
    url = reverse("directory-import", args=["clients"])
    assert "Choose a file." in http.post(url, {"table": "made up", "confirm": ""}).text
    assert not Client.objects.exists()


@pytest.mark.parametrize(
    ("kind", "content", "cause"),
    [
        ("clients", "Наименование;ИНН\nА;1", "no column for: Legal address"),
        ("clients", "Наименование;Заказчик;Адрес\nА;Б;В", "both mean"),
        ("clients", "Наименование;Адрес\n", "no rows"),
        ("clients", "Наименование;Адрес\n" + "А;Б\n" * 501, "more than 500 rows"),
        ("clients", b"a" * (2 * 2**20 + 1), "larger than 2 MB"),
        ("clients", b"PK\x03\x04 cut", "damaged"),
        ("limits", "Место;63 Гц;80 Гц\nА;50;48", "octave bands only"),
    ],
    ids=lambda value: str(value[:20]),
)
def test_a_refused_file_names_the_cause(http, kind, content, cause):
    assert cause in preview(http, kind, content, **SET).text


@settings(max_examples=60)
@given(
    kind=st.sampled_from(sorted(SAMPLES)), start=st.integers(0, 400), cut=st.integers(0, 30), text=st.text(max_size=5)
)
def test_a_garbled_list_is_checked_or_refused(lab, kind, start, cut, text):
    content = SAMPLES[kind][:start] + text + SAMPLES[kind][start + cut :]
    importer = IMPORTERS[kind](SET)
    try:
        table = importer.read(SimpleUploadedFile("list.csv", content.encode()))
    except Refused as refusal:
        assert refusal.reasons
    else:
        assert [row.number for row in importer.check(table.rows)] == [row.number for row in table.rows]
