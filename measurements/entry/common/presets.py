"""The job templates that a standard ships."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from measurements.entry.engine.fields import Text


@dataclass(frozen=True, kw_only=True)
class Preset:
    """What is printed (`purpose`, `site`, the cells) is in Russian. No cell may hold a measured value.

    The first session gets `points` numbered points; the others take theirs from it, or from the files.
    """

    key: str
    title: Text
    purpose: str
    site: str
    sessions: Sequence[Mapping[str, str]]
    points: int
    # The place of a row of limits.
    limit: str
    limit_hint: Text = ""
    is_private: bool = False
