import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from labs.scope import in_lab
from measurements.models import Site
from tests.cast import http_as
from tests.directory.records import form_data, make_site, plan_file, plan_upload

NEW = {"name": "Школа", "address": "ул. Школьная, 1", "points-0-name": "Т1", "points-0-height_m": "1,5"}


@pytest.fixture
def http(engineer):
    return http_as(engineer)


def create(http, query="", **data):
    url = reverse("site-new") + query
    return http.post(url, form_data(http.get(url)) | NEW | data)


def test_a_new_site_has_the_labs_time_zone_its_points_and_its_plan(lab, http):
    lab.time_zone = "Asia/Omsk"
    lab.save()
    assert create(http, new_plan=plan_upload(), **{"points-TOTAL_FORMS": 3}).url == reverse("sites")
    site = Site.objects.get()
    assert (site.time_zone, site.plan.width) == ("Asia/Omsk", 300)
    assert list(site.points.values_list("name", "height_m")) == [("Т1", 1.5)]
    assert http.get(reverse("site-plan", args=[site.pk]))["Content-Type"] == "image/png"


def test_next_gets_the_new_site(http):
    response = create(http, "?next=/protocols/new/%3Fclient%3D4%26site%3D0")
    assert response.url == f"/protocols/new/?client=4&site={Site.objects.get().pk}"


@pytest.mark.parametrize("target", ["https://example.org/", "//example.org/"])
def test_next_stays_on_this_site(http, target):
    assert create(http, f"?next={target}").url == reverse("sites")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"points-0-height_m": "nan"}, "Enter a number from 0 to 500."),
        ({"points-TOTAL_FORMS": 2, "points-1-name": " т1"}, "repeats an earlier one"),
        ({"points-TOTAL_FORMS": 101}, "at most 100"),
        ({"time_zone": "Mars/Olympus"}, "valid choice"),
        ({"new_plan": SimpleUploadedFile("plan.png", b"<svg/>")}, "not a PNG or JPEG"),
        ({"new_plan": plan_upload(), "name": ""}, "Choose the file again"),
    ],
)
def test_bad_input_saves_nothing_and_loses_nothing(http, data, message):
    page = create(http, **data).text
    assert message in page
    assert 'value="ул. Школьная, 1"' in page and 'value="Т1"' in page
    assert not Site.objects.exists()


def test_a_points_place_outlives_edits_but_not_its_plan(http):
    site = make_site(plan=plan_file(), plan_scale=0.1)
    point = site.points.create(name="1", x=0.2, y=0.3)
    url = reverse("site-edit", args=[site.pk])
    http.post(url, form_data(http.get(url)) | {"points-0-name": "Т1"})
    assert list(site.points.values_list("pk", "name", "x")) == [(point.pk, "Т1", 0.2)]
    http.post(url, form_data(http.get(url)) | {"new_plan": plan_upload()})
    assert (site.points.get().x, Site.objects.get().plan_scale) == (None, None)
    http.post(url, form_data(http.get(url)) | {"remove_plan": "on"})
    assert Site.objects.get().plan is None


def test_a_second_editor_is_told_and_may_then_overwrite(http):
    site = make_site()
    url = reverse("site-edit", args=[site.pk])
    opened = form_data(http.get(url))
    http.post(url, opened | {"points-0-name": "first"})
    response = http.post(url, opened | {"points-0-name": "second"})
    assert "Someone else changed the table" in response.text
    assert site.points.get().name == "first"
    http.post(url, form_data(response))
    assert site.points.get().name == "second"


def test_the_id_of_another_sites_point_does_not_reach_it(http):
    point = make_site().points.create(name="theirs")
    create(http, **{"points-0-id": point.pk})
    point.refresh_from_db()
    assert point.name == "theirs"


def test_search_and_archive(http, outsider):
    wanted, other = make_site("ЖК «Берёзка»"), make_site("Школа")
    with in_lab(outsider.lab_id):
        make_site("Берёзка")

    def found(**query):
        return list(http.get(reverse("sites"), query).context["page"])

    assert found(q="березка ТРЕТЬЯ") == [wanted]
    http.post(reverse("site-archive", args=[wanted.pk]), {"archived": "1"})
    assert (found(), found(archived=1)) == ([other], [wanted])
    http.post(reverse("site-archive", args=[wanted.pk]), {"archived": "0"})
    assert found() == [wanted, other]
