"""Roles in a table: asked, changed, remembered; and a paste, which the same reader understands."""

import json
import random

import pytest
from django.urls import reverse

from measurements.imports import recordings
from measurements.recordings import roles
from tests.builders import type_in
from tests.cast import http_as
from tests.imports.files import added, blank, fresh, numbers

DOUBTFUL = "Замер;LAeq\n1;51,1\n2;51,4\n3;50,9\nОбход;38,2\n"


@pytest.fixture
def session(protocol):
    return blank(protocol)


@pytest.fixture
def paste(session, engineer):
    def paste(text, key="p1.r1:LAeq", **fields):
        fields = fields or {"at_once": "on"}
        url = reverse("session-imports-paste", args=[session.pk])
        return http_as(engineer).post(url, {"key": key, "text": text.replace(";", "\t"), **fields}).json()

    return paste


def digest(answer):
    return answer["html"].split('data-enter="')[1].split('"')[0]


def role_of(recording, key):
    return next(line.role for line in roles.lines_in(fresh(recording).preview["outline"]) if line.key == key)


def test_an_answer_is_remembered_for_the_labs_next_tables_and_can_be_forgotten(session):
    first, waiting = added(session, DOUBTFUL.encode()), added(session, DOUBTFUL.replace("51,1", "51,2").encode())
    assert (first.state, role_of(first, "row:5")) == ("asking", "unknown")
    recordings.set_role(first, "row:5", "background")
    assert fresh(first).state == fresh(waiting).state == "ready"
    other = added(session, "№;Lэкв;Lмакс\n1;61,1;70,2\n2;61,5;70,4\nобход;45,2;50,3\n".encode())
    assert (role_of(other, "row:4"), other.preview["remembered"]) == ("background", True)
    recordings.set_mapping(other, {})
    assert roles.remembered() == {}
    assert role_of(waiting, "row:5") == "background"


@pytest.mark.parametrize(("key", "role"), [("row:2", "ignore"), ("row:2", "background"), ("column:2", "background")])
def test_a_change_to_an_ordinary_reading_teaches_nothing(session, key, role):
    recording = added(session, "Место;LAeq\nКухня;41,1\nСпальня;40,2\nКоридор;42,3\n".encode())
    recordings.set_role(recording, key, role)
    assert (role_of(recording, key), roles.remembered()) == (role, {})


def test_the_table_is_shown_as_text_with_its_roles_in_words(session, engineer):
    recording = added(session, (DOUBTFUL + "<b>ПДУ;55\n").encode())
    html = http_as(engineer).get(reverse("recording-table", args=[recording.pk])).json()["html"]
    assert '<td data-role="limit">&lt;b&gt;ПДУ</td>' in html
    assert "what is it?" in html


@pytest.mark.parametrize("seed", range(4))
def test_a_clear_paste_fills_the_points_that_it_names(session, paste, seed):
    rng = random.Random(seed)
    order, word = rng.sample([1, 2, 3, 4], 4), rng.choice(["Точка ", "Т", "КТ-", "т. "])
    levels = {(point, row): rng.randrange(450, 550) / 10 + 0.05 for point in order for row in (1, 2, 3)}
    lines = [f"{word}{point};{level:.2f};66,6" for (point, _row), level in levels.items()]
    header = ["Точка;LAeq;Lмакс"] * (seed % 2)
    answer = paste("\n".join([*header, *lines]))
    assert numbers(session, *(f"p{p}.r{r}:LAeq" for p, r in levels)) == pytest.approx(list(levels.values()))
    assert numbers(session, "p4.r3:LAmax") == [66.6]
    assert answer["before"]["p4.r3:LAmax"] == ""
    assert not fresh(session).imported.exists()


@pytest.mark.parametrize("header", ["", "Точка;31,5;63;125;250;500;1000;2000;4000;8000;LA, дБА\n"])
def test_a_pasted_spectrum_fills_points_and_their_backgrounds(session, paste, header):
    type_in(fresh(session), {"kind": "steady"})
    spectrum = (52, 47, 41, 31, 24, 20, 17, 14, 12, 29)
    lines = [
        ";".join([f"Точка {point}{label}", *(f"{level + point + shift:.1f}" for level in spectrum)])
        for point in (1, 2, 3)
        for label, shift in (("", 0.1), ("", 0.2), ("", 0.3), (", фон", -8.5))
    ]
    paste(header + "\n".join(lines), "p1.r1:31.5")
    assert numbers(session, "p1.r1:31.5", "p2.r3:1000", "p3.r2:LA", "p3.b1:LA") == [53.1, 22.3, 32.2, 23.5]


@pytest.mark.parametrize(
    "text",
    [
        "Точка;Замер 1;Замер 2;Замер 3\nТ1;52,1;52,2;52,3\nТ2;42,1;42,2;42,3",
        "Т1;52,1;52,2;52,3\nТ2;42,1;42,2;42,3",
        "Точка 1;Точка 2\n52,1;42,1\n52,2;42,2\n52,3;42,3",
        "Точка 1\n52,1 дБА;60\n52,2 дБА;61\n52,3 дБА;62\nТочка 2\n42,1 дБА;50\n42,2 дБА;51\n42,3 дБА;52",
    ],
)
def test_a_paste_that_names_no_level_takes_that_of_its_cell(session, paste, text):
    if "html" in (answer := paste(text)):
        paste(text, seen=digest(answer))
    assert numbers(session, "p1.r1:LAeq", "p1.r3:LAeq", "p2.r2:LAeq", "p1.r1:minutes") == [52.1, 52.3, 42.2, None]


def test_twelve_rows_that_name_no_point_are_shown_before_they_are_entered(session, paste):
    text = "LAeq\n" + "".join(f"{50 + row},5\n" for row in range(12))
    shown = paste(text)
    assert numbers(session, "p1.r1:LAeq") == [None]
    paste(text, seen=digest(shown))
    assert numbers(session, "p1.r3:LAeq", "p1.r4:LAeq", "p4.r3:LAeq") == [52.5, None, 61.5]


def test_a_doubtful_paste_is_asked_about_once(session, paste):
    assert "data-enter" not in paste(DOUBTFUL, "p2.r1:LAeq")["html"]
    answers = {"roles": json.dumps({"row:5": "background"}), "remember": "on"}
    paste(DOUBTFUL, "p2.r1:LAeq", **answers, seen=digest(paste(DOUBTFUL, "p2.r1:LAeq", **answers)))
    paste(DOUBTFUL, "p3.r1:LAeq")
    assert numbers(session, "p2.r3:LAeq", "p2.b1:LAeq", "p3.b1:LAeq", "p1.b1:LAeq") == [50.9, 38.2, 38.2, None]


def test_a_plan_is_not_entered_once_the_sheet_has_changed_under_it(session, paste):
    text = "LAeq\n" + "".join(f"{50 + row},5\n" for row in range(12))
    seen = digest(paste(text))
    type_in(fresh(session), {"p3.r1:LAeq": "44"})
    assert paste(text, seen=seen)["error"]
    assert numbers(session, "p1.r1:LAeq") == [None]


def test_words_pasted_outside_the_readings_are_left_to_the_grid(paste):
    assert paste("1,5;у дома", "p1:height") == {"plain": True}
