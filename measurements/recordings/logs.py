"""A recording's log, and the figures that are drawn from it."""

from functools import lru_cache
from typing import Any

from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import StoredFile
from labs.services import files
from measurements.meters import LevelLog, Notice, analysis, load
from measurements.meters.quantities import BROADBAND, INSTANTANEOUS
from measurements.models import Recording

CHART_POINTS = 3000
OF_THE_WHOLE = ("mixed_groups", "background_row")


def require_read(recording: Recording) -> None:
    if recording.state != Recording.State.READY:
        raise Refused(_("The file %(name)s has not been read yet.") % {"name": recording})


def log_of(recording: Recording) -> LevelLog:
    require_read(recording)
    return _loaded(recording.log, recording.facts["log"])


@lru_cache(maxsize=2)
def _loaded(file: StoredFile, _sha256: str) -> LevelLog:
    """Kept between requests, so that zooming a long log does not load it again."""
    return load(files.read(file))


def warnings_of(recording: Recording, *, by_groups: bool = False) -> list[str]:
    """`by_groups` leaves out those that hold only when the file's groups are taken as one."""
    notices = [Notice(**notice) for notice in recording.details.get("warnings", [])]
    by_groups = by_groups and "groups" in recording.facts
    return [notice.message for notice in notices if not (by_groups and notice.code in OF_THE_WHOLE)]


def charted(log: LevelLog) -> list[str]:
    """The log's quantities, the best one for a time history first."""
    order = dict.fromkeys(("LAeq", *INSTANTANEOUS, *BROADBAND, "1000", *log.levels))
    return [name for name in order if name in log.levels]


def chart(log: LevelLog, quantity: str, points: int, span: analysis.Span | None = None) -> dict[str, Any]:
    """Steps: each level holds until the next time."""
    times, levels = analysis.decimate(log, quantity, points, span)
    if levels and levels[-1] is not None:
        last = int(log.start_s.searchsorted((span or log.span)[1])) - 1
        times.append(float(log.start_s[last] + log.duration_s[last]))
        levels.append(levels[-1])
    return {"quantity": quantity, "times": times, "levels": [level and round(level, 2) for level in levels]}
