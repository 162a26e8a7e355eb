"""Meter files and tables: bytes go in, a level log comes out. One module per format, under `formats`. No Django."""

from measurements.meters import cpu  # First: it loads Polars.
from measurements.meters.errors import AmbiguousError, MeterError, Preview
from measurements.meters.lines import ROLES, Line
from measurements.meters.log import Flag, Group, LevelLog
from measurements.meters.notices import Notice
from measurements.meters.outlines import Outline
from measurements.meters.reader import cell_rows, outline, preview, read
from measurements.meters.store import load, save

__all__ = [
    "ROLES",
    "AmbiguousError",
    "Flag",
    "Group",
    "LevelLog",
    "Line",
    "MeterError",
    "Notice",
    "Outline",
    "Preview",
    "cell_rows",
    "load",
    "outline",
    "preview",
    "read",
    "save",
]
