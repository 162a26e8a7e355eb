"""A lab's own templates, repeats, usual reasons, and a session's twin."""

import pytest
from django.urls import reverse

from labs.errors import Refused
from labs.scope import acting_as
from measurements.entry.common import reasons
from measurements.entry.engine.blocks import Button
from measurements.entry.session_sheet import evaluate
from measurements.methods.registry import METHODS
from measurements.models import JobTemplate, UsualReason
from measurements.services.places import share_place
from protocols.models import Protocol
from protocols.services import starting
from protocols.services.drafts import current
from protocols.services.templates import save_template
from protocols.snapshot import freeze
from tests.builders import draft, indoor_draft, outdoor_draft, session_of, submitted, sync, type_in
from tests.cast import http_as
from tests.starting.steps import cells, send, shown, started

SHORT = "reason-short-reading"


def buttons(session):
    session.refresh_from_db()
    return {str(button.label): button for button in evaluate(session).sheet.blocks(Button)}


def repeated(engineer, source):
    response = http_as(engineer).post(reverse("protocol-repeat", args=[source.pk]))
    return Protocol.objects.first(), response.url


@pytest.mark.parametrize("method", METHODS)
def test_any_job_becomes_a_template_that_holds_nothing_measured(engineer, customer, method):
    source = draft(engineer, customer, method)
    http_as(engineer).post(reverse("job-template-save", args=[source.pk]), {"name": "Свой"})
    template = JobTemplate.objects.get()
    for session, kept in zip(source.job.sessions.all(), template.sessions, strict=True):
        seen = evaluate(session).sheet.cells.seen
        assert kept and not [key for key in kept if seen[key][0].fresh or seen[key][0].kind in ("number", "integer")]
        assert not {"room_size", "meter", "calibrator", "settled", "contour", "plan_scale"} & set(kept)
    protocol = started(engineer, template.pk, site_name="Другой объект")
    assert (protocol.job.method, protocol.values) == (method, {"purpose": source.values["purpose"]})
    for values, kept in zip(cells(protocol), template.sessions, strict=True):
        assert kept.items() <= values.items() and "assumed" not in values
    assert http_as(engineer).get(reverse("session", args=[session_of(protocol).pk])).status_code == 200


def test_a_templates_name_is_used_once_and_it_can_be_deleted(engineer, customer):
    source = indoor_draft(engineer, customer)
    template = save_template(source, "Насос")
    with pytest.raises(Refused, match="this name already"):
        save_template(source, "насос")
    http_as(engineer).post(reverse("job-template-delete", args=[template.pk]))
    assert not JobTemplate.objects.exists()


@pytest.mark.parametrize("method", METHODS)
def test_a_repeat_drops_the_order_and_its_form_changes_nothing_by_itself(engineer, customer, method):
    source = draft(engineer, customer, method)
    assert {"basis", "basis_date", "witness"} <= set(source.values)
    protocol, url = repeated(engineer, source)
    assert not {"basis", "basis_date", "witness"} & set(protocol.values)
    before = cells(protocol)
    assert all(values.pop("assumed") and "calibration_before" not in values for values in before)
    assert send(engineer, url, go="confirm", basis="№ 2").status_code == 302
    assert (cells(protocol), current(protocol).values["basis"]) == (before, "№ 2")
    assert http_as(engineer).get(url).url == protocol.get_absolute_url()


def test_a_repeat_keeps_the_place_and_not_what_was_observed(engineer, customer):
    protocol, url = repeated(engineer, indoor_draft(engineer, customer))
    values = cells(protocol)[0]
    assert (values["p1:height"], values["area"]) == ("1,2", "16,2")
    assert not {"settled", "minutes", "p1.r1:LA", "date"} & set(values)
    assert "Height, m: 1.2" in http_as(engineer).get(url).text


def test_a_list_that_has_changed_is_not_confirmed_unseen(engineer, customer):
    protocol, url = repeated(engineer, indoor_draft(engineer, customer))
    http = http_as(engineer)
    form = shown(http.get(url)) | {"go": "confirm", "basis": "№ 2", "c0-temperature": "20"}
    type_in(session_of(protocol), {"windows_closed": "no"})
    again = shown(http.post(url, form))
    assert (again["a-windows_closed"], again["basis"], again["c0-temperature"]) == ("no", "№ 2", "20")
    assert "assumed" in cells(protocol)[0]
    http.post(url, again | {"go": "confirm"})
    assert (cells(protocol)[0]["windows_closed"], "assumed" in cells(protocol)[0]) == ("no", False)


def test_a_round_that_nobody_started_asks_who_measures(engineer, customer):
    protocol = starting.repeat(engineer, indoor_draft(engineer, customer))
    assert not [key for key in cells(protocol)[0] if key.startswith("staff-")]
    send(engineer, reverse("protocol-begin", args=[protocol.pk]), go="confirm")
    assert cells(protocol)[0][f"staff-{engineer.pk}"] == "1"


def test_a_standing_reason_is_offered_and_prints_only_once_taken(engineer, customer):
    source = indoor_draft(engineer, customer)
    type_in(session_of(source), {"minutes": "0,5", SHORT: "Насос работает по 30 секунд"})
    with acting_as(engineer):
        # It outlives a visit that had no need of it.
        protocol = starting.repeat(engineer, starting.repeat(engineer, source))
    session = session_of(protocol)
    type_in(session, {key: text for key, text in session_of(source).values.items() if key != SHORT} | {"assumed": ""})
    type_in(protocol, source.values)
    assert "30 секунд" not in str(freeze(current(protocol)))
    with pytest.raises(Refused, match="Reason for the deviation"):
        submitted(protocol)
    type_in(session, buttons(session)["As last time: “Насос работает по 30 секунд”"].act())
    assert submitted(protocol).submission.snapshot["sessions"][0]["reasons"] == {
        "short-reading": "Насос работает по 30 секунд"
    }


def test_usual_reasons_are_kept_and_offered_for_their_deviation(engineer, customer):
    session, http = session_of(indoor_draft(engineer, customer)), http_as(engineer)
    url = reverse("session-sync", args=[session.pk])
    sync(http, url, [("minutes", "0,5", "2"), (SHORT, "Короткий цикл", "")], action="keep-short-reading")
    http.post(reverse("job-templates"), {"text": "<b>По просьбе заказчика</b>"})
    reasons.add_usual("Шёл дождь", "precipitation")
    assert "Keep it as a usual reason" not in buttons(session)
    page = str(sync(http, url, [(SHORT, "", "Короткий цикл")]).json()["sections"])
    assert ("Короткий цикл" in page, "&lt;b&gt;По просьбе" in page, "Шёл дождь" in page) == (True, True, False)
    assert buttons(session)["Usual reason: “Короткий цикл”"].act() == {SHORT: "Короткий цикл"}
    http.post(reverse("usual-reason-delete", args=[UsualReason.objects.first().pk]))
    assert "Короткий цикл" not in str(sync(http, url).json()["sections"])


def test_add_the_night_makes_the_second_session_once(engineer):
    protocol, http = started(engineer, "traffic", c0__temperature="12"), http_as(engineer)
    day = session_of(protocol)
    type_in(day, {"p1:height": "1,5", "p1.r1:LAeq": "60", "minutes": "5"})
    assert "Add the night" in http.get(reverse("session", args=[day.pk])).text
    for _twice in range(2):
        http.post(reverse("session-period", args=[day.pk]), {"period": "night"})
    day, night = protocol.job.sessions.all()
    assert (str(day), str(night), night.values["p1:height"]) == ("День", "Ночь", "1,5")
    assert (evaluate(night).case["limits"]["LAeq"], {"temperature", "p1.r1:LAeq", "minutes"} & set(night.values)) == (
        45,
        set(),
    )


def test_the_place_is_copied_by_the_points_names_into_empty_cells_only(engineer):
    day, night = started(engineer, "zone").job.sessions.all()
    type_in(day, {"p1:height": "1,2", "p2:height": "1,3", "p3:height": "1,4", "p1.r1:LAeq": "60", "s1:name": "Цех"})
    type_in(night, {"p1:name": "3", "p2:name": "1", "p2:height": "4", "origin": "rail"})
    assert share_place(day, night) and not share_place(day, night)
    night.refresh_from_db()
    rows = {key: text for key, text in night.values.items() if ":" in key}
    assert rows == {"p1:name": "3", "p1:height": "1,4", "p2:name": "1", "p2:height": "4", "s1:name": "Цех"}
    assert (night.values["origin"], night.values["period"], str(night)) == ("rail", "night", "Ночь")


def test_coordinates_are_not_copied_onto_another_plan(engineer, customer):
    day, night = outdoor_draft(engineer, customer).job.sessions.all()
    type_in(night, {"p1:x": "", "p1:y": ""})
    night.plan = None
    night.save(update_fields=["plan"])
    share_place(day, night)
    night.refresh_from_db()
    assert (night.plan, "p1:x" in night.values) == (None, False)


def test_what_is_unconfirmed_stays_so_in_the_twin(engineer):
    night = started(engineer, "zone", go="later").job.sessions.last()
    type_in(night, {"assumed": ""})
    http_as(engineer).post(reverse("session-period", args=[night.pk]), {"take": "day"})
    night.refresh_from_db()
    assert night.values["p4:name"] == "4" and "place_text" in night.values["assumed"].split()
