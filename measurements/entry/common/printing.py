"""A frozen session as a method's `printing.session` and the protocol's templates see it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from measurements.acoustics.bands import OCTAVES
from measurements.acoustics.rounding import ABSENT, format_given
from measurements.entry.common.printing_tables import PrintTable, as_typed
from measurements.entry.common.statements import Departure, Statement, conformity, fast_maximum
from measurements.entry.engine.tables import Cell, Row
from measurements.entry.engine.wording import once_each
from measurements.methods.base import Result

PERIODS = {"day": "день, 07:00–23:00", "night": "ночь, 23:00–07:00", "any": "любое время суток"}
WEIGHTED_LIMITS = {"LAeq": "LA, LAeq, дБА", "LAmax": "LAmax, дБА"}
TIMES = ("title", "date", "start", "end", "end_date")
WEATHER = {
    "temperature": "температура воздуха {}\u00a0°C",
    "humidity": "относительная влажность {}\u00a0%",
    "pressure": "атмосферное давление {}\u00a0кПа",
    "wind": "скорость ветра {}\u00a0м/с",
    "wind_direction": "направление ветра: {}",
    "precipitation": "осадки: {}",
    "fog": "туман: {}",
    "cloud": "облачность: {}",
    "windscreen": "ветрозащита микрофона: {}",
    "weather_source": "источник данных: {}",
}
# Answered once, for all days.
WHOLE_VISIT = ("windscreen", "weather_source")


class PrintedDay(NamedTuple):
    """The calibration and the weather of a day, in words. `date` is empty where the visit lists no further days."""

    date: str
    calibration: str
    weather: str


def _calibration_text(readings: dict[str, float]) -> str:
    moments = {"before_db": "до измерений", "after_db": "после измерений"}
    return ", ".join(
        f"{text} {as_typed(readings[key]).text}\u00a0дБ" for key, text in moments.items() if key in readings
    )


class PrintedSession:
    """`data` is the session in the snapshot. `result` is None in a draft that cannot be calculated."""

    def __init__(self, number: int, data: dict[str, Any], result: Result | None, conformity: bool) -> None:
        self.number, self.data, self.result, self.conformity = number, data, result, conformity
        self.title: str = data["title"]
        self.case: dict[str, Any] = data["case"]
        # What each filled cell reads, by key.
        self.text: dict[str, str] = {key: cell["text"] for key, cell in data["cells"].items()}
        self.own: dict[str, Any] = {}

    @property
    def verdict(self) -> str | None:
        return self.result.get("verdict") if self.result else None

    @property
    def when(self) -> str:
        if not (self.case.get("started_at") and self.case.get("ended_at")):
            return self.text.get("date", ABSENT)
        start, end = (datetime.fromisoformat(self.case[key]) for key in ("started_at", "ended_at"))
        if start.date() == end.date():
            return f"{start:%d.%m.%Y}, {start:%H:%M}–{end:%H:%M}"
        return f"{start:%d.%m.%Y, %H:%M} – {end:%d.%m.%Y, %H:%M}"

    @property
    def utc_offset(self) -> str:
        if not (self.case.get("started_at") and self.case.get("time_zone")):
            return ""
        start = datetime.fromisoformat(self.case["started_at"]).replace(tzinfo=ZoneInfo(self.case["time_zone"]))
        return f"UTC{start:%z}"[:6].replace("-", "−") + ":" + f"{start:%z}"[3:5]

    @property
    def visit(self) -> list[dict[str, str]]:
        """The fields that the method added beside the date."""
        items = self.data["groups"].get("visit", [])
        return [item for item in items if item["key"] not in TIMES and not item["key"].startswith("staff-")]

    @property
    def calibration(self) -> list[str]:
        return [as_typed(self.case.get("calibration", {}).get(key)).text for key in ("before_db", "after_db")]

    @property
    def calibration_level(self) -> str:
        level = self.case.get("calibration", {}).get("nominal_db")
        return "" if level is None else as_typed(level).text

    @property
    def unstated(self) -> list[str]:
        """The labels of the answers that the pages require and that were left out."""
        return [f"«{self.data['cells'][key]['label']}»" for key in self.data.get("unstated", [])]

    @property
    def weather(self) -> str:
        """The usual readings in a sentence, followed by any that the method added."""
        items = {item["key"]: item for item in self.data["groups"].get("weather", []) if item["key"] != "conditions"}
        parts = [wording.format(items[key]["text"]) for key, wording in WEATHER.items() if key in items]
        parts += [f"{item['label']}: {item['text']}" for key, item in items.items() if key not in WEATHER]
        text = "; ".join(parts)
        return text[:1].upper() + text[1:]

    @property
    def days(self) -> list[PrintedDay]:
        further = []
        for row, day in zip(self.data.get("days", []), self.case.get("days", []), strict=True):
            said = {key: self.text.get(key if key in WHOLE_VISIT else f"{row}:{key}") for key in WEATHER}
            text = "; ".join(WEATHER[key].format(value) for key, value in said.items() if value)
            weather = text[:1].upper() + text[1:]
            further.append(PrintedDay(self.text[f"{row}:date"], _calibration_text(day["calibration"]), weather))
        first = self.text.get("date", "") if further else ""
        return [PrintedDay(first, _calibration_text(self.case.get("calibration", {})), self.weather), *further]

    def findings(self, severity: str) -> list[dict[str, str]]:
        """Without those that the method prints as standing departures."""
        standing = {item.message for item in self.own.get("departures", [])}
        found = self.result["findings"] if self.result else []
        own = (item for item in found if item["severity"] == severity and item["message"] not in standing)
        return [{"clause": item["clause"], "message": item["message"]} for item in once_each(own)]

    def as_departures(self, reasons: Mapping[str, str]) -> list[Departure]:
        """The notes that depart from the text, each with the standing reason given for its code."""
        found = self.result["findings"] if self.result else []
        return [
            Departure(item["clause"], item["message"], reasons[item["code"]])
            for item in found
            if item["code"] in reasons
        ]

    @property
    def errors(self) -> list[dict[str, str]]:
        return self.findings("error")

    @property
    def deviations(self) -> list[dict[str, Any]]:
        """One for each check: `clause`, `messages`, `reason`."""
        by_code: dict[str, dict[str, Any]] = {}
        for item in once_each(self.result["findings"] if self.result else []):
            if item["severity"] == "deviation":
                first = {"clause": item["clause"], "messages": [], "reason": self.data["reasons"].get(item["code"])}
                by_code.setdefault(item["code"], first)["messages"].append(item["message"])
        return list(by_code.values())

    @property
    def departures(self) -> list[dict[str, Any]]:
        """The deviations, then the standing departures that the method lists in `own`."""
        standing: list[Departure] = self.own.get("departures", [])
        if names := self.data.get("imports", {}).get("fast_maxima"):
            standing = [*standing, fast_maximum(names)]
        return self.deviations + [
            {"clause": item.clause, "messages": [item.message], "reason": item.reason} for item in standing
        ]

    @property
    def statements(self) -> list[Statement]:
        """The conformity statement, from what the method lists in `own` as assessed."""
        if not self.result or "assessed" not in self.own:
            return []
        limited = (self.data.get("limits") or {}).get("levels", {})
        return conformity(self.own["assessed"], (point["name"] for point in self.result["points"]), limited)

    @property
    def points(self) -> dict[str, Any]:
        return self.listing("p", "points")

    @property
    def sources(self) -> dict[str, Any]:
        return self.listing("s", "sources")

    def listing(self, prefix: str, name: str) -> dict[str, Any]:
        """A grid's rows as typed: `columns`, the labels of those in use, and `rows`, each with its `cells`."""
        rows = self.data.get(name) or []
        labels: dict[str, str] = {}
        for row in rows:
            for key in row:
                if key not in ("name", "description", "mode") and (
                    cell := self.data["cells"].get(f"{prefix}{row['number']}:{key}")
                ):
                    labels.setdefault(key, cell["label"].partition(": ")[2] or cell["label"])
        # The database does not keep the order of a JSON object's keys.
        keys = sorted(labels, key=lambda key: (key != "height", key))
        return {
            "columns": [labels[key] for key in keys],
            "rows": [
                {**row, "cells": [self.text.get(f"{prefix}{row['number']}:{key}", ABSENT) for key in keys]}
                for row in rows
            ],
        }

    @property
    def period(self) -> str:
        return PERIODS.get(self.case.get("period", ""), "")

    @property
    def limit_period(self) -> str:
        return PERIODS[self.data["limits"]["period"]]

    @property
    def limit_source(self) -> str:
        """The document and the row's source, which often names the document again."""
        limits = self.data["limits"]
        document, source = limits["document"] or limits["set"], limits["source"]
        return (source if document in source else "; ".join(filter(None, (document, source)))).rstrip(".")

    @property
    def limits_table(self) -> PrintTable | None:
        if not (limits := self.data.get("limits")):
            return None
        keys = [key for key in (*OCTAVES, *WEIGHTED_LIMITS) if key in limits["levels"]]
        series = {"По документу": limits["row_levels"], "С поправками": limits["levels"]}
        if not limits["adjustments"]:
            series = {"Допустимый уровень": limits["levels"]}
        rows = [Row(label, [Cell(format_given(levels.get(key))) for key in keys]) for label, levels in series.items()]
        return PrintTable.by_band("Допустимые уровни", keys, [rows], WEIGHTED_LIMITS, kind="brief")


class Shared(NamedTuple):
    """`titles` names the sessions that have the item, and is empty when all have it."""

    item: Any
    titles: str


def shared_by(sessions: Sequence[PrintedSession], items_of: Callable[[PrintedSession], Iterable[Any]]) -> list[Shared]:
    """Each distinct item once, in the order of first use."""
    found: dict[str, tuple[Any, dict[int, str]]] = {}
    for session in sessions:
        for item in items_of(session):
            found.setdefault(repr(item), (item, {}))[1][session.number] = session.title
    return [
        Shared(item, "" if len(titles) == len(sessions) else "; ".join(titles.values()))
        for item, titles in found.values()
    ]
