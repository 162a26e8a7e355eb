"""From an upload to a log: the worker, its sweep, and the lab's mappings."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from labs.errors import Refused
from labs.scope import acting_as, in_lab
from measurements import meters, tasks
from measurements.imports import recordings
from measurements.models import ColumnMapping, Recording
from measurements.recordings import reading
from tests.builders import outdoor_draft, session_of
from tests.cast import http_as
from tests.imports.files import T0, added, fresh, street, table


def channels(level):
    return table("Канал 1;Канал 2", [(level, 70)] * 9)


def test_the_original_comes_back_and_is_kept_once(session, engineer):
    recording = added(session, street())
    assert added(session, street(), "again.csv") == recording
    assert b"".join(http_as(engineer).get(reverse("recording", args=[recording.pk])).streaming_content) == street()
    with pytest.raises(Refused, match="is empty"):
        added(session, b"")


def test_the_sweep_finds_lost_and_abandoned_work(session, settings):
    settings.TASK_MODE = "sweep"
    lost, abandoned, running, hopeless = (added(session, table("LAeq", [(50 + n,)] * 9)) for n in range(4))
    long_ago = timezone.now() - timedelta(hours=1)
    for item, heard_at, attempts in ((abandoned, long_ago, 1), (running, timezone.now(), 1), (hopeless, long_ago, 3)):
        Recording.objects.filter(pk=item.pk).update(state="reading", heard_at=heard_at, attempts=attempts)
    assert lost.state == "waiting"
    settings.TASK_MODE = "inline"
    tasks.sweep()
    assert [item.state for item in Recording.objects.all()] == ["ready", "ready", "reading", "failed"]


def test_a_failure_shows_its_cause_and_can_be_retried(session, engineer, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(meters, "save", lambda log: 1 / 0)
        recording = added(session, street())
    added(session, b"%PDF-1.7 ...", "scan.pdf")
    http = http_as(engineer)
    shown = http.get(reverse("session-imports", args=[session.pk])).json()["files"]
    assert "ZeroDivisionError" in shown
    assert "neither a text table nor a workbook" in shown
    http.post(reverse("recording-retry", args=[recording.pk]))
    assert fresh(recording).state == "ready"


def test_a_worker_drops_what_it_read_under_old_answers(session, settings, monkeypatch):
    settings.TASK_MODE = "sweep"
    recording, save = added(session, street()), meters.save
    monkeypatch.setattr(meters, "save", lambda log: recordings.set_mapping(recording, {"stamps": "end"}) or save(log))
    reading.read_recording(recording.pk)
    assert (fresh(recording).state, fresh(recording).log) == ("waiting", None)


def test_warnings_name_their_rows(session, engineer):
    added(session, table("LAeq", [(50,), (51,), ("---",), (52,)]))
    assert "File rows: 4." in http_as(engineer).get(reverse("session-imports", args=[session.pk])).json()["files"]


def test_a_mapping_is_asked_once_kept_changed_and_forgotten(session, engineer):
    first, waiting = added(session, channels(50)), added(session, channels(51))
    assert (first.state, first.preview["headers"]) == ("asking", ["Время", "Канал 1", "Канал 2"])
    http, url = http_as(engineer), reverse("recording-mapping", args=[first.pk])
    assert "Канал 2" in http.get(url).json()["html"]
    http.post(url, {"column1": "LAeq", "remember": "on"})
    later = added(session, channels(52))
    assert [fresh(item).facts["levels"] for item in (first, waiting, later)] == [{"LAeq": n} for n in (50, 51, 52)]
    http.post(url, {"column1": "ignore", "column2": "LAeq", "remember": "on"})
    assert added(session, channels(53)).facts["levels"] == {"LAeq": 70}
    http.post(url, {"forget": "1"})
    assert added(session, channels(54)).state == "asking"


def test_answers_for_one_file_beat_the_labs_and_leave_them_alone(session, engineer):
    first = added(session, street())
    recordings.set_mapping(first, {"stamps": "end"})
    second = added(session, street(step_s=2))
    assert second.facts["span"][0] == T0 - 2
    http_as(engineer).post(reverse("recording-mapping", args=[second.pk]), {"stamps": ""})
    assert fresh(second).facts["span"][0] == T0
    assert ColumnMapping.objects.get().mapping == {"stamps": "end"}


def test_another_lab_does_not_get_the_mapping(session, outsider, outside_client_member):
    recordings.set_mapping(added(session, channels(50)), {"columns": {"#2": "LAeq"}})
    with in_lab(outsider.lab_id), acting_as(outsider):
        theirs = session_of(outdoor_draft(outsider, outside_client_member.client))
        assert added(theirs, channels(51)).state == "asking"


def test_the_figures_of_a_selection(session, engineer):
    rows = [(40 + second // 10, 50, 65, 50) for second in range(100)]
    recording = added(session, table("LAeq;800 Гц;1000 Гц;1250 Гц", rows))
    http, url = http_as(engineer), reverse("recording-selection", args=[recording.pk])
    answer = http.get(url, {"start": T0 - 5, "end": T0 + 99.7}).json()
    assert answer["span"] == [T0, T0 + 100]
    for text in ("L10</dt><dd>49.0", "L50</dt><dd>45.0", "L90</dt><dd>41.0", "fluctuating", "1000 Hz (+15.0)"):
        assert text in answer["html"]
    assert "not a time" in http.get(url, {"first": "noon"}).json()["error"]
    assert "error" in http.get(url, {"start": "nan", "end": "1"}).json()
