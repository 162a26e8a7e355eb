import random

import pytest
from django.urls import reverse

from labs.scope import acting_as
from measurements.methods.registry import METHODS
from protocols import tasks
from protocols.models import ReadingMark, Submission
from protocols.services import amendments, repeats
from tests.builders import draft, indoor_draft, issued, submitted, type_in
from tests.cast import http_as


def found(protocol, *points):
    """The repeats, had the protocol's one session these points."""
    submission = protocol.submission
    points = [{"name": str(number), **point} for number, point in enumerate(points, 1)]
    submission.snapshot["sessions"] = [{"title": "День", "case": {"points": points}}]
    return [repeat.places for repeat in repeats.found_in(submission)]


def readings(*levels):
    return {"readings": [{"LAeq": level} for level in levels], "background": [{"LAeq": 40.1}, {"LAeq": 40.2}]}


@pytest.fixture
def protocol(engineer, customer, supervisor):
    return submitted(indoor_draft(engineer, customer))


def test_a_copied_point_is_shown_once(protocol):
    copied = readings(50.1, 51.2, 50.7)
    assert found(protocol, copied, readings(50.1, 51.2, 50.8), copied) == [["День, point 1", "День, point 3"]]


def test_a_spectrum_copied_to_another_point_is_shown_but_not_one_repeated_at_its_own(protocol):
    spectrum, other = {"63": 55.1, "125": 48.2, "250": 41.0}, {"63": 56, "125": 47, "250": 40}
    assert found(protocol, {"readings": [spectrum, spectrum]}, {"readings": [other]}) == []
    assert found(protocol, {"readings": [other, spectrum]}, {"readings": [spectrum, {"63": 1}]}) == [
        ["День, point 1, reading 2", "День, point 2, reading 1"]
    ]


def test_honest_readings_seldom_show(protocol):
    dice = random.Random(1)
    jobs = [[readings(*(round(dice.gauss(50, 1), 1) for _ in range(3))) for _ in range(4)] for _ in range(200)]
    assert sum(bool(found(protocol, *points)) for points in jobs) == 0


@pytest.mark.parametrize("method", METHODS)
def test_a_copied_protocol_is_shown_with_a_link(method, engineer, customer, supervisor):
    first = submitted(draft(engineer, customer, method))
    assert [repeat for repeat in repeats.found_in(first.submission) if repeat.protocols] == []
    second = submitted(draft(engineer, customer, method))
    page = http_as(supervisor).get(reverse("review", args=[second.pk]))
    assert page.context["repeats"][0].protocols == [first]
    assert f'<a href="{first.get_absolute_url()}">' in page.text


def test_an_amendment_may_repeat_what_it_replaces(engineer, customer, supervisor):
    old = issued(indoor_draft(engineer, customer))
    with acting_as(engineer):
        new = amendments.amend(engineer, old)
    type_in(new, {"amendment_reason": "Опечатка в адресе"})
    assert repeats.found_in(submitted(new).submission) == []


def test_the_sweep_marks_submissions_of_an_earlier_release(protocol):
    digests = set(ReadingMark.objects.values_list("digest", flat=True))
    ReadingMark.objects.all().delete()
    Submission.objects.update(marked=False)
    tasks.sweep()
    assert set(ReadingMark.objects.values_list("digest", flat=True)) == digests != set()
