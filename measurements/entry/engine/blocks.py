"""What a section is made of, grids apart: groups of fields, live parts and buttons."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.template.loader import render_to_string
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import get_language
from pydantic_core import to_json

from measurements.entry.engine.fields import Field, Text
from measurements.methods.base import Result


def digest(data: Any) -> str:
    return hashlib.blake2b(to_json([get_language(), data], fallback=str), digest_size=8).hexdigest()


@dataclass(frozen=True)
class View:
    """What drawing needs besides the sheet's structure. `result` is None where nothing could be calculated."""

    values: Mapping[str, str]
    result: Result | None
    locked: bool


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
    """

    id: str
    select: Callable[[Result], Any]
    draw: Callable[[Any], str]
    tag: str = "div"

    def shape(self) -> Any:
        return self.id

    def lives(self) -> Iterable["Live"]:
        return (self,)

    def data(self, view: View) -> Any:
        return None if view.result is None else self.select(view.result)

    def inner(self, data: Any) -> str:
        return "" if data is None else self.draw(data)

    def html(self, view: View) -> str:
        data = self.data(view)
        return f'<{self.tag} data-live="{escape(self.id)}" data-digest="{digest(data)}">{self.inner(data)}</{self.tag}>'


def template(name: str) -> Callable[[Any], str]:
    """A `draw` that renders a template, with the picked data as `data`."""
    return lambda data: render_to_string(name, {"data": data})


@dataclass
class Note(Block):
    text: str

    def shape(self) -> Any:
        return self.text

    def html(self, view: View) -> str:
        return format_html('<p class="form-text">{}</p>', self.text)


@dataclass
class Button(Block):
    """Runs `act` on the server. It returns cells to set ("" clears), which the page saves, and can undo, as typing."""

    id: str
    label: Text
    act: Callable[[], Mapping[str, str]]
    question: Text = ""

    def shape(self) -> Any:
        return self.id

    def html(self, view: View) -> str:
        if view.locked:
            return ""
        markup = (
            '<button type="button" class="btn btn-sm btn-outline-primary action"'
            ' data-action="{}" data-question="{}">{}</button>'
        )
        return format_html(markup, self.id, self.question, self.label)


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
        drawn = [(key, field, control(field, key, view, f'id="f-{escape(key)}"')) for key, field in items]
        return render_to_string("measurements/sheet/fields.html", {"items": drawn, "legend": self.legend})


def control(field: Field, key: str, view: View, attributes: str) -> SafeString:
    """The input for one cell. Built by hand because a sheet can hold thousands; all text is escaped here."""
    text = view.values.get(key, "")
    common = f'data-key="{escape(key)}" {attributes}'
    if default := field.shown_default:
        common += f' data-default="{escape(default)}"'
    if field.kind == "flag" and not field.asked:
        state = (" checked" if (text or default) == "1" else "") + (" disabled" if view.locked else "")
        return mark_safe(f'<input type="checkbox" class="form-check-input" {common}{state}>')
    if field.kind in ("choice", "flag"):
        choices = field.choices or {answer: field.show(answer) for answer in "01" if field.kind == "flag"}
        choices = choices if default else {"": "", **choices}
        options = "".join(
            f'<option value="{escape(value)}"{" selected" * (value == (text or default))}>{escape(label)}</option>'
            for value, label in choices.items()
        )
        return mark_safe(f'<select class="form-select" {common}{" disabled" * view.locked}>{options}</select>')
    common += ' class="form-control"' + " readonly" * view.locked
    if default:
        common += f' placeholder="{escape(field.show(default))}"'
    if field.kind == "long":
        return mark_safe(f'<textarea rows="2" {common}>\n{escape(text)}</textarea>')
    if field.kind in ("date", "time"):
        common += f' type="{field.kind}"'
    elif field.kind != "text":
        # A phone's decimal keypad has no minus, which a temperature or a coordinate needs and a level hardly ever does.
        common += " data-number" + ' inputmode="decimal"' * (field.low >= -20)
    return mark_safe(f'<input {common} value="{escape(text)}" autocomplete="off">')
