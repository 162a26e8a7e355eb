"""What every reader returns."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from enum import IntFlag

import numpy as np

from measurements.meters.notices import Notice

DAY_S = 86400
_EPOCH = datetime(1970, 1, 1)


class Flag(IntFlag):
    OVERLOAD = 1
    PAUSE = 2
    INVALID = 4
    BELOW_RANGE = 8


@dataclass(frozen=True)
class Group:
    """The rows of one point, period or background. `role` is "reading" or "background"; `period` "day" or "night".

    A background with no point, or no period, serves them all.
    """

    name: str = ""
    role: str = "reading"
    point: str = ""
    period: str = ""


@dataclass(frozen=True, eq=False)
class LevelLog:
    """Rows in order of time, as parallel arrays.

    `start_s` is the meter's own wall clock, in seconds since 1970-01-01 00:00 on that clock. By `timing`:

    - "dated": just that;
    - "clock": the file has no date, and the first day is day 0;
    - "elapsed": seconds from the beginning of the measurement;
    - "none": a list of readings; row i starts at i and lasts 1, so that all weigh the same.

    `levels` maps the names in `quantities` to float32 dB, NaN where a row has no value. `row` is the row's number in
    the file, `labels` its name in a short list of readings, and `stated` the file's own summary.

    The rows are the readings; those of the background make a log of their own. `groups` lists the groups of both, and
    `group` gives each row's place in that list, or is None where all rows are in the first.
    """

    format: str
    timing: str
    start_s: np.ndarray
    duration_s: np.ndarray
    levels: dict[str, np.ndarray]
    flags: np.ndarray
    row: np.ndarray
    bands: str | None = None
    labels: list[str] = field(default_factory=list)
    serial_number: str | None = None
    utc_offset_s: int | None = None
    stated: dict[str, float] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    groups: list[Group] = field(default_factory=lambda: [Group()])
    group: np.ndarray | None = None
    background: "LevelLog | None" = None

    def __len__(self) -> int:
        return len(self.start_s)

    @property
    def span(self) -> tuple[float, float]:
        return float(self.start_s[0]), float((self.start_s + self.duration_s).max())

    def part(self, group: Group) -> "LevelLog":
        """The rows of one of `groups`, at the same times, with the levels that they have."""
        if self.group is None:
            return self
        rows = np.flatnonzero(self.group == self.groups.index(group))
        if not len(rows) and self.background is not None:
            return self.background.part(group)
        return replace(
            self,
            start_s=self.start_s[rows],
            duration_s=self.duration_s[rows],
            levels={name: values[rows] for name, values in self.levels.items() if not np.isnan(values[rows]).all()},
            flags=self.flags[rows],
            row=self.row[rows],
            labels=[self.labels[index] for index in rows] if self.labels else [],
            stated=self.stated if len(rows) == len(self) else {},
            groups=[group],
            group=None,
            background=None,
        )


def to_datetime(seconds: float) -> datetime:
    """A time on a log's axis as a naive datetime."""
    return _EPOCH + timedelta(milliseconds=round(seconds * 1000))


def to_seconds(moment: datetime) -> float:
    """A datetime's wall clock as a time on a log's axis."""
    return (moment.replace(tzinfo=None) - _EPOCH).total_seconds()
