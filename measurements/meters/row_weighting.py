"""Tables that state the frequency weighting in their rows, under a name such as Leq that states none."""

import re

import numpy as np

from measurements.i18n import gettext as _
from measurements.meters.body import Body
from measurements.meters.errors import AmbiguousError, MeterError
from measurements.meters.layout import A_MARK, OTHER_MARK, Table, weighting_column
from measurements.meters.quantities import is_level

_OTHER_UNIT = re.compile(r"(?i)(db|дб) ?\(?[czс]\)?$")


def not_a_weighted(table: Table, body: Body, has_number: np.ndarray) -> np.ndarray:
    """The C- and Z-weighted rows among A-weighted ones. Asks where no row is what its column was taken for."""
    unstated = [
        (index, column.name)
        for index, column in enumerate(table.columns)
        if column.name and is_level(column.meaning) and not column.name.weighting
    ]
    vague = [index for index, name in unstated if not name.centre]
    doubted = [index for index in vague if any(map(_OTHER_UNIT.search, table.sample(index)))]
    others = np.zeros(len(body.row), bool)
    if unstated and not table.other_rows and (marks := weighting_column(table)) is not None:
        weighted, others = (body.matches(marks, form) & has_number for form in (A_MARK, OTHER_MARK))
        if not weighted.any():
            doubted, others = vague, np.zeros_like(others)
        elif len(vague) < len(unstated) and others.any():
            raise MeterError(_("The rows hold different quantities. Give each quantity columns of its own."))
    if doubted:
        raise AmbiguousError(
            "columns",
            _("The rows mention a weighting other than A. Say what the column “%(column)s” means.")
            % {"column": table.columns[doubted[0]].header},
        )
    return others
