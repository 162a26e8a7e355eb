"""What the pages tell an engineer and a supervisor about the work that is left."""

import re

from django.urls import reverse
from django.utils import translation

from labs.scope import acting_as
from measurements.entry.session_sheet import evaluate
from protocols.changes import levels_text
from protocols.services import review
from tests.builders import outdoor_draft, session_of, submitted, type_in
from tests.cast import http_as


def page(member, name, row):
    return http_as(member).get(reverse(name, args=[row.pk])).content.decode()


def test_the_protocol_names_its_unfinished_sessions(engineer, customer):
    protocol = outdoor_draft(engineer, customer)
    assert 'id="unfinished"' not in page(engineer, "protocol", protocol)
    type_in(session_of(protocol), {"wind": ""})
    (notice,) = re.findall(r'id="unfinished".*?</p>', page(engineer, "protocol", protocol), re.DOTALL)
    assert "Днём" in notice and "Ночью" not in notice


def test_calibration_is_among_the_fields_to_fill_in(engineer, customer):
    session = session_of(outdoor_draft(engineer, customer))
    type_in(session, {"calibration_before": "", "calibration_after": ""})
    assert evaluate(session).sheet.cells.missing == ["calibration_before", "calibration_after"]


def test_the_comment_stands_on_the_sheet_until_the_next_submission(engineer, supervisor, customer):
    protocol = submitted(outdoor_draft(engineer, customer))
    for comment in ("Сверьте замер 2", "Уточните ветер"):
        with acting_as(supervisor):
            review.send_back(supervisor, protocol, protocol.submission_id, comment)
        assert comment in page(engineer, "session", session_of(protocol))
        protocol = submitted(protocol)
        assert comment not in page(engineer, "session", session_of(protocol))


def test_the_review_gives_a_reason_once_for_all_its_points(engineer, supervisor, customer):
    protocol = outdoor_draft(engineer, customer)
    session = session_of(protocol)
    type_in(session, {"minutes": "3"})
    (key,) = evaluate(session).sheet.cells.missing
    type_in(session, {key: "Паузы между поездами"})
    html = page(supervisor, "review", submitted(protocol))
    assert html.count("Паузы между поездами") == 1
    assert "Point 1; Point 2; Point 3; Point 4:" in html


def test_a_row_of_limits_is_worded_in_the_readers_language():
    with translation.override("ru"):
        assert levels_text({"63": 55, "31.5": 72.5}) == "31,5: 72,5; 63: 55"
