"""Figures from a log. Times are seconds on the log's own axis; a span is `(start, end)`."""

from measurements.meters.analysis.character import NoiseKind, noise_kind, tonal_bands
from measurements.meters.analysis.form3 import Samples, form3_samples
from measurements.meters.analysis.spans import (
    Span,
    Summary,
    combine,
    day_and_night,
    decimate,
    mean_levels,
    split,
    summary,
    to_octaves,
    without_a_weighting,
)

__all__ = [
    "NoiseKind",
    "Samples",
    "Span",
    "Summary",
    "combine",
    "day_and_night",
    "decimate",
    "form3_samples",
    "mean_levels",
    "noise_kind",
    "split",
    "summary",
    "to_octaves",
    "tonal_bands",
    "without_a_weighting",
]
