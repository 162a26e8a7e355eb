"""Why a file was not read, and what to ask where it is ambiguous."""

from dataclasses import dataclass

from measurements.meters.lines import Line


class MeterError(Exception):
    """The file cannot be read, or the log cannot give what was asked. `str()` is the translated cause."""


@dataclass(frozen=True)
class Preview:
    """The top of a table, for mapping its columns.

    `signature` is equal for tables with the same headers, and empty for a table with none.
    """

    format: str
    headers: list[str]
    meanings: list[str]
    rows: list[list[str]]
    first_row: int
    signature: str
    sheet: str
    sheets: list[str]
    encoding: str


class AmbiguousError(MeterError):
    """The file reads in more than one way. `question` is the key of the mapping that settles it.

    Where that is "roles", `lines` are the rows or columns in doubt.
    """

    def __init__(self, question: str, message: str) -> None:
        super().__init__(question, message)
        self.question = question
        self.preview: Preview | None = None
        self.lines: list[Line] = []

    def __str__(self) -> str:
        return str(self.args[1])
