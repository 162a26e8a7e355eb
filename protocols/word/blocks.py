"""A document as Word sees one. Lengths are in points, colours are six hex digits."""

from dataclasses import dataclass, field
from io import BytesIO
from typing import NamedTuple

from PIL import Image

MM = 72 / 25.4
SIDES = ("top", "right", "bottom", "left")
MAX_PNG_BYTES = 2**20


class Font(NamedTuple):
    size: float = 10.5
    colour: str = "000000"
    bold: bool = False
    italic: bool = False
    underline: bool = False
    # "subscript" or "superscript". `size` is then still that of the line.
    shift: str = ""


class Run(NamedTuple):
    text: str
    font: Font = Font()


class Picture(NamedTuple):
    content: bytes
    width: float
    height: float
    description: str = ""

    @classmethod
    def of(cls, image: Image.Image, width: float, description: str = "") -> "Picture":
        for kind in ("PNG", "JPEG"):
            output = BytesIO()
            image.save(output, kind, quality=90)
            if output.tell() <= MAX_PNG_BYTES:
                break
        return cls(output.getvalue(), width, width * image.height / image.width, description)


class Border(NamedTuple):
    width: float
    colour: str


@dataclass
class Paragraph:
    runs: list[Run | Picture] = field(default_factory=list)
    align: str = "left"
    before: float = 0
    after: float = 0
    indent: float = 0
    hanging: float = 0
    keep_with_next: bool = False
    heading: int = 0
    borders: dict[str, Border] = field(default_factory=dict)

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs if isinstance(run, Run))


@dataclass
class Cell:
    """It begins in `column`, and covers `span` columns and `down` rows. `padding` is in the order of SIDES."""

    blocks: list["Block"]
    column: int
    span: int = 1
    down: int = 1
    fill: str = ""
    align: str = "top"
    padding: tuple[float, ...] = (0, 0, 0, 0)
    borders: dict[str, Border] = field(default_factory=dict)


@dataclass
class Table:
    """The first `head` rows repeat on each page."""

    widths: list[float]
    rows: list[list[Cell]]
    head: int = 0
    after: float = 0
    keep_with_next: bool = False


Block = Paragraph | Table


class Sheet(NamedTuple):
    """A page's size and its margins, in the order of SIDES."""

    width: float
    height: float
    margins: tuple[float, ...]

    @property
    def text_width(self) -> float:
        return self.width - self.margins[1] - self.margins[3]


PORTRAIT = Sheet(210 * MM, 297 * MM, (15 * MM, 15 * MM, 20 * MM, 20 * MM))
LANDSCAPE = Sheet(297 * MM, 210 * MM, (14 * MM, 10 * MM, 18 * MM, 10 * MM))


@dataclass
class Document:
    title: str = ""
    footer: str = ""
    parts: list[tuple[Sheet, list[Block]]] = field(default_factory=list)

    def blocks_on(self, sheet: Sheet) -> list[Block]:
        """The last part's blocks, or a new part's if the page turns."""
        if not self.parts or self.parts[-1][0] != sheet:
            self.parts.append((sheet, []))
        return self.parts[-1][1]
