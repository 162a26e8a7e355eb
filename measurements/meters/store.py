"""A log on disk: Parquet, one column per array, and the rest as JSON in its metadata."""

import base64
import io
import json
from collections.abc import Collection
from dataclasses import asdict
from pathlib import Path

import polars as pl

from measurements.i18n import gettext as _
from measurements.meters.errors import MeterError
from measurements.meters.log import Group, LevelLog
from measurements.meters.notices import Notice

_KEY = "noiselab.level_log.1"
_ARRAYS = ("start_s", "duration_s", "flags", "row")
_FACTS = ("format", "timing", "bands", "labels", "serial_number", "utc_offset_s", "stated")


def save(log: LevelLog) -> bytes:
    facts = {name: getattr(log, name) for name in _FACTS}
    facts |= {"levels": list(log.levels), "warnings": [asdict(notice) for notice in log.warnings]}
    facts["groups"] = [asdict(group) for group in log.groups]
    if log.background is not None:
        facts["background"] = base64.b64encode(save(log.background)).decode()
    file = io.BytesIO()
    grouping = {} if log.group is None else {"group": log.group}
    frame = pl.DataFrame({name: getattr(log, name) for name in _ARRAYS} | grouping | log.levels)
    frame.write_parquet(file, compression="zstd", statistics=False, metadata={_KEY: json.dumps(facts)})
    return file.getvalue()


def load(saved: bytes | str | Path, quantities: Collection[str] | None = None) -> LevelLog:
    """A saved log. With `quantities`, only those levels are loaded, which is much quicker for a chart."""
    content = saved if isinstance(saved, bytes) else Path(saved).read_bytes()
    try:
        facts = json.loads(pl.read_parquet_metadata(io.BytesIO(content))[_KEY])
        names = [name for name in facts["levels"] if quantities is None or name in quantities]
        arrays = [*_ARRAYS, *{"group"}.intersection(pl.read_parquet_schema(io.BytesIO(content)))]
        frame = pl.read_parquet(content, columns=[*arrays, *names])
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError, KeyError, ValueError) as error:
        raise MeterError(_("The saved log is damaged. Read the original file again.")) from error
    return LevelLog(
        levels={name: frame[name].to_numpy() for name in names},
        warnings=[Notice(**notice) for notice in facts["warnings"]],
        groups=[Group(**group) for group in facts.get("groups", [{}])],
        background=load(base64.b64decode(facts["background"]), quantities) if "background" in facts else None,
        **{name: frame[name].to_numpy() for name in arrays},  # type: ignore[arg-type]
        **{name: facts[name] for name in _FACTS},
    )
