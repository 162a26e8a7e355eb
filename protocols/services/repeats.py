"""Readings that repeat exactly between points or protocols. The supervisor sees them; they block nothing."""

from collections import defaultdict
from dataclasses import dataclass

from django.db.models import F
from django.utils.translation import gettext_lazy as _

from labs.models import writing
from protocols.models import Protocol, ReadingMark, Submission
from protocols.series import Series, series_in

# With fewer different values than these, honest readings agree too often: in one protocol, and in a lab's archive.
MIN_VARIETY = 3
MIN_RARITY = 5
MAX_SHOWN = 20
MAX_PROTOCOLS_SHOWN = 5
WORDS = {
    "sides": _("side %(name)s"),
    "runs": _("series %(name)s"),
    "points": _("point %(name)s"),
}
READING = _("reading %(name)s")


@dataclass(frozen=True)
class Repeat:
    places: list[str]
    protocols: list[Protocol]


def mark(submission: Submission) -> None:
    digests = {series.digest for series in _series(submission) if series.rarity >= MIN_RARITY}
    with writing():
        if Submission.objects.filter(pk=submission.pk, marked=False).update(marked=True):
            marks = (ReadingMark(lab_id=submission.lab_id, submission=submission, digest=each) for each in digests)
            ReadingMark.objects.bulk_create(marks)


def found_in(submission: Submission) -> list[Repeat]:
    """Only the largest repeat is given: a copied point, and not each of its readings too."""
    alike: dict[str, list[Series]] = defaultdict(list)
    for series in _series(submission):
        if series.variety >= MIN_VARIETY and not any(other.holds(series) for other in alike[series.digest]):
            alike[series.digest].append(series)
    elsewhere = _elsewhere(submission.protocol, list(alike))
    shown: list[Series] = []
    repeats = []
    for digest, group in sorted(alike.items(), key=lambda pair: -len(pair[1][0].levels)):
        repeated = digest in elsewhere or len({_point_of(series) for series in group}) > 1
        if repeated and not all(any(outer.holds(series) for outer in shown) for series in group):
            shown += group
            others = Protocol.objects.filter(pk__in=elsewhere.get(digest, [])[:MAX_PROTOCOLS_SHOWN]).only("number")
            repeats.append(Repeat([_place(series) for series in group], list(others)))
            if len(repeats) == MAX_SHOWN:
                break
    return repeats


def _series(submission: Submission) -> list[Series]:
    return [
        series
        for number, session in enumerate(submission.snapshot["sessions"], 1)
        for series in series_in(session["case"], (("sessions", number, session["title"]),))
    ]


def _elsewhere(protocol: Protocol, digests: list[str]) -> dict[str, list[int]]:
    """The other protocols that hold each digest. An amendment rightly repeats those that it replaces."""
    own = [protocol.pk]
    while protocol.replaces:
        protocol = protocol.replaces
        own.append(protocol.pk)
    marks = ReadingMark.objects.filter(digest__in=digests, submission__protocol__submission=F("submission"))
    found = defaultdict(list)
    for digest, pk in marks.order_by("pk").values_list("digest", "submission__protocol"):
        if pk not in own:
            found[digest].append(pk)
    return found


def _point_of(series: Series) -> tuple[object, ...]:
    """A steady source may well give one point the same reading twice."""
    return tuple(step for step in series.path if step[0] == "sessions" or step[0] in WORDS)


def _place(series: Series) -> str:
    session, *steps = series.path
    return ", ".join([session[2], *(WORDS.get(key, READING) % {"name": name or number} for key, number, name in steps)])
