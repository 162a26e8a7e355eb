import pytest

from measurements.meters.decoding import encoding_of

LISTS = [
    "Организация;ИНН\nЗавод «Прибор»;7700000000\n",
    "Модель;Тип\nЭкофизика-110А;шумомер\nАК-1000;калибратор\n",
    "ФИО;ТЕЛЕФОН\nИВАНОВ СЕРГЕЙ;123\nПЕТРОВА АННА;456\n",
    "заказчик;контакты\nшкола;директор\nстройтрест;приемная\n",
    "Дата;Время;LAэкв, дБА\n15.03.2024;10:00;50,1\n",
    "Клиент;Город\nОбщество Автодор;Тверь\n",
]
SHORT = ["ВГЦ;1\n", "Цех;LAeq\n1;50\n", "№;LAeq\n1;50\n", "ДВ;ЗГ\n", "Имя\nЮг\n", "ДБ;ГЦ\n", "Завод;ЗАГС\n"]


@pytest.mark.parametrize("text", LISTS)
@pytest.mark.parametrize("page", ["cp1251", "cp866", "koi8-r"])
def test_a_small_list_is_read_in_its_own_code_page(text, page):
    assert encoding_of(text.encode(page, "replace")) == page


@pytest.mark.parametrize("text", SHORT)
def test_too_little_text_to_tell_is_windows_1251(text):
    assert encoding_of(text.encode("cp1251")) == "cp1251"
