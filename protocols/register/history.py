"""A site's levels over time, read from the frozen results of its protocols that are in force."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _

from measurements.acoustics.bands import OCTAVES
from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.directory.limit_forms import level_label
from measurements.drawing.trend import Mark, trend_svg
from measurements.entry.common.levels import Level
from measurements.entry.common.printing import PrintedSession
from measurements.entry.engine.tables import VERDICTS
from measurements.entry.registry import standard
from measurements.methods.base import worst_verdict
from measurements.models import LimitRow, Site
from protocols.models import Protocol, State

MAX_PROTOCOLS = 40


@dataclass(frozen=True)
class Measurement:
    """One quantity in one session. `levels` has its points, the loudest first."""

    protocol: int
    number: str
    session: str
    day: date
    levels: list[Level]

    @property
    def highest(self) -> Level:
        return self.levels[0]

    @property
    def text(self) -> str:
        level = format_number(self.highest.level_db, self.highest.decimals)
        return f"≤ {level}" if self.highest.is_upper_bound else level

    @property
    def limit_text(self) -> str:
        return format_given(self.highest.limit_db)

    @property
    def verdict(self) -> str | None:
        """Of all the points: the loudest may be undetermined while a quieter one exceeds."""
        return worst_verdict(level.verdict for level in self.levels)

    @property
    def verdict_text(self) -> str:
        return str(VERDICTS.get(self.verdict or "", ""))


@dataclass(frozen=True)
class Trend:
    """Measurements that can be compared: of one method, row of limits, period and quantity, the oldest first."""

    method: str
    place: str
    period: str
    quantity: str
    measurements: list[Measurement]

    @property
    def is_band(self) -> bool:
        return self.quantity in OCTAVES

    @property
    def title(self) -> str:
        name = f"{level_label(self.quantity)}, {_('dB')}" if self.is_band else f"{self.quantity}, {_('dBA')}"
        return f"{name} · {LimitRow.Period(self.period).label}" if self.period else name

    @property
    def note(self) -> str:
        return self.place or str(standard(self.method).title)

    @property
    def svg(self) -> str:
        marks = []
        for each in self.measurements:
            top, others = each.highest, [level.level_db for level in each.levels[1:]]
            marks.append(Mark(each.day, top.level_db, each.text, top.limit_db, each.verdict, others))
        return trend_svg(self.title, marks)


def trends_of(site: Site) -> list[Trend]:
    """Of the latest MAX_PROTOCOLS protocols."""
    protocols = Protocol.objects.filter(job__site=site, state=State.ISSUED, released=True)
    groups: dict[tuple[str, str, str, str], list[Measurement]] = defaultdict(list)
    for protocol in protocols.select_related("submission").defer("values")[:MAX_PROTOCOLS]:
        for key, measurement in _measurements(protocol):
            groups[key].append(measurement)
    trends = [Trend(*key, sorted(found, key=lambda each: (each.day, each.protocol))) for key, found in groups.items()]
    return sorted(trends, key=lambda trend: (trend.method, trend.place, trend.period))


def _measurements(protocol: Protocol) -> Iterator[tuple[tuple[str, str, str, str], Measurement]]:
    if not protocol.submission:
        return
    snapshot = protocol.submission.snapshot
    method, conformity = snapshot["method"]["name"], snapshot["details"]["conformity"]
    for data, stored in zip(snapshot["sessions"], protocol.submission.results or [], strict=True):
        session = PrintedSession(0, data, stored["result"], conformity)
        by_quantity = defaultdict(list)
        for level in standard(method).levels(session):
            printed = level._replace(level_db=round_half_up(level.level_db, level.decimals))
            # With no statement of conformity, the protocol sets no level against a limit.
            by_quantity[level.quantity].append(printed if conformity else printed._replace(limit_db=None, verdict=None))
        place, period = (data.get("limits") or {}).get("place", ""), session.case.get("period") or ""
        day = date.fromisoformat(session.case["started_at"][:10])
        for quantity, levels in by_quantity.items():
            levels.sort(key=lambda level: -level.level_db)
            yield (
                (method, place, period, quantity),
                Measurement(protocol.pk, protocol.number, session.title, day, levels),
            )
