"""The part that a new job and a repeat share: the order, the assumptions, and the conditions of each session."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from measurements.entry.common import assumptions, visit
from measurements.entry.common.assumptions import ASSUMED, Item
from measurements.entry.engine.sheet import Sheet
from protocols.details import ORDER
from protocols.starting.cells import CellField

ASKED_OF_ORDER = ("basis", "basis_date", "witness", "purpose")
# The files tell these.
TIMES = (visit.DATE.key, visit.START.key, visit.END.key)
NONE_OF = "none"
# The names of the fields in the list of assumptions.
ASSUMPTION = re.compile(r"a\d*-")


class VisitForm(forms.Form):
    """A field that a post leaves out keeps what it showed."""

    def __init__(self, data: Any, details: Mapping[str, str], sheets: Sequence[Sheet], **options: Any) -> None:
        super().__init__(data, **options)
        self.details, self.sheets = details, sheets
        self.titles = [sheet.cells.values.get("title", "") for sheet in sheets]
        # By a field's name: the cells that it sets, as (session, key).
        self.targets: dict[str, list[tuple[int, str]]] = {}
        self.assumed: list[str] = []
        self.fixed: list[tuple[str, str]] = []
        self.columns: dict[str, str] = {}
        for field in ORDER:
            # What a client supplied is asked only where a repeat has brought some along.
            if field.key in ASKED_OF_ORDER or details.get(field.key):
                self.fields[field.key] = CellField(field, details.get(field.key, ""))
        self._add_assumptions()
        for index, sheet in enumerate(sheets):
            self._add_conditions(index, sheet)
        if self.is_bound:
            shown = {name: self[name].initial for name in self.fields if self[name].initial is not None}
            self.data = {**shown, **{name: data[name] for name in data}}

    @property
    def is_confirmed(self) -> bool:
        return self.data.get("go") == "confirm"

    def _add_assumptions(self) -> None:
        """What the sessions agree on is asked once."""
        alike: dict[tuple[str, str], list[tuple[int, Item]]] = defaultdict(list)
        for index, sheet in enumerate(self.sheets):
            for item in assumptions.pending(sheet):
                alike[item.key, item.text].append((index, item))
        for found in alike.values():
            first, item = found[0]
            is_shared = len(found) == len(self.sheets)
            label = item.label if is_shared else f"{', '.join(self.titles[i] for i, _item in found)}: {item.label}"
            if not item.field or item.field.reader:
                self.fixed.append((label, item.text))
                continue
            name = f"a-{item.key}" if is_shared else f"a{first}-{item.key}"
            self.fields[name] = CellField(item.field, self.sheets[first].cells.values.get(item.key, ""), label=label)
            if item.key == "meter" and not item.text:
                self.fields[name].help_text = _("Leave it empty, and the files will name it.")
            self.targets[name] = [(index, item.key) for index, _item in found]
            self.assumed.append(name)

    def _add_conditions(self, index: int, sheet: Sheet) -> None:
        """The figures that a visit records besides its readings. One tick denies all of its yes-or-no questions."""
        empty = set(sheet.cells.to_fill(on_page=True)) - set(TIMES)
        asked = [item for item in assumptions.items(sheet) if item.key in empty and item.field and item.field.fresh]
        for item in asked:
            if item.field and item.field.kind == "number" and not item.field.quantity:
                self._add_column(index, item.key, CellField(item.field, label=item.label), [item.key])
        if flags := [item for item in asked if item.field and item.field.kind == "flag"]:
            label = _("None of: %(things)s") % {"things": ", ".join(item.label.lower() for item in flags)}
            self._add_column(index, NONE_OF, forms.BooleanField(label=label, required=False), [f.key for f in flags])

    def _add_column(self, index: int, column: str, field: forms.Field, keys: Sequence[str]) -> None:
        self.columns.setdefault(column, str(field.label))
        field.widget.attrs["aria-label"] = ": ".join(filter(None, [self.titles[index], str(field.label)]))
        self.fields[f"c{index}-{column}"] = field
        self.targets[f"c{index}-{column}"] = [(index, key) for key in keys]

    def order_fields_shown(self) -> list[forms.BoundField]:
        return [self[key] for key in (*ASKED_OF_ORDER, "client_data") if key in self.fields]

    def assumed_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.assumed]

    def condition_rows(self) -> list[tuple[str, list[forms.BoundField | None]]]:
        return [
            (title, [self[name] if (name := f"c{index}-{key}") in self.fields else None for key in self.columns])
            for index, title in enumerate(self.titles)
        ]

    def order_cells(self) -> dict[str, str]:
        return {field.name: self.cleaned_data[field.name] for field in self.order_fields_shown()}

    def session_cells(self) -> list[dict[str, str]]:
        """What to set in each session. An empty text clears a cell."""
        cells: list[dict[str, str]] = [{ASSUMED.key: ""} if self.is_confirmed else {} for _sheet in self.sheets]
        for name, targets in self.targets.items():
            value = self.cleaned_data[name]
            for index, key in targets:
                cells[index][key] = value if isinstance(value, str) else "0" if value else ""
        return cells
