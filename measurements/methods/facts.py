"""The facts of a visit that every method's case may carry: times, instruments, calibration and weather.

A fact that is absent is not checked. The app always sends `instruments` and `calibration`, so there a gap is an error.
"""

from datetime import date, datetime
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import Field, StrictBool, field_validator, model_validator

from measurements.methods.base import Level, Model, NonNegative, Number, Positive, Rule

MAX_DAYS = 60

Percent = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=100)]
Celsius = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-273, le=200)]
# A room's length, width and height.
RoomSize = tuple[Positive, Positive, Positive]
# The narrowest bands that a meter has filters for.
Filters = Literal["none", "octave", "third"]


def clock_time(value: object) -> object:
    """Refuses what pydantic would read as seconds after midnight, such as a form's 9.20."""
    if isinstance(value, int | float) or (isinstance(value, str) and ":" not in value):
        raise ValueError('must be a time of day, such as "09:20"')
    return value


class Verification(Model):
    """A verification certificate, valid on both of its dates."""

    number: str = ""
    valid_from: date
    valid_until: date


class Instrument(Model):
    role: Literal["meter", "calibrator", "weather", "other"]
    name: str = ""
    serial: str = ""
    accuracy_class: Literal[1, 2] | None = Field(default=None, alias="class")
    verifications: list[Verification] = []
    all_weather: bool = False
    temperature_min_c: Number | None = None
    temperature_max_c: Number | None = None
    humidity_min_pct: Number | None = None
    humidity_max_pct: Number | None = None
    pressure_min_kpa: Number | None = None
    pressure_max_kpa: Number | None = None
    # What a weather instrument measures, and how well.
    wind_min_m_s: NonNegative | None = None
    wind_max_m_s: NonNegative | None = None
    wind_error_m_s: NonNegative | None = None
    temperature_error_c: NonNegative | None = None
    humidity_error_pct: NonNegative | None = None
    pressure_error_kpa: NonNegative | None = None

    @property
    def label(self) -> str:
        return f"{self.name} № {self.serial}" if self.serial else self.name

    def verified_on(self, day: date) -> bool:
        return any(item.valid_from <= day <= item.valid_until for item in self.verifications)


class Calibration(Model):
    """What the meter showed on the calibrator."""

    before_db: Level | None = None
    after_db: Level | None = None
    # The calibrator's level that was used.
    nominal_db: Level | None = None


class Weather(Model):
    source: Literal["instruments", "service"] | None = None
    temperature_c: Celsius | None = None
    humidity_pct: Percent | None = None
    pressure_kpa: NonNegative | None = None
    wind_m_s: NonNegative | None = None
    wind_direction: str = ""
    precipitation: bool | None = None
    fog: bool | None = None
    windscreen: bool | None = None


class Day(Model):
    """A further day of a visit. The case's own `calibration` and `weather` are those of its first day."""

    date: date
    calibration: Calibration | None = None
    weather: Weather | None = None


class Recording(Model):
    """A meter's file that readings were taken from. `serial` is the meter's number as the file gives it."""

    name: str = ""
    sha256: str = ""
    serial: str = ""


class Facts(Model):
    """Base of every method's case. A time without an offset is on the site's clock."""

    method: str
    version: Annotated[int, Field(strict=True, ge=1)] | None = None
    started_at: datetime | None = None
    ended_at: datetime | None = None
    time_zone: str | None = None
    instruments: list[Instrument] | None = None
    calibration: Calibration | None = None
    weather: Weather | None = None
    recordings: list[Recording] = []
    # The points were measured at the same time, each with a meter or a channel of its own.
    simultaneous: StrictBool | None = None
    days: list[Day] = Field(default=[], max_length=MAX_DAYS)

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        try:
            return name and ZoneInfo(name).key
        except (KeyError, ValueError, OSError):
            raise ValueError("must be an IANA time zone, such as Europe/Moscow") from None

    @field_validator("started_at", "ended_at")
    @classmethod
    def _plausible_year(cls, moment: datetime | None) -> datetime | None:
        if moment and not 1900 <= moment.year <= 2999:
            raise ValueError("the year must be from 1900 to 2999")
        return moment

    @model_validator(mode="after")
    def _on_the_site_clock(self) -> Self:
        self.started_at, self.ended_at = self.local(self.started_at), self.local(self.ended_at)
        if self.started_at and self.ended_at and self.ended_at < self.started_at:
            raise ValueError("ended_at is before started_at")
        return self

    @model_validator(mode="after")
    def _days_within_the_visit(self) -> Self:
        dates = [day.date for day in self.days]
        if len(set(dates)) < len(dates):
            raise ValueError("days: a date is given twice")
        if self.started_at and any(day <= self.started_at.date() for day in dates):
            raise ValueError("days: a date is not after the first day of the visit")
        if self.ended_at and any(day > self.ended_at.date() for day in dates):
            raise ValueError("days: a date is after the end of the visit")
        return self

    def follows(self, rule: Rule) -> bool:
        """A case that names no version is of the newest."""
        return self.version is None or self.version >= rule.since

    def local(self, moment: datetime | None) -> datetime | None:
        """The site's wall-clock time, without an offset."""
        if moment and moment.tzinfo and self.time_zone:
            moment = moment.astimezone(ZoneInfo(self.time_zone))
        return moment.replace(tzinfo=None) if moment else None

    @property
    def visit_s(self) -> float | None:
        """From the start to the end, in real time where the clocks were changed in between."""
        if not (self.started_at and self.ended_at):
            return None
        zone = ZoneInfo(self.time_zone or "UTC")
        return self.ended_at.replace(tzinfo=zone).timestamp() - self.started_at.replace(tzinfo=zone).timestamp()

    def instruments_of(self, role: str) -> list[Instrument]:
        return [item for item in self.instruments or [] if item.role == role]
