"""The instantaneous levels of Form 3 of GOST 23337-78."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from measurements.i18n import gettext as _
from measurements.meters.analysis.spans import DECIMALS, SLIVER_S, Span, covered
from measurements.meters.errors import MeterError
from measurements.meters.log import LevelLog

SAMPLES = 360


@dataclass(frozen=True)
class Samples:
    quantity: str
    step_s: float | None
    times_s: list[float]
    levels_db: list[float]


def form3_samples(
    log: LevelLog, span: Span | None = None, exclusions: Sequence[Span] = (), quantity: str | None = None
) -> Samples:
    """The first 360 instantaneous levels 5–6 s apart, as GOST 23337-78, 2.6 asks. Counting resumes after an exclusion.

    Without `quantity` it is Fast, which 4.3 asks for fluctuating noise, or else the one that the log has.
    A list with no times is taken as it stands, and `step_s` is None.
    """
    offered = [name for name in ("LAF", "LAS", "LAI", "LA") if name in log.levels and quantity in {None, name}]
    if not offered:
        raise MeterError(
            _(
                "Form 3 takes instantaneous levels, and this file has no %(quantity)s. "
                "An equivalent or maximum level of an interval cannot stand in for them."
            )
            % {"quantity": quantity if quantity in {"LAF", "LAS", "LAI", "LA"} else "LAF, LAS, LAI"}
        )
    rows, seconds = covered(log, span, exclusions)
    values = log.levels[offered[0]][rows]
    whole = ~np.isnan(values) & (seconds >= log.duration_s[rows] - SLIVER_S)
    times, values = log.start_s[rows][whole], values[whole]
    picked = list(range(min(len(times), SAMPLES)))
    step_s = None
    if log.timing != "none" and len(times) > 1:
        picked = [0]
        while len(picked) < SAMPLES and (index := int(np.searchsorted(times, times[picked[-1]] + 4.99))) < len(times):
            picked.append(index)
        step_s = round(float(np.median(np.diff(times[picked]))), 2) if len(picked) > 1 else None
        if step_s and step_s > 6.01:
            raise MeterError(
                _("Form 3 takes levels 5–6 s apart, but this log's step gives %(step)s s.") % {"step": f"{step_s:g}"}
            )
    if len(picked) < SAMPLES:
        raise MeterError(
            _("Form 3 takes 360 levels over 30 minutes, but this stretch gives only %(count)s.")
            % {"count": len(picked)}
        )
    return Samples(
        offered[0], step_s, times[picked].tolist(), np.round(values[picked].astype(float), DECIMALS).tolist()
    )
