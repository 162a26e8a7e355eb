"""The choice of permissible levels for a session."""

from dataclasses import dataclass, field

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from measurements.acoustics.rounding import format_given
from measurements.entry.engine.blocks import Note
from measurements.entry.engine.fields import Field, Via
from measurements.entry.engine.sheet import Section
from measurements.entry.session_sheet import SessionSheet
from measurements.models import LimitAdjustment, LimitRow, LimitSet


@dataclass(frozen=True)
class Limits:
    """`levels` are adjusted, and keyed as in a LimitRow. All is empty where no limit is chosen."""

    levels: dict[str, float] = field(default_factory=dict)
    is_night_row: bool = False
    lowered_for_character: bool = False
    # Lowered for tonal or impulsive noise, or by an adjustment that replaces that one.
    holds_character: bool = False


def choose(sheet: SessionSheet, section: Section, period: str) -> Limits:
    """The engineer picks a place; its day or night row follows from the session's period.

    Call it after the noise is described: a source inside the building raises a question about the adjustments.
    """
    sheet.printed["limits"] = None
    typed = sheet.cells.values.get("limit")
    places: dict[str, tuple[LimitSet, str]] = {}
    for limit_set in sheet.directory.limit_sets:
        for row in limit_set.rows.all():
            if (not limit_set.archived and (limit_set, row.place) not in places.values()) or str(row.pk) == typed:
                places[str(row.pk)] = limit_set, row.place
    choices = {key: f"{place} · {limit_set.name}" for key, (limit_set, place) in places.items()}
    hint = _("Leave it empty for a protocol that compares with no limit.")
    key = section.field(
        Field("limit", _("Permissible levels"), "choice", choices=choices, help=hint, wide=True, to=Via("limits"))
    )
    if not key:
        return Limits()

    limit_set, place = places[key]
    rows = [row for row in limit_set.rows.all() if row.place == place and row.period in (period, "any")]
    if not rows:
        sheet.cells.errors["limit"] = gettext("This place has no limit for this period of the day.")
        return Limits()
    row = min(rows, key=lambda row: row.period == "any")
    inside = sheet.case.get("noise", {}).get("source") == "inside"
    adjustments, declined = _adjustments(section, limit_set, source_inside=inside)
    levels = {name: round(level + _shift(adjustments, name), 6) for name, level in row.levels.items()}
    _check_set(sheet, limit_set)
    sheet.printed["limits"] = _printed(limit_set, row, adjustments, levels) | {"declined": declined}
    shown = "; ".join(
        f"{name} {format_given(levels[name])} {gettext('dBA')}" for name in ("LAeq", "LAmax") if name in levels
    )
    section.add(Note(f"{row}: {shown}. {row.source}"))
    lowered = any(item.for_character for item in adjustments)
    groups = {item.group for item in limit_set.adjustments.all() if item.for_character and item.group}
    replaced = any(item.group in groups and item.delta_db < 0 for item in adjustments)
    return Limits(levels, row.period == "night", lowered, lowered or replaced)


def _adjustments(
    section: Section, limit_set: LimitSet, *, source_inside: bool
) -> tuple[list[LimitAdjustment], list[str]]:
    """Those that apply, and the names of those that the engineer was asked about and ruled out.

    A set does not say which adjustment is for a building's own equipment, so with a source inside the engineer
    answers for each one that is not for the character of the noise and would lower the limits further.
    """
    offered = {f"adjustment-{item.pk}": item for item in limit_set.adjustments.all()}
    tonal = [item for key, item in offered.items() if item.for_character and section.cells.values.get(key) == "1"]
    asked = [
        key
        for key, item in offered.items()
        if source_inside
        and not item.for_character
        and any(_shift([*tonal, item], name) < _shift(tonal, name) for name in ("LAeq", "LAmax"))
    ]
    hint = gettext("The source is inside the building: say whether this adjustment applies.")
    fields = [
        Field(
            key,
            f"{item.name} ({format_given(item.delta_db)})",
            "flag",
            asked=key in asked,
            help=hint if key in asked else "",
            wide=key in asked,
            to=Via("limits"),
        )
        for key, item in offered.items()
    ]
    flags = section.fields(*fields, legend=_("Adjustments to the limits, dB"))
    declined = [offered[key].name for key in asked if flags[key] is False]
    return [item for key, item in offered.items() if flags[key]], declined


def _shift(adjustments: list[LimitAdjustment], quantity: str) -> float:
    by_group: dict[object, float] = {}
    for item in adjustments:
        if item.adjusts_maximum or quantity != "LAmax":
            group = item.group or item.pk
            by_group[group] = min(item.delta_db, by_group.get(group, item.delta_db))
    return sum(by_group.values())


def _check_set(sheet: SessionSheet, limit_set: LimitSet) -> None:
    day, name = sheet.measured_on, {"name": limit_set.name}
    if day and not (limit_set.valid_from or day) <= day <= (limit_set.valid_until or day):
        sheet.problems.append(
            gettext("The limits “%(name)s” were not in force on the date of the measurements.") % name
        )
    if not limit_set.confirmed_at:
        sheet.warnings.append(gettext("The limits “%(name)s” have not been confirmed by a supervisor.") % name)


def _printed(limit_set: LimitSet, row: LimitRow, adjustments: list[LimitAdjustment], levels: dict[str, float]) -> dict:
    return {
        "set": limit_set.name,
        "document": limit_set.document,
        "confirmed": bool(limit_set.confirmed_at),
        "place": row.place,
        "period": row.period,
        "source": row.source,
        "row_levels": row.levels,
        "adjustments": [{"name": item.name, "delta_db": item.delta_db, "group": item.group} for item in adjustments],
        "adjustments_overlap": len({item.group or item.pk for item in adjustments}) < len(adjustments),
        "levels": levels,
    }
