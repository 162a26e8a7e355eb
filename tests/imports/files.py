"""Made-up meter files, and sessions to import them into."""

from datetime import datetime, timedelta

from django.core.files.uploadedfile import SimpleUploadedFile

from measurements.entry.session_sheet import evaluate
from measurements.imports import filling, recordings, stretches
from measurements.models import Recording, Session
from measurements.services.sessions import remove_session
from tests.builders import type_in

NOON = datetime(2024, 3, 15, 12)
T0 = (NOON - datetime(1970, 1, 1)).total_seconds()


def table(header, rows, start=NOON, step_s=1, title=""):
    lines = [
        ";".join([f"{start + timedelta(seconds=index * step_s):%d.%m.%Y %H:%M:%S}", *map(str, row)])
        for index, row in enumerate(rows)
    ]
    return "\n".join([*[title] * bool(title), f"Время;{header}", *lines, ""]).encode()


def street(**options):
    """Five minutes each at 50, 60 and 70 dBA, with maxima 3 dB higher. A dog adds 10 s at 80 dBA from 12:01:40."""
    levels = [80 if 100 <= second < 110 else 50 + second // 300 * 10 for second in range(900)]
    return table("LAeq;LASmax", [(f"{level},0", f"{level + 3},0") for level in levels], **options)


def upload(content, name="log.csv"):
    return SimpleUploadedFile(name, content)


def added(session, content, name="log.csv"):
    return fresh(recordings.add_recording(session.job, upload(content, name)))


def fresh(row):
    return type(row).objects.get(pk=row.pk)


def emptied(session, **cells):
    """The session without the readings of its points."""
    type_in(fresh(session), {key: "" for key in fresh(session).values if "." in key.partition(":")[0]} | cells)
    return fresh(session)


def enter(session, recording: Recording, target="p1|p1.r", parts=1, span=None, **options):
    recording = fresh(recording)
    return filling.fill(session, stretches.parts(recording, span or recording.facts["span"], parts), target, **options)


def numbers(session: Session, *keys):
    values = fresh(session).values
    return [float(values[key].replace(",", ".")) if key in values else None for key in keys]


def evaluated(session):
    return evaluate(fresh(session))


def steps(level, start, maximum="LASmax"):
    """Five minutes each at `level`, 1 dB and 2 dB above it, with maxima 3 dB higher."""
    rows = [(f"{level + row // 30},0", f"{level + row // 30 + 3},0") for row in range(90)]
    return table(f"LAeq;{maximum}", rows, start, step_s=10)


def blank(protocol):
    """The protocol's only session: four points, and no readings, date, times or period."""
    session, *others = protocol.job.sessions.all()
    for other in others:
        remove_session(other)
    return emptied(session, **dict.fromkeys(("date", "start", "end", "period", "minutes"), ""))
