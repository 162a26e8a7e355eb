import pytest

from labs.models import Client
from labs.values.numbers import format_number
from labs.values.time_zones import time_zone_choices
from labs.values.validators import validate_time_zone
from tests.cast import http_as
from tests.labs.steps import edit, shown


def test_details_are_saved_and_bad_ones_named(lab, head):
    http = http_as(head)
    refused = edit(http, "/lab/", inn="12", number_pattern="{n}", time_zone="Mars", reporting_days="0", phone="typed")
    assert set(refused.context["form"].errors) == {"inn", "number_pattern", "time_zone", "reporting_days"}
    assert 'value="typed"' in refused.text
    edit(http, "/lab/", number_pattern="Ш-{n:4}/{yy}", requires_signature="on", reporting_days="5", is_demo="on")
    lab.refresh_from_db()
    assert (lab.requires_signature, lab.reporting_days, lab.is_demo) == (True, 5, False)
    assert "Ш-0017/" in http.get("/lab/").text
    assert "needs the counter" in http.get("/lab/number-example/", {"number_pattern": "{n.real}"}).text


@pytest.mark.parametrize(
    ("pattern", "number"), [("{n}/{year}", "123/2005"), ("{yy}-{n:5}", "05-00123"), ("{n:2}.{yy}", "123.05")]
)
def test_number_patterns(pattern, number):
    assert format_number(pattern, 2005, 123) == number


def test_russian_time_zones_come_first():
    (_, russian), (_, others) = time_zone_choices()
    assert russian[:2] == [("Europe/Kaliningrad", "Kaliningrad (UTC+02)"), ("Europe/Moscow", "Moscow (UTC+03)")]
    assert "Asia/Almaty" in dict(others) and not dict(russian).keys() & dict(others).keys()
    validate_time_zone(russian[-1][0])


@pytest.mark.parametrize(
    ("target", "goes_to"),
    [
        ("/sites/new/?client=0&a=1#top", "/sites/new/?client={}&a=1#top"),
        ("/x/", "/x/?client={}"),
        ("//example.org/", "/clients/"),
    ],
)
def test_a_new_client_returns_to_where_it_was_needed(engineer, target, goes_to):
    response = http_as(engineer).post(
        "/clients/new/", {"name": "A", "legal_address": "B"}, query_params={"next": target}
    )
    assert response.url == goes_to.format(Client.objects.get().pk)


def test_search_and_archive(engineer, customer):
    http = http_as(engineer)
    birch = Client.objects.create(name="АО «Берёза» <b>", legal_address="Омск")

    def found(**query):
        return [row["pk"] for row in http.get("/clients/", query).context["page"]]

    assert found(q="омск БЕРЕЗА") == [birch.pk]
    assert found(q="00000") == [customer.pk]
    assert found(q="%") == found(q="\0") == []
    assert "<b>" not in http.get("/clients/").text
    edit(http, f"/clients/{birch.pk}/", archived="on")
    assert (found(), found(archived=1)) == ([customer.pk], [birch.pk])


def test_a_stale_form_keeps_what_was_typed_and_shows_what_was_saved(engineer, supervisor, customer):
    http, url = http_as(engineer), f"/clients/{customer.pk}/"
    opened = shown(http.get(url))
    edit(http_as(supervisor), url, contacts="theirs")
    conflict = http.post(url, opened | {"contacts": "mine"})
    assert "Someone else changed this" in conflict.text and 'value="mine"' in conflict.text
    assert conflict.context["form"].errors["contacts"] == ["Saved now: theirs"]
    assert Client.objects.get().contacts == "theirs"
    for _sent_twice in range(2):
        assert http.post(url, shown(conflict)).status_code == 302
    assert Client.objects.get().contacts == "mine"
    assert "Someone else changed this" in edit(http, url, contacts="unversioned", version="").text


def test_a_change_outside_the_form_is_no_conflict_and_survives(head, engineer):
    http, url = http_as(head), f"/members/{engineer.pk}/"
    opened = shown(http.get(url))
    http_as(engineer).post("/language/", {"language": "ru"})
    http.post(url, opened | {"post": "Senior"})
    engineer.refresh_from_db()
    assert (engineer.post, engineer.language) == ("Senior", "ru")
