"""Meter files and tables: bytes go in, a level log comes out. One module per format, under `formats`. No Django."""

from measurements.meters import cpu  # First: it loads Polars.
from measurements.meters.errors import AmbiguousError, MeterError, Preview
from measurements.meters.log import Flag, LevelLog
from measurements.meters.notices import Notice
from measurements.meters.reader import cell_rows, preview, read
from measurements.meters.store import load, save

__all__ = [
    "AmbiguousError",
    "Flag",
    "LevelLog",
    "MeterError",
    "Notice",
    "Preview",
    "cell_rows",
    "load",
    "preview",
    "read",
    "save",
]
