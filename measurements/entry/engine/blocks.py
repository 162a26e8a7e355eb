"""What a section is made of, grids apart: groups of fields, live parts and buttons."""

import hashlib
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from html import unescape
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import get_language
from pydantic_core import to_json

from measurements.entry.engine.fields import Field, Text
from measurements.entry.engine.markup import tag
from measurements.methods.base import Result


def digest(data: Any) -> str:
    return hashlib.blake2b(to_json([get_language(), data], fallback=str), digest_size=8).hexdigest()


@dataclass(frozen=True)
class View:
    """What drawing needs besides the sheet's structure. `result` is None where nothing could be calculated."""

    values: Mapping[str, str]
    result: Result | None
    locked: bool
    # The name of each point by its row, for the parts that a phone shows one point at a time.
    points: Mapping[str, str] | None = None

    def point_of(self, row: str) -> str | None:
        return (self.points.get(row) or self.points.get(row.partition(".")[0])) if self.points else None


class Block:
    def shape(self) -> Any:
        """Plain data that differs whenever the block must be drawn anew. Typed values are no part of it."""
        raise NotImplementedError

    def html(self, view: View) -> str:
        raise NotImplementedError

    def lives(self) -> Iterable["Live"]:
        return ()


@dataclass
class Live(Block):
    """A part that follows the result. It is drawn again only when what `select` picks has changed.

    `select` runs on every save, so it only picks; `draw` turns the picked data, and nothing else, into safe HTML.
    A `working` shows how a result was reached, and is folded away.
    """

    id: str
    select: Callable[[Result], Any]
    draw: Callable[[Any], str]
    tag: str = "div"
    working: bool = False

    def shape(self) -> Any:
        return self.id

    def lives(self) -> Iterable["Live"]:
        return (self,)

    def data(self, view: View) -> Any:
        return None if view.result is None else self.select(view.result)

    def inner(self, data: Any) -> str:
        return "" if data is None else self.draw(data)

    def html(self, view: View, **attributes: object) -> str:
        data = self.data(view)
        return tag(self.tag, mark_safe(self.inner(data)), data_live=self.id, data_digest=digest(data), **attributes)


def template(name: str) -> Callable[[Any], str]:
    """A `draw` that renders a template, with the picked data as `data`."""
    return lambda data: render_to_string(name, {"data": data})


@dataclass
class Note(Block):
    text: str

    def shape(self) -> Any:
        return self.text

    def html(self, view: View) -> str:
        return tag("p", self.text, class_="form-text")


@dataclass
class Button(Block):
    """Runs `act` on the server. It returns cells to set ("" clears), which the page saves, and can undo, as typing.

    Where all that `act` does is to clear one cell, name it in `clears`, and the page does that with no network.
    """

    id: str
    label: Text
    act: Callable[[], Mapping[str, str]]
    question: Text = ""
    clears: str = ""

    def shape(self) -> Any:
        return self.id

    def html(self, view: View) -> str:
        if view.locked:
            return ""
        look = "btn btn-sm btn-outline-primary action"
        does = {"data_clears": self.clears} if self.clears else {"data_action": self.id, "data_question": self.question}
        return tag("button", self.label, type="button", class_=look, **does)


@dataclass
class FieldGroup(Block):
    fields: tuple[Field, ...]
    row: str = ""
    legend: Text = ""

    def key(self, field: Field) -> str:
        return f"{self.row}:{field.key}" if self.row else field.key

    def shape(self) -> Any:
        # A lazy text is a constant, and slow to read; one made for this sheet may change.
        return [
            (
                self.key(field),
                field.required_on_pages,
                field.shown_default,
                list(field.choices),
                isinstance(field.help, str) and field.help,
            )
            for field in self.fields
        ]

    def html(self, view: View) -> str:
        items = [(self.key(field), field) for field in self.fields]
        drawn = [(key, field, control(field, key, view, id=f"f-{key}")) for key, field in items]
        return render_to_string("measurements/sheet/fields.html", {"items": drawn, "legend": self.legend})


def control(field: Field, key: str, view: View, attributes: str = "", **named: object) -> SafeString:
    """The input for one cell. Further attributes are `named` as for `tag`, or written out in `attributes`."""
    text, default = view.values.get(key, ""), field.shown_default
    written = {name: unescape(value) for name, value in re.findall(r'([\w-]+)(?:="([^"]*)")?', attributes)}
    common = {"data_key": key, **written, **named, "data_default": default or None}
    if field.kind == "flag" and not field.asked:
        checked = (text or default) == "1"
        return tag("input", type="checkbox", class_="form-check-input", **common, checked=checked, disabled=view.locked)
    if field.kind in ("choice", "flag"):
        choices = field.choices or {answer: field.show(answer) for answer in "01" if field.kind == "flag"}
        choices, chosen = choices if default else {"": "", **choices}, text or default
        options = (tag("option", label, value=value, selected=value == chosen) for value, label in choices.items())
        return tag("select", *options, class_="form-select", **common, disabled=view.locked)
    common |= {"class_": "form-control", "readonly": view.locked}
    if default:
        common["placeholder"] = field.show(default)
    if field.kind == "long":
        # A browser drops the first line break of a textarea.
        return tag("textarea", f"\n{text}", rows=2, **common)
    if field.kind in ("date", "time"):
        common["type"] = field.kind
    is_number = field.kind in ("number", "integer")
    # A phone's decimal keypad has no minus, which a temperature or a coordinate needs and a level hardly ever does.
    keypad = "decimal" if field.digits or (is_number and field.low >= -20) else None
    return tag("input", **common, data_number=is_number, inputmode=keypad, value=text, autocomplete="off")
