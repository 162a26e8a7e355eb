"""The part of a file that a reading comes from: one of its groups and, in a list, one of that group's rows.

A pick names it by `group` and `role`, then by the file's `row` and the `repeat` across that row. These hold when the
file is read again with other roles, while a row's place in a list does not. An empty pick is the whole log.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from labs.errors import Refused
from measurements.meters import LevelLog
from measurements.meters.analysis import Span

Pick = Mapping[str, Any]


def picked(log: LevelLog, pick: Pick) -> LevelLog | None:
    """None where the row no longer counts in its group."""
    if "role" not in pick:
        return log
    group = next((item for item in log.groups if (item.name, item.role) == (pick["group"], pick["role"])), None)
    if group is None:
        raise Refused(_("The file is now read without this group of rows. Remove the reading and enter it again."))
    part = replace(log.part(group), warnings=log.warnings)
    if "row" not in pick:
        return part
    repeat = pick.get("repeat", 0)
    index = np.flatnonzero(part.row == pick["row"])[repeat : repeat + 1]
    arrays = {name: getattr(part, name)[index] for name in ("start_s", "duration_s", "flags", "row")}
    levels = {name: values[index] for name, values in part.levels.items()}
    return replace(part, levels=levels, labels=[], **arrays) if len(index) else None


def exclusions(timing: str, pick: Pick, excluded: Sequence[Span]) -> Sequence[Span]:
    """Exclusions are drawn over the readings. With no clock, they say nothing of the background's rows."""
    return () if timing == "none" and pick.get("role") == "background" else excluded
