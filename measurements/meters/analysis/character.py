"""Suggests the kind of noise and its tones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from measurements.acoustics.rounding import round_half_up
from measurements.meters.analysis.spans import DECIMALS, Span, covered, mean_levels, percentiles
from measurements.meters.log import LevelLog
from measurements.meters.quantities import CENTRES, centre_of


@dataclass(frozen=True)
class NoiseKind:
    """A suggestion, with its grounds. `kind` is None where the file cannot tell."""

    kind: str | None
    spread_db: float | None
    spread_of: str | None
    impulse_excess_db: float | None


def noise_kind(log: LevelLog, span: Span | None = None, exclusions: Sequence[Span] = ()) -> NoiseKind:
    """GOST 23337-2014, 3.6–3.10: steady if the Slow level spans 5 dBA or less.

    Without Slow levels, a Fast range within 5 dB still proves steadiness, and Leq of rows up to a second long stands
    in for Slow. Impulsive is LAImax 7 dB or more over LASmax, the practical test in the note to 3.10.
    Intermittent is two plateaus, over 5 dB apart, that hold nine tenths of the time.
    """
    rows, seconds = covered(log, span, exclusions)
    found = mean_levels(
        replace(log, levels={n: v for n, v in log.levels.items() if not centre_of(n)}), span, exclusions
    )
    excess = round_half_up(found["LAImax"] - found["LASmax"]) if {"LAImax", "LASmax"} <= set(found) else None
    series = next((name for name in ("LAS", "LAeq", "LA", "LAF") if name in found and len(seconds) > 1), None)
    values = log.levels[series][rows] if series else np.zeros(0)
    spread, basis = None, None
    if {"LASmax", "LASmin"} <= set(found):
        spread, basis = round_half_up(found["LASmax"] - found["LASmin"]), "LAS"
    elif {"LAFmax", "LAFmin"} <= set(found) and round_half_up(found["LAFmax"] - found["LAFmin"]) <= 5:
        spread, basis = round_half_up(found["LAFmax"] - found["LAFmin"]), "LAF"
    elif series:
        highest = max(float(np.nanmax(values)), found.get("LASmax", -math.inf))
        spread, basis = round_half_up(round(highest - float(np.nanmin(values)), DECIMALS)), series
    kind = None
    if excess is not None and excess >= 7:
        kind = "impulsive"
    elif spread is not None and spread > 5 and basis != "LAF":
        kind = "intermittent" if _is_stepped(values, seconds) else "fluctuating"
    elif spread is not None and spread <= 5:
        # The Leq of a long row hides whatever happened within it.
        kind = None if basis == "LAeq" and (log.timing == "none" or log.duration_s[rows].max() > 1) else "steady"
    return NoiseKind(kind, spread, basis, excess)


def _is_stepped(values: np.ndarray, seconds: np.ndarray) -> bool:
    if len(values) < 10 or np.isnan(values).all():
        return False
    levels = percentiles(values, seconds)
    high, low = (np.abs(values - levels[name]) <= 2 for name in ("L10", "L90"))
    steps = np.count_nonzero(np.diff(high))
    apart = levels["L10"] - levels["L90"] > 5
    return bool(apart and seconds[high | low].sum() >= 0.9 * seconds.sum() and steps <= len(values) / 4)


def tonal_bands(log: LevelLog, span: Span | None = None, exclusions: Sequence[Span] = ()) -> dict[str, float] | None:
    """GOST 23337-2014, 3.11: the third octaves of 25–10 000 Hz that stand 10 dB or more over both neighbours.

    Each comes with its excess. None where the log has no unweighted third octaves.
    """
    levels = mean_levels(log, span, exclusions) if log.bands == "third" else {}
    excesses = {
        centre: round_half_up(levels[centre] - max(levels[below], levels[above]))
        for below, centre, above in zip(CENTRES, CENTRES[1:], CENTRES[2:], strict=False)
        if 25 <= float(centre) <= 10000 and {below, centre, above} <= set(levels)
    }
    return {centre: excess for centre, excess in excesses.items() if excess >= 10} if excesses else None
