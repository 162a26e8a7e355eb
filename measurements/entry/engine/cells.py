"""The typed text of a sheet, read field by field, with a note of what is wrong, missing or no longer shown.

A field's key is its own (`date`). A grid's cell is `<prefix><row number>:<column>` (`p1.r2:LAeq`).
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from measurements.entry.engine.fields import Field

# Gives the words that go before a field's label, such as "Point 1, reading 2". Called only when they are shown.
Context = Callable[[], str] | None


class Cells:
    def __init__(self, values: Mapping[str, str]) -> None:
        self.values = values
        # Each field that gives a path puts its answer here as it is read; the method adds the rest.
        self.case: dict[str, Any] = {}
        self.errors: dict[str, str] = {}
        self.missing: list[str] = []
        # The `asked` fields that are empty.
        self.unstated: dict[str, Field] = {}
        self.seen: dict[str, tuple[Field, Context]] = {}
        self._rows: dict[str, dict[str, str]] = defaultdict(dict)
        for key in values:
            row, colon, column = key.partition(":")
            if colon:
                self._rows[row][column] = key
        self._numbers: dict[str, set[int]] = defaultdict(set)
        for row in self._rows:
            for end in [*(i for i, char in enumerate(row) if char == "."), len(row)]:
                prefix = row[:end].rstrip("0123456789")
                if 0 < end - len(prefix) < 6 and row[len(prefix)] != "0":
                    self._numbers[prefix].add(int(row[len(prefix) : end]))

    def numbers(self, prefix: str) -> list[int]:
        """The rows that hold anything, themselves (`p1:name`) or in rows of their own (`p1.r2:LAeq`)."""
        return sorted(self._numbers.get(prefix, ()))

    def read(self, field: Field, row: str = "", context: Context = None) -> Any:
        """A field's value, or None where it is empty or wrong. An empty flag is False."""
        key = f"{row}:{field.key}" if row else field.key
        self.seen[key] = field, context
        value = self._value(field, key)
        if value is not None and not row and isinstance(field.to, str):
            *parents, name = field.to.split(".")
            part = self.case
            for parent in parents:
                part = part.setdefault(parent, {})
            part[name] = field.answer(value)
        return value

    def _value(self, field: Field, key: str) -> Any:
        if field.asked and not self.values.get(key):
            self.unstated[key] = field
        text = self.values.get(key) or field.default
        if not text:
            if field.required:
                self.missing.append(key)
            return False if field.kind == "flag" and not field.asked else None
        try:
            return field.read(text)
        except ValueError as error:
            self.errors[key] = str(error)
            return None

    def read_row(self, row: str, columns: Mapping[str, Field], context: Context) -> dict[str, Any]:
        """The row's valid values by column. Only filled cells are visited: this runs over the whole grid per save."""
        found = {}
        for column, key in self._rows.get(row, {}).items():
            if field := columns.get(column):
                self.seen[key] = field, context
                try:
                    found[column] = field.read(self.values[key])
                except ValueError as error:
                    self.errors[key] = str(error)
        return found

    def to_fill(self, *, on_page: bool) -> list[str]:
        """The keys of the empty cells that stop a submission from the pages, or else from the API."""
        empty = {*self.missing, *(self.unstated if on_page else ())}
        return list(dict.fromkeys([*(key for key in self.seen if key in empty), *self.missing]))

    def label(self, key: str) -> str:
        if key not in self.seen:
            return key
        field, context = self.seen[key]
        return f"{context()}: {field.label}" if context else str(field.label)

    def shown(self, key: str, text: str) -> str:
        return self.seen[key][0].show(text) if key in self.seen else text

    def filled(self) -> Iterator[tuple[str, Field, str]]:
        for key, (field, _context) in self.seen.items():
            if text := self.values.get(key) or field.shown_default:
                yield key, field, text

    def hidden(self) -> list[str]:
        """Cells typed under other choices, such as another kind of noise. They are kept, but not calculated."""
        return [key for key in self.values if key not in self.seen and ":" in key]
