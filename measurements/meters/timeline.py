"""Turns rows' stamps into starts and durations."""

from dataclasses import dataclass

import numpy as np

from measurements.meters.notices import Notice, about

# A step within this share of the usual one is the clock's jitter; one over GAP times it is a gap.
JITTER = 0.2
GAP = 1.5


@dataclass
class Timeline:
    start_s: np.ndarray
    duration_s: np.ndarray
    notices: list[Notice]
    # Whether it matters to the weights that stamps mark starts and not ends.
    uneven: bool = False


def place(
    at: np.ndarray, lasting: np.ndarray | None, row: np.ndarray, marks: str | None, interval_s: float | None
) -> Timeline:
    """`at` is sorted. `marks` is "start", "end", or None where nobody has said, which is read as the start."""
    is_new = np.r_[True, np.diff(at) > 0.0005]
    stamps, group = at[is_new], np.cumsum(is_new) - 1
    notices = about("repeated_time", row[~is_new])
    steps = np.round(np.diff(stamps), 3)
    irregular = uneven = False
    if lasting is not None:
        durations = lasting
    else:
        usual = interval_s or (_middle(steps) if len(steps) else 1.0)
        regular = np.abs(steps - usual) <= JITTER * usual
        if not interval_s and usual < 1:
            usual = _exact_step(steps[regular], usual)
        irregular = not interval_s and len(steps) > 2 and np.mean(regular | _in_run(steps)) < 0.5
        # Two unequal steps show no usual one, unless the longer is a gap.
        irregular |= not interval_s and marks is None and len(steps) == 2 and 1 + JITTER < steps.max() / usual <= GAP
        if irregular and marks is None:
            notices += about("irregular_time", row)
            return Timeline(at, np.full(len(at), steps.min()), notices)
        spans = np.where(regular, usual, steps)
        if not irregular:
            spans = np.where((spans > GAP * usual) & (bool(interval_s) | ~_in_run(steps)), usual, spans)
        # The row beyond the last step lasts as its neighbours do.
        edge = 0 if marks == "end" else -1
        outer = spans[edge] if len(spans) and not interval_s and _in_run(steps)[edge] else usual
        durations = (np.r_[outer, spans] if marks == "end" else np.r_[spans, outer])[group]
        uneven = bool((~regular & (spans != usual) & ~_in_run(steps)).any())
    starts = at - durations if marks == "end" else at
    if not is_new.all():
        starts, durations = _shared(starts, durations, group, is_new, stated=lasting is not None or bool(interval_s))
    slack = starts[1:] - (starts + durations)[:-1]
    # Stamps are often whole seconds while durations are not.
    allowed = np.minimum(np.maximum(durations[:-1] * (GAP - 1), 0.01), 1.0 if lasting is not None else np.inf)
    gaps = slack > allowed
    notices += about("gap", row[1:][gaps], seconds=round(float(slack[gaps].sum()), 1))
    notices += about("overlap", row[1:][(slack < -allowed) & is_new[1:]])
    return Timeline(starts, durations, notices, uneven)


def step_among(at: np.ndarray, stamps: np.ndarray) -> float | None:
    """How long the rows at `at` last, where other rows of the table, at `stamps`, stand between them.

    The step from one point's background to the next one's spans the readings too. None if the rows' own steps serve.
    """
    stamps = np.unique(stamps)
    steps, places = np.diff(stamps), np.flatnonzero(np.isin(stamps, at))
    is_own = np.diff(places) == 1
    if len(steps) < 2 or 2 * is_own.sum() >= max(len(is_own), 1):
        return None
    usual = _middle(steps[places[:-1][is_own]] if is_own.any() else steps)
    return float(steps[places[places < len(steps)]].min(initial=usual))


def _exact_step(steps: np.ndarray, usual: float) -> float:
    """Stamps cut to hundredths step by 0.06 s and 0.07 s in a log of 1/16 s."""
    if np.ptp(steps) == 0 or usual <= 0:
        return usual
    exact = 1 / max(round(1 / steps.mean()), 1)
    return exact if abs(exact - steps.mean()) * len(steps) <= 0.01 + 0.01 * steps.sum() else usual


def _middle(values: np.ndarray) -> float:
    """The median, or the lower of the two middle values."""
    return float(np.sort(values)[(len(values) - 1) // 2])


def _in_run(steps: np.ndarray) -> np.ndarray:
    """Steps among three or more equal ones in a row: a logging interval, not gaps."""
    found = np.zeros(len(steps), bool)
    three = (steps[2:] == steps[1:-1]) & (steps[1:-1] == steps[:-2])
    for shift in range(3):
        found[shift : shift + len(three)] |= three
    return found


def _shared(
    starts: np.ndarray, durations: np.ndarray, group: np.ndarray, is_new: np.ndarray, stated: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Rows with one stamp divide its interval. Most stamps repeat when they are coarser than the logging step."""
    counts = np.bincount(group)
    usual = int(_middle(counts))
    if not (
        stated and usual > 1 and np.median(durations) * usual <= np.median(np.r_[np.diff(starts[is_new]), 1]) * GAP
    ):
        durations = durations / np.maximum(counts, usual)[group]
    return starts + (np.arange(len(starts)) - np.flatnonzero(is_new)[group]) * durations, durations
