"""A sheet as a program sees it: its cells, what is wrong with them, and where to find the keys."""

from typing import Any

from rest_framework import serializers as s

from measurements.entry.engine.blocks import Button, FieldGroup
from measurements.entry.engine.fields import Field
from measurements.entry.engine.grid import Grid
from measurements.entry.engine.page import Evaluation
from measurements.entry.engine.sheet import Section
from measurements.entry.saving import MAX_CELLS
from noiselab.api.serializers.common import FileSerializer, Input, shape, text_map, texts


def _cell_text() -> s.CharField:
    return s.CharField(allow_blank=True, trim_whitespace=False)


CellChange = shape(
    "CellChange",
    Input,
    key=s.CharField(),
    text=_cell_text(),
    over=s.ListField(child=_cell_text(), default=lambda: [""], max_length=100, help_text="What the cell may hold now."),
)
CellChanges = shape("CellChanges", Input, changes=CellChange(many=True, max_length=MAX_CELLS))
SheetSerializer = shape(
    "Sheet",
    id=s.IntegerField(),
    version=s.IntegerField(),
    locked=s.BooleanField(),
    cells=text_map(),
    cell_errors=text_map(),
    missing=texts(help_text="The keys of required cells that are empty."),
    unstated=texts(help_text="The keys of empty cells that only the pages require. They are printed as not stated."),
    unused=texts(help_text="The keys of cells that are kept but play no part: misspelt, or under another choice."),
    warnings=texts(),
    obstacles=texts(),
    findings=s.ListField(child=s.DictField()),
    case=s.DictField(allow_null=True),
    result=s.DictField(allow_null=True),
)
SessionSerializer = shape("Session", SheetSerializer, protocol=s.IntegerField(), plan=FileSerializer(allow_null=True))
SavedSheet = shape(
    "SavedSheet", SheetSerializer, conflicts=text_map(help_text="The cells that were not saved, with what they hold.")
)
FieldSerializer = shape(
    "SheetField",
    **{name: s.CharField(allow_blank=True) for name in ("key", "title", "kind", "default_text", "help")},
    is_required=s.BooleanField(),
    choices=text_map(),
    low=s.FloatField(allow_null=True),
    high=s.FloatField(allow_null=True),
)
RowGroup = shape(
    "RowGroup",
    prefix=s.CharField(),
    title=s.CharField(allow_blank=True),
    maximum=s.IntegerField(),
    names=text_map(allow_null=True, help_text="The only row numbers that the group takes, if they are fixed."),
)
GridSerializer = shape(
    "Grid", id=s.CharField(), title=s.CharField(), columns=FieldSerializer(many=True), rows=RowGroup(many=True)
)
SectionSerializer = shape(
    "Section",
    id=s.CharField(),
    title=s.CharField(),
    inputs=FieldSerializer(many=True),
    grids=GridSerializer(many=True),
    actions=text_map(),
)
Layout = shape("Layout", sections=SectionSerializer(many=True))


def sheet_of(row: Any, found: Evaluation) -> dict[str, Any]:
    cells = found.sheet.cells
    return {
        "id": row.pk,
        "version": row.version,
        "locked": row.job.locked,
        "cells": row.values,
        "cell_errors": cells.errors,
        "missing": list(dict.fromkeys(cells.missing)),
        "unstated": list(cells.unstated),
        "unused": [key for key in row.values if key not in cells.seen],
        "warnings": found.sheet.warnings,
        "obstacles": found.obstacles(),
        "findings": found.findings,
        "case": found.case,
        "result": found.result,
    }


def layout_of(found: Evaluation) -> dict[str, Any]:
    return {"sections": [_section(section) for section in found.sheet.sections]}


def describe_field(field: Field, key: str = "") -> dict[str, Any]:
    is_number = field.kind in ("number", "integer")
    return {
        "key": key or field.key,
        "title": field.label,
        "kind": field.kind,
        "default_text": field.default,
        "help": field.help,
        "is_required": field.required,
        "choices": field.choices,
        "low": field.low if is_number else None,
        "high": field.high if is_number else None,
    }


def _section(section: Section) -> dict[str, Any]:
    groups = [block for block in section.blocks if isinstance(block, FieldGroup)]
    return {
        "id": section.id,
        "title": section.title,
        "inputs": [describe_field(field, group.key(field)) for group in groups for field in group.fields],
        "grids": [_grid(block) for block in section.blocks if isinstance(block, Grid)],
        "actions": {block.id: block.label for block in section.blocks if isinstance(block, Button)},
    }


def _grid(grid: Grid) -> dict[str, Any]:
    rows = [{"prefix": g.prefix, "title": g.label, "maximum": g.maximum, "names": g.names} for g in grid.groups]
    return {
        "id": grid.id,
        "title": grid.title,
        "columns": list(map(describe_field, grid.columns.values())),
        "rows": rows,
    }
