"""No answer is asked for and then left out of the calculation in silence.

The walk starts from each method's examples, changes every field, and goes on wherever a change opens further fields.
"""

import re
from copy import copy
from importlib import import_module
from pkgutil import iter_modules

import pytest

from measurements.entry.common.directory import Directory
from measurements.entry.engine.cells import Cells
from measurements.entry.engine.fields import RECORDED, Field, Via, in_case
from measurements.entry.engine.grid import Grid
from measurements.entry.registry import lab_options, standard
from measurements.entry.session_sheet import SessionSheet
from measurements.methods.registry import METHODS
from tests.builders import draft, kit_of

TEXTS = {
    "date": ["2020-02-03", "2020-02-04"],
    "time": ["03:07", "23:58"],
    "text": ["other", "03:07"],
    "long": ["other", "0; 0\n90; 0\n90; 70\n0; 70", "3: -2; 9: 0"],
}
LAB = "lab/"  # Before the key of a lab's option, which is changed like a cell.


def built(build, session, directory, values):
    """The case, and every field on the sheet by the key of a cell; of a grid, the filled cells and the first rows."""
    method, session = session.job.method, copy(session)
    session.values = {key: text for key, text in values.items() if text and not key.startswith(LAB)}
    directory.method_settings = {method: {key.removeprefix(LAB): values[key] for key in values if key.startswith(LAB)}}
    sheet = SessionSheet(session, directory)
    case = build(sheet)
    fields = {key: field for key, (field, _context) in sheet.cells.seen.items()}
    for grid in sheet.blocks(Grid):
        for group in grid.groups:
            row = f"{group.prefix}{next(iter(group.names or [1]))}"
            fields |= {f"{row}:{key}": column for key, column in grid.columns.items()}
    return case, fields | {LAB + field.key: field for field in lab_options(method)}


def other_texts(field, now):
    if field.kind in ("choice", "flag"):
        texts = [*(field.choices or "01"), ""]
    elif field.kind in ("number", "integer"):
        texts = [f"{min(max(number, field.low), field.high):.0f}" for number in (4, 7, 1000)]
    else:
        texts = TEXTS[field.kind]
    return [text for text in texts if (text or field.default) != (now or field.default)]


def at(part, path):
    """What a case holds at a dotted path, in which `*` is every row."""
    if not path or part is None:
        return part
    name, _dot, rest = path.partition(".")
    return [at(row, rest) for row in part] if name == "*" else at(part.get(name), rest)


def name_of(key, field):
    """The same for all the rows of a column."""
    return re.sub(r"[0-9]+", "N", key.removesuffix(field.key)) + field.key, field.to


def walk(build, sessions):
    """Returns the fields that were met, by name, and the names of those that changed the case where they said."""
    directory, met, moved = Directory(), {}, set()
    for session in sessions:
        without_readings = {key: text for key, text in session.values.items() if "." not in key}
        queue, tried = [session.values, without_readings], set()
        for values in queue:
            case, fields = built(build, session, directory, values)
            met |= {name_of(key, field): field for key, field in fields.items()}
            for key, field in fields.items():
                name, path = name_of(key, field), field.to.path if isinstance(field.to, Via) else field.to
                may_open = name not in tried and (":" not in key or field.kind in ("choice", "flag"))
                tried.add(name)
                for text in other_texts(field, values.get(key, "")):
                    if not may_open and (name in moved or not isinstance(path, str)):
                        break
                    changed = values | {key: text}
                    new_case, shown = built(build, session, directory, changed)
                    if isinstance(path, str) and at(new_case, path) != at(case, path):
                        moved.add(name)
                    opened = {cell: item for cell, item in shown.items() if name_of(cell, item) not in met}
                    if may_open and opened:
                        met |= {name_of(cell, item): item for cell, item in opened.items()}
                        queue.append(changed | {cell: other_texts(item, "")[0] for cell, item in opened.items()})
    return met, moved


def faults(met, moved):
    return sorted(
        f"{name[0]} says nothing of its place" if field.to is None else f"{name[0]} leaves {field.to} as it was"
        for name, field in met.items()
        if field.to is not RECORDED and name not in moved
    )


def declared(method):
    """The fields that the modules of a method's sheet name."""
    package = import_module(f"{METHODS[method].home}.sheet")
    for found in iter_modules(package.__path__):
        for value in vars(import_module(f"{package.__name__}.{found.name}")).values():
            yield from (
                item for item in (value if type(value) in (tuple, list) else [value]) if isinstance(item, Field)
            )


def example_sessions(engineer, customer, method):
    count = len(standard(method).examples(kit_of(engineer.lab)))
    return [draft(engineer, customer, method, index).job.sessions.first() for index in range(count)]


@pytest.mark.parametrize("method", METHODS)
def test_every_field_changes_the_case_where_it_says_or_is_only_recorded(engineer, customer, method):
    met, moved = walk(standard(method).build, example_sessions(engineer, customer, method))
    assert faults(met, moved) == []
    reached = {(field.key, field.to) for field in met.values()}
    assert [field.key for field in declared(method) if (field.key, field.to) not in reached] == []


def test_the_walk_finds_a_field_that_is_silent_or_left_out(engineer, customer):
    def build(sheet):
        section = sheet.section("one", "One")
        section.fields(Field("silent", ""), Field("kept", "", to=RECORDED), Field("placed", "", to="a.b"))
        if section.field(Field("more", "", "flag", to="more")):
            section.grid("grid", [Field("lost", "", "number", to=Via("a"))]).rows("r", "")
        return sheet.case

    assert faults(*walk(build, [draft(engineer, customer, "gost-23337-78").job.sessions.first()])) == [
        "rN:lost leaves Via(path='a') as it was",
        "silent says nothing of its place",
    ]


def test_a_path_takes_the_answer_and_leaves_out_what_is_empty_or_wrong():
    yes_no = {"no": "no", "yes": "yes"}
    cells = Cells({"area": "16,2", "open": "no", "volume": "much"})
    for key in ("area", "volume", "height"):
        cells.read(Field(key, "", "number", to=f"room.{key}_m"))
    cells.read(Field("open", "", "choice", choices=yes_no, to="open"))
    assert cells.case == {"room": {"area_m": 16.2}, "open": False}
    columns = [Field("a", "", "choice", choices=yes_no, to="rows.*.first"), Field("b", "", to=RECORDED)]
    assert in_case(columns, {"a": "yes", "b": "text"}) == {"first": True}
