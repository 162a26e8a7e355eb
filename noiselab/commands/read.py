"""`noiselab read FILE`."""

import argparse
import gc
import json
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from measurements.meters import LevelLog

_FLAGS = {"columns": "--column", "interval_s": "--interval", "roles": "--role"}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("noiselab read", description="Print the levels in a meter file or a table.")
    add = parser.add_argument
    add("file", help="a meter's export, or a CSV, TSV, TXT, XLSX, XLS or ODS table; - for standard input")
    add(
        "--column", action="append", default=[], metavar="NAME=MEANING", help="e.g. 'Шум=LAeq' or '#1=time'; repeatable"
    )
    add(
        "--role",
        action="append",
        default=[],
        metavar="WHICH=ROLE",
        help="e.g. 'row:7=limit', 'column:3=background' or a label, 'Контроль=calibration'; the roles are reading, "
        "background, limit, calibration, uncertainty, total and ignore; repeatable",
    )
    add("--mapping", metavar="FILE", help="a JSON file of the same answers as these options")
    add("--encoding", help="e.g. cp1251")
    add("--separator", help="one of ; , | tab space")
    add("--sheet", help="the name of a workbook's sheet")
    add("--first-row", type=int, metavar="N", help="the number of the first row of data")
    add("--date-order", choices=("dmy", "mdy"), help="for dates such as 01/02/2026")
    add("--date", metavar="YYYY-MM-DD", help="the first day, where the file has only clock times")
    add("--stamps", choices=("start", "end"), help="which end of its row a time stamp marks")
    add("--interval", dest="interval_s", type=float, metavar="SECONDS", help="how long each row lasts")
    add("--band-weighting", choices=("Z", "A", "C"), help="for bands whose names do not say")
    add("--octaves", action="store_true", help="sum third octaves into octaves")
    add("--unweight", action="store_true", help="work out unweighted bands from A-weighted ones")
    return parser


def main(argv: list[str]) -> int:
    parser = _parser()
    args = parser.parse_args(argv)
    try:
        mapping = _mapping(args)
    except (OSError, ValueError, TypeError, RecursionError) as error:
        print(f"{args.file}: the mapping cannot be read: {error}", file=sys.stderr)
        return 2
    # Start-up is much of the running time: no linear algebra needs threads, and imports leave no garbage.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    try:
        from measurements.meters import AmbiguousError, MeterError, analysis, limits, read
    finally:
        gc.freeze()
        gc.enable()
    try:
        log = read(sys.stdin.buffer.read(limits.MAX_FILE_BYTES + 1) if args.file == "-" else args.file, mapping=mapping)
    except MeterError as error:
        print(f"{args.file}: {error}", file=sys.stderr)
        if isinstance(error, AmbiguousError):
            flag = _FLAGS.get(error.question, "--" + error.question.replace("_", "-"))
            if error.lines:
                flag += f" {error.lines[0].key}=ROLE"
            print(f"Answer with {flag}; see noiselab read --help.", file=sys.stderr)
        return 2
    log = analysis.without_a_weighting(log) if args.unweight else log
    log = analysis.to_octaves(log) if args.octaves else log
    is_unicode = (sys.stdout.encoding or "utf").lower().startswith("utf")
    print(json.dumps(report(log), ensure_ascii=not is_unicode, indent=2, allow_nan=False))
    return 0


def _mapping(args: argparse.Namespace) -> dict[str, Any]:
    mapping = {**json.loads(Path(args.mapping).read_bytes())} if args.mapping else {}
    for key in ("encoding", "sheet", "first_row", "date_order", "date", "stamps", "interval_s", "band_weighting"):
        if getattr(args, key) is not None:
            mapping[key] = getattr(args, key)
    if args.separator:
        mapping["separator"] = {"tab": "\t", "space": " "}.get(args.separator, args.separator)
    for key, pairs, form in (("columns", args.column, "NAME=MEANING"), ("roles", args.role, "WHICH=ROLE")):
        for pair in pairs:
            name, equals, answer = pair.rpartition("=")
            if not equals:
                raise ValueError(f"{_FLAGS[key]} takes {form}, not {pair!r}")
            mapping[key] = {**mapping.get(key, {}), name: answer.strip()}
    return mapping


def report(log: "LevelLog") -> dict[str, Any]:
    from dataclasses import replace

    from measurements.meters.analysis import mean_levels
    from measurements.meters.log import to_datetime
    from measurements.meters.quantities import CENTRES, INSTANTANEOUS, MAXIMA

    def moment(seconds: float) -> str | None:
        value = to_datetime(seconds)
        text = value.isoformat(timespec="milliseconds" if value.microsecond else "seconds")
        return {"dated": text, "clock": text.partition("T")[2]}.get(log.timing)

    shown = ("LAeq", *MAXIMA, *(() if "LAeq" in log.levels else INSTANTANEOUS), *CENTRES)
    if not any(name in log.levels for name in shown):
        shown = tuple(name for name in log.levels if ":" not in name)

    def levels_of(part: "LevelLog") -> dict[str, float]:
        return mean_levels(replace(part, levels={name: part.levels[name] for name in shown if name in part.levels}))

    levels = levels_of(log)
    if not {"summary_mismatch", "excluded"} & {notice.code for notice in log.warnings}:
        # A meter's summary may hold maxima that were not logged row by row.
        levels = {name: log.stated[name] for name in ("LAeq", *MAXIMA) if name in log.stated} | levels
    groups = [
        {
            "name": group.name,
            "role": group.role,
            "rows": len(part),
            "levels": levels if part is log else levels_of(part),
        }
        for group in log.groups
        for part in [log.part(group)]
    ]
    start, end = log.span
    return {
        "format": log.format,
        "rows": len(log),
        "start": moment(start),
        "end": moment(end),
        "duration_s": None if log.timing == "none" else round(float(log.duration_s.sum()), 3),
        "levels": levels,
        "groups": groups,
        "bands": log.bands,
        "stated": {name: log.stated[name] for name in shown if name in log.stated},
        "serial_number": log.serial_number,
        "warnings": [notice.as_json() for notice in log.warnings],
    }
