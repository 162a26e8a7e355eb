"""Meter files and spreadsheets through the API."""

import pytest

from labs.models import Client
from measurements.models import LimitSet
from tests.api.calls import api_as, call
from tests.builders import outdoor_draft, session_of, submitted
from tests.imports.files import T0, emptied, numbers, street, table, upload

KEYS = [f"p1.r{row}:LAeq" for row in (1, 2, 3)]


@pytest.fixture
def http(engineer):
    return api_as(engineer)


@pytest.fixture
def protocol(engineer, customer):
    return outdoor_draft(engineer, customer)


def send(http, path, content, status=201, **fields):
    response = http.post(f"/api/v1/{path}", {"file": upload(content), **fields}, headers={"Accept-Language": "en"})
    assert response.status_code == status, response.content
    return response.json()


def added(http, protocol, content):
    return call(http, "get", f"recordings/{send(http, f'protocols/{protocol.pk}/recordings/', content)['id']}/")


def test_a_log_is_read_cut_entered_and_taken_back(http, protocol):
    session, found = emptied(session_of(protocol)), added(http, protocol, street())
    path, imports = f"recordings/{found['id']}/", f"sessions/{session.pk}/imports/"
    assert (found["state"], found["log"]["span"]) == ("ready", [T0, T0 + 900])
    assert b"".join(http.get(f"/api/v1/{path}file/")) == street()
    assert "p1|p1.r" in call(http, "get", imports)["targets"]

    asked = {"recordings": [found["id"]], "target": "p1|p1.r|1", "way": "parts", "parts": 3}
    call(http, "post", imports, asked, 201)
    # 10 lg((290 · 10⁵ + 10 · 10⁸) / 300) = 65.35
    assert numbers(session, *KEYS) == pytest.approx([65.35, 60, 70], abs=0.06)
    dog = {"start": T0 + 100, "end": T0 + 110}
    call(http, "post", f"{path}exclude/", {**dog, "reason": "Лай"})
    assert numbers(session, *KEYS) == [50, 60, 70]
    first = call(http, "get", f"{path}selection/", {"end": T0 + 300})
    assert (first["duration_s"], first["levels"]["LAeq"], first["noise_kind"]) == (290, 50, "steady")
    assert max(call(http, "get", f"{path}history/", {"quantity": "LASmax"})["levels"]) == 83
    call(http, "post", f"{path}restore/", dog)

    whole = {"recordings": [found["id"]], "target": "p1|p1.r|2", "start": T0 + 600}
    over = call(http, "post", imports, whole, 409)["over"]
    assert numbers(session, *KEYS)[1] == 60
    call(http, "post", imports, {**whole, "over": over}, 201)
    assert numbers(session, *KEYS) == pytest.approx([65.35, 70, 70], abs=0.06)

    call(http, "delete", path, status=409)
    for reading in call(http, "get", imports)["readings"]:
        call(http, "delete", f"imported-readings/{reading['id']}/", status=204)
    assert numbers(session, *KEYS) == [None] * 3
    call(http, "delete", path, status=204)


def test_a_question_is_answered_with_a_mapping(http, protocol):
    found = added(http, protocol, table("Уровень;Фон", [("50,0", "40,0")] * 5))
    path = f"recordings/{found['id']}/"
    assert (found["state"], found["log"], found["preview"]["question"]) == ("asking", None, "columns")
    call(http, "get", f"{path}history/", status=409)
    for wrong in ({"stamps": "middle"}, {"columns": {"\0": "LAeq"}}, {"sheet": "\ud800"}):
        assert "mapping" in call(http, "put", f"{path}mapping/", {"mapping": wrong}, 400)["fields"]
    call(http, "put", f"{path}mapping/", {"mapping": {"columns": {"#2": "LAeq", "#3": "ignore"}}})
    assert call(http, "get", path)["log"]["levels"] == {"LAeq": 50}


@pytest.mark.parametrize(
    ("asked", "field"),
    [({"way": "parts"}, "parts"), ({"parts": 2}, "parts"), ({"way": "files", "end": 1}, "way"), ({}, "weighting")],
)
def test_nothing_is_guessed_or_dropped(http, protocol, asked, field):
    found = added(http, protocol, table("LAeq;LAmax", [("50,0", "55,0")] * 5))
    body = {"recordings": [found["id"]], "target": "p1|p1.r", **asked}
    assert field in call(http, "post", f"sessions/{session_of(protocol).pk}/imports/", body, 400)["fields"]


def test_another_protocols_file_and_a_submitted_protocol_are_refused(http, protocol, engineer, customer):
    found, other = added(http, protocol, street()), session_of(outdoor_draft(engineer, customer))
    body = {"recordings": [found["id"]], "target": "p1|p1.r"}
    assert "recordings" in call(http, "post", f"sessions/{other.pk}/imports/", body, 400)["fields"]
    submitted(protocol)
    call(http, "post", f"sessions/{session_of(protocol).pk}/imports/", body, 409)
    send(http, f"protocols/{protocol.pk}/recordings/", street(title="2"), 409)


def test_a_spreadsheet_is_saved_whole_or_not_at_all(http):
    good = "Наименование;Юридический адрес;ИНН\nАльфа;Тверь;\n"
    bad = (good + "Бета;Тула;12\n").encode()
    rows = send(http, "spreadsheets/clients/preview/", bad, 200)["rows"]
    assert [(row["number"], row["values"]["name"], len(row["errors"])) for row in rows] == [
        (2, "Альфа", 0),
        (3, "Бета", 1),
    ]
    (reason,) = send(http, "spreadsheets/clients/", bad, 409)["reasons"]
    assert reason.startswith("Row 3: ")
    assert not Client.objects.exists()
    send(http, "spreadsheets/clients/", good.encode())
    assert Client.objects.get().legal_address == "Тверь"


def test_a_limit_set_takes_its_details_beside_the_file(http):
    content = "Место;Период;LAeq\nПалата;ночь;25\n".encode()
    assert "name" in send(http, "spreadsheets/limits/", content, 400, document="D")["fields"]
    send(http, "spreadsheets/limits/", content, name="N", document="D", valid_from="2024-03-01")
    made = LimitSet.objects.get(name="N")
    assert (str(made.valid_from), made.rows.get().levels) == ("2024-03-01", {"LAeq": 25})


def test_a_table_is_answered_planned_and_entered(http, protocol):
    session = emptied(session_of(protocol))
    found = added(http, protocol, "Замер;LAeq\n1;51,1\n2;51,4\n3;50,9\nОбход;38,2\n".encode())
    [line] = [row for row in found["preview"]["outline"]["rows"] if row["role"] == "unknown"]
    answer = {"mapping": {"roles": {line["label_key"]: "background"}}}
    call(http, "put", f"recordings/{found['id']}/mapping/", answer)
    groups = call(http, "get", f"recordings/{found['id']}/")["log"]["groups"]
    assert [group["role"] for group in groups] == ["reading", "background"]

    path, asked = f"sessions/{session.pk}/imports/plan/", {"recordings": [found["id"]]}
    first = call(http, "post", path, asked)
    asked["choices"] = {piece["id"]: {"point": "3"} for piece in first["pieces"]}
    call(http, "post", path, {**asked, "seen": first["digest"]}, 400)
    second = call(http, "post", path, asked)
    assert numbers(session, "p3.r1:LAeq") == [None]
    assert call(http, "post", path, {**asked, "seen": second["digest"]})["sessions"] == [session.pk]
    assert numbers(session, "p3.r1:LAeq", "p3.b1:LAeq") == [51.1, 38.2]
