"""The sizes past which a file is refused."""

from measurements.i18n import gettext as _
from measurements.i18n import gettext_noop as N_
from measurements.meters.errors import MeterError

MAX_FILE_BYTES = 2 * 2**30
MAX_UNPACKED_BYTES = 2 * 2**30
MAX_LINE_BYTES = 2**20
MAX_ROWS = 10_000_000
MAX_COLUMNS = 4096
# Columns whose headers leave it to their figures to show what they hold: each is compared with the others.
MAX_JUDGED_COLUMNS = 500
MAX_LEVELS = 350_000_000
MAX_PIVOT_ROWS = 500_000
MAX_SHEETS = 100
MAX_WORKBOOK_CELLS = 40_000_000
MAX_WORKBOOK_MEMORY_BYTES = 4 * 2**30
MAX_WORKBOOK_SECONDS = 600

# For `cell_rows`, which holds every cell as a Python string.
MAX_LIST_BYTES = 20 * 2**20
MAX_LIST_ROWS = 20_000
MAX_LIST_COLUMNS = 256

MESSAGES = {
    "bytes": N_("The file is larger than the limit of %(limit)s MiB."),
    "unpacked": N_("The workbook unpacks to more than the limit of %(limit)s MiB."),
    "line": N_("A line is longer than the limit of %(limit)s MiB."),
    "rows": N_("The table has more than the limit of %(limit)s rows."),
    "columns": N_("The table has more than the limit of %(limit)s columns."),
    "levels": N_("The table holds more than the limit of %(limit)s levels."),
    "sheets": N_("The workbook has more than the limit of %(limit)s sheets."),
    "cells": N_("The workbook has more than the limit of %(limit)s cells. Save the sheet as CSV."),
}


def refusal(what: str, limit: int) -> MeterError:
    return MeterError(_(MESSAGES[what]) % {"limit": limit // 2**20 if what in {"bytes", "unpacked", "line"} else limit})


def check(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise refusal(what, limit)
