"""The readings' panel in each form that a sheet's leading choices can give it, for a page that has no network."""

from collections.abc import Iterator, Mapping
from typing import Any

from measurements.entry.engine.blocks import FieldGroup, View
from measurements.entry.engine.panels import AddPoint, panels
from measurements.entry.engine.sheet import Sheet


def all_forms(blank: Sheet, chosen: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    """Each has the choices that lead to it, and a panel with no points. One choice may bring up another."""
    sheet = blank.rebuilt(chosen)
    adding = next((block for panel in panels(sheet) for block in panel.blocks if isinstance(block, AddPoint)), None)
    if adding is None or not adding.leading:
        return
    if field := next((item for item in adding.leading if item.key not in chosen), None):
        answers = ["0", "1"] if field.kind == "flag" else [*field.choices, *([] if field.default else [""])]
        for answer in answers:
            yield from all_forms(blank, {**chosen, field.key: answer})
        return
    view = View(chosen, None, False)
    html = FieldGroup(tuple(adding.leading)).html(view) + adding.html(view)
    yield {"choices": adding.choices(), "html": html}
