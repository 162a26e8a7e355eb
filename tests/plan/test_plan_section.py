import json

import pytest
from django.urls import reverse
from django.utils import translation

from measurements.entry.common import plan
from measurements.entry.session_sheet import evaluate
from measurements.models import Job, Session
from measurements.services.sessions import add_session, copy_session
from tests.builders import outdoor_draft, session_of, type_in
from tests.cast import http_as
from tests.plan.sheets import blank_session, png, upload, use_every_option

PLACED = {"p1:name": "А", "p1:height": "1,5", "p1:x": "10,5", "p1:y": "20"}


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


@pytest.fixture
def session(engineer, customer):
    return blank_session(engineer, customer)


@pytest.fixture
def post(engineer, session):
    def post(name, content=None):
        data = {"picture": upload(content)} if content else {}
        response = http_as(engineer).post(reverse(f"session-plan-{name}", args=[session.pk]), data)
        session.refresh_from_db()
        return response

    return post


def sheet_of(session):
    return evaluate(Session.objects.get(pk=session.pk)).sheet


def problems(session):
    return " ".join(problem for problem in sheet_of(session).problems if "plan" in problem)


def test_a_plan_is_required_with_every_point_on_it(session, post):
    type_in(session, {"p1:name": "А", "p1:x": "10"})
    assert sheet_of(session).printed["plan"] is None
    assert "Add a plan" in problems(session)
    type_in(session, {"p1:x": ""})
    post("upload", png())
    assert problems(session) == "Points not placed on the plan: А."
    type_in(session, PLACED)
    assert problems(session) == ""
    assert sheet_of(session).cells.hidden() == []


def test_a_plan_may_be_optional(session, monkeypatch):
    use_every_option(monkeypatch, required=False)
    type_in(session, {"p1:name": "А"})
    assert problems(session) == ""


def test_a_method_that_measures_on_the_plan_needs_its_scale(session, post, monkeypatch):
    use_every_option(monkeypatch)
    post("upload", png())
    assert problems(session) == "Set the scale of the plan."
    type_in(session, {"plan_scale": "0,25"})
    assert problems(session) == ""


def test_the_printed_plan_is_json_with_the_overlay(engineer, customer, monkeypatch):
    def overlay(result):
        return plan.Overlay(
            markers=[plan.marker(1, 2, len(result["points"]), "centre")], flagged={"2"}, meaning="Too near"
        )

    use_every_option(
        monkeypatch, overlay=overlay, shapes=[plan.shape([(0, 0), (9, 9)], "Fence", "guide", closed=False)]
    )
    session = session_of(outdoor_draft(engineer, customer))
    result = evaluate(session).result  # This method's case does not take the borrowed flag column.
    type_in(
        session,
        {"outline": "0 0\n4 0\n0 3", "p1:closed": "1", "p2:name": "2", "p3:name": "A name too long for a label"},
    )
    drawing = json.loads(json.dumps(sheet_of(session).frozen(result)["plan"]))
    assert (drawing["image"]["id"], drawing["image"]["sha256"]) == (session.plan_id, session.plan.sha256)
    assert [item["vertices"] for item in drawing["shapes"]] == [[[0, 0], [9, 9]], [[0, 0], [4, 0], [0, 3]]]
    first, second, third, *_, last = drawing["markers"]
    assert (first["kind"], first["flagged"], second["kind"], second["flagged"]) == (
        "inaccessible",
        False,
        "point",
        True,
    )
    assert (third["label"], third["note"]) == ("[3]", "A name too long for a label")
    assert (last["kind"], last["label"], drawing["meanings"]) == ("centre", "4", {"flagged": "Too near"})


@pytest.mark.parametrize(
    ("action", "content", "scale"),
    [("upload", png(colour="white"), "0,5"), ("upload", png(800, 400), None), ("remove", None, None)],
    ids=["same size", "another size", "removed"],
)
def test_another_picture_must_be_checked_before_submitting(session, post, action, content, scale):
    post("upload", png())
    type_in(session, PLACED | {"plan_scale": "0,5"})
    post("upload", png())
    assert problems(session) == ""
    post(action, content)
    assert "picture has changed" in problems(session)
    assert (session.values["p1:x"], session.values.get("plan_scale")) == ("10,5", scale)
    assert "picture has changed" in problems(copy_session(session, session.job, with_readings=False))
    assert post("to-site").status_code == 409
    type_in(session, {"plan_unchecked": ""})
    assert problems(session) == ""


def test_a_bad_picture_or_a_locked_protocol_changes_nothing(session, post):
    assert "not a PNG or JPEG" in post("upload", b"GIF89a").json()["error"]
    assert "Choose" in post("upload").json()["error"]
    type_in(session, PLACED)
    Job.objects.update(locked=True)
    assert [post("upload", png()).status_code, post("to-site").status_code] == [409, 409]
    assert (session.plan, session.job.site.points.count()) == (None, 0)


def test_the_next_visit_starts_with_what_was_saved_to_the_site(session, post):
    post("upload", png())
    type_in(session, PLACED | {"p2:name": "Б", "p4:name": "В", "plan_scale": "0,05", "plan_x": "10", "plan_y": "-5"})
    assert post("to-site").status_code == 200
    type_in(session, {"p2:name": ""})
    assert post("to-site").status_code == 200
    following = add_session(Job.objects.get())
    drawing = sheet_of(following).printed["plan"]
    assert (following.plan_id, drawing["scale"]) == (session.plan_id, 0.05)
    assert [(item["x"], item["y"]) for item in drawing["markers"]] == [(0.5, 25)]
    assert [(point.name, point.height_m) for point in following.job.site.points.all()] == [("А", 1.5), ("В", None)]


@pytest.mark.parametrize(("cells", "cause"), [({"p1:name": "я" * 41}, "at most 40"), ({"p1:height": "high"}, "Height")])
def test_a_point_that_the_site_cannot_keep_is_named(session, post, cells, cause):
    type_in(session, PLACED | cells)
    assert cause in post("to-site").json()["error"]
