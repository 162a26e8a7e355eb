"""Working days: Monday to Friday, except where the lab's own list says otherwise. No holiday is built in."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta


def is_weekday(day: date) -> bool:
    return day.weekday() < 5


@dataclass(frozen=True)
class Deadlines:
    """`listed` says, for each day that the lab lists, whether it is worked."""

    days_allowed: int
    listed: Mapping[date, bool]

    def last_day(self, issued_on: date) -> date:
        """The count begins on the day after the issue."""
        return self._walk(issued_on, timedelta(1))

    def overdue_before(self, today: date) -> date:
        """Exactly the protocols issued before this day are past their last day."""
        return self._walk(today, timedelta(-1))

    def _walk(self, day: date, step: timedelta) -> date:
        left = self.days_allowed
        while left:
            day += step
            left -= self.listed.get(day, is_weekday(day))
        return day
