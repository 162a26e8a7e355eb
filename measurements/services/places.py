"""Giving a session the place that another has described, so that a day and its night are described once."""

import re
from collections.abc import Mapping

from labs.models import writing
from measurements.entry.common.assumptions import ASSUMED
from measurements.entry.engine.cells import Cells
from measurements.entry.saving import open_for_writing
from measurements.models import Session
from measurements.services.periods import write
from measurements.services.presets import OWN, standing

# A cell of a point or a source, or of a row under one.
_NAMED_ROW = re.compile(r"([ps])(\d+)([.:].+)")
_ON_PLAN = re.compile(r"plan_\w+|.+:[xy]")


def lacking(source: Session, target: Session) -> dict[str, str]:
    """The source's standing cells that the target has empty, under the target's keys."""
    rows = {prefix: _matched(source.values, target.values, prefix) for prefix in "ps"}
    shares_plan, found = _can_share_plan(source, target), {}
    for key, text in standing(source).items():
        if key in (*OWN, "day_for_night") or (_ON_PLAN.fullmatch(key) and not shares_plan):
            continue
        if row := _NAMED_ROW.fullmatch(key):
            if not (number := rows[row[1]].get(int(row[2]))):
                continue
            key = f"{row[1]}{number}{row[3]}"
        if key not in target.values:
            found[key] = text
    return found


def share_place(source: Session, target: Session) -> bool:
    """Fills only what is empty. Returns whether anything was."""
    with writing():
        open_for_writing(target.job_id)
        source, target = (Session.objects.select_related("job__site").get(pk=row.pk) for row in (source, target))
        cells = lacking(source, target)
        takes_picture = target.plan_id != source.plan_id and _can_share_plan(source, target)
        if takes_picture:
            target.plan_id = source.plan_id
            target.save(update_fields=["plan"])
        if cells and ASSUMED.key in source.values:
            listed = f"{target.values.get(ASSUMED.key, '')} {source.values[ASSUMED.key]}".split()
            cells[ASSUMED.key] = " ".join(dict.fromkeys(listed))
        write(target, cells)
        return bool(cells) or takes_picture


def _matched(source: Mapping[str, str], target: Mapping[str, str], prefix: str) -> dict[int, int]:
    """The target's row of the same name for each of the source's. A target with no rows takes them all."""
    own, theirs = (
        {values.get(f"{prefix}{n}:name", str(n)).strip(): n for n in Cells(values).numbers(prefix)}
        for values in (source, target)
    )
    if not theirs:
        return {number: number for number in Cells(source).numbers(prefix)}
    return {number: theirs[name] for name, number in own.items() if name in theirs}


def _can_share_plan(source: Session, target: Session) -> bool:
    """Coordinates mean the same only over the same picture at the same scale."""
    if not target.plan_id and not any(map(_ON_PLAN.fullmatch, target.values)):
        return True
    own, theirs = ({k: v for k, v in row.values.items() if k.startswith("plan_")} for row in (source, target))
    has_marks = any(key.endswith(":x") for key in target.values)
    return source.plan_id == target.plan_id and (own == theirs or not (theirs or has_marks))
