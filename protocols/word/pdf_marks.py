"""What is drawn on a PDF's page: lines of text, and filled boxes. Lengths are in points from the top left corner."""

import ctypes
import unicodedata
from dataclasses import dataclass
from typing import Any, NamedTuple

from pypdfium2 import raw

from protocols.word.blocks import Font, Run

# WeasyPrint sets the page's own text in CSS pixels. Text at any other scale is part of a drawing.
PIXEL = 0.75
# What PDFium gives for a hyphen at the end of a line.
HYPHENS = (0x02, 0xFFFE)


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def holds(self, line: "Line") -> bool:
        return self.left - 0.1 <= line.left < self.right - 0.1 and self.top < line.base - 2 < self.bottom


@dataclass
class Line:
    """`first_word` is where its first word ends."""

    runs: list[Run]
    left: float
    right: float
    base: float
    first_word: float = 0

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs)

    @property
    def font(self) -> Font:
        return self.runs[0].font


def boxes(page: Any) -> dict[str, set[Box]]:
    """By colour. Each edge of a CSS border is drawn as a frame around the whole element, so it gives its place."""
    found: dict[str, set[Box]] = {}
    height = page.get_height()
    for item in page.get_objects([raw.FPDF_PAGEOBJ_PATH], max_depth=1):
        # Fewer segments than a rectangle has make an underline.
        if raw.FPDFPath_CountSegments(item.raw) >= 5 and _is_page_scale(item.raw):
            left, bottom, right, top = item.get_bounds()
            box = Box(*(round(value, 2) for value in (left, height - top, right, height - bottom)))
            found.setdefault(_colour(item.raw), set()).add(box)
    return found


def lines(pieces: list[Line]) -> list[Line]:
    """From the top down. Text that runs on from a piece, on its baseline or as an index, is one line with it."""
    found: list[Line] = []
    for piece in pieces:
        if found and _runs_on(found[-1], piece):
            _join(found[-1], piece)
        elif line := next((line for line in found if _runs_on(piece, line)), None):  # A list's marker is drawn last.
            _join(piece, line)
            found[found.index(line)] = piece
        else:
            found.append(piece)
    return sorted((line for line in found if line.text.strip()), key=lambda line: (round(line.base), line.left))


def _runs_on(line: Line, piece: Line) -> bool:
    # An italic letter leans over what follows it.
    size = line.font.size
    return -0.3 * size < piece.left - line.right < 0.25 and abs(piece.base - line.base) < 0.6 * size


def _join(line: Line, piece: Line) -> None:
    if abs(drop := piece.base - line.base) > 0.5:
        shift = "subscript" if drop > 0 else "superscript"
        piece.runs = [Run(run.text, run.font._replace(shift=shift, size=line.font.size)) for run in piece.runs]
    line.runs += piece.runs
    line.right, line.first_word = piece.right, line.first_word or piece.first_word


def pieces(page: Any) -> list[Line]:
    """Each run of one font on one line, in the order of drawing."""
    text, height = page.get_textpage(), page.get_height()
    found: dict[int | None, Line] = {}
    own = [item.raw for item in page.get_objects([raw.FPDF_PAGEOBJ_TEXT], max_depth=1) if _is_page_scale(item.raw)]
    order = dict.fromkeys(map(_address, own))
    x, y, box = ctypes.c_double(), ctypes.c_double(), raw.FS_RECTF()
    for index in range(text.count_chars()):
        item = raw.FPDFText_GetTextObject(text, index)
        if raw.FPDFText_IsGenerated(text, index) or (key := _address(item)) not in order:
            continue
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        raw.FPDFText_GetLooseCharBox(text, index, box)
        if key not in found:
            found[key] = Line([Run("", _font(item))], x.value, x.value, height - y.value)
        piece, code = found[key], raw.FPDFText_GetUnicode(text, index)
        char = "-" if code in HYPHENS else chr(code)
        if char == " " and not piece.first_word:
            piece.first_word = x.value
        piece.runs[0], piece.right = Run(piece.text + char, piece.font), max(piece.right, box.right)
    drawn: list[Line] = []
    for piece in (found[key] for key in order if key in found):
        # The bar over a letter is drawn apart from it, and higher.
        if drawn and all(map(unicodedata.combining, piece.text)):
            drawn[-1].runs[0] = Run(drawn[-1].text + piece.text, drawn[-1].font)
        else:
            drawn.append(piece)
    return drawn


def _address(item: Any) -> int | None:
    return ctypes.cast(item, ctypes.c_void_p).value


def _is_page_scale(item: Any) -> bool:
    matrix = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(item, matrix)
    return abs(matrix.a - PIXEL) < 1e-4


def _colour(item: Any) -> str:
    parts = [ctypes.c_uint() for _part in "rgba"]
    raw.FPDFPageObj_GetFillColor(item, *parts)
    return bytes(part.value for part in parts[:3]).hex()


def _font(item: Any) -> Font:
    size, name = ctypes.c_float(), ctypes.create_string_buffer(200)
    raw.FPDFTextObj_GetFontSize(item, size)
    raw.FPDFFont_GetBaseFontName(raw.FPDFTextObj_GetFont(item), name, len(name))
    return Font(round(size.value * PIXEL * 2) / 2, _colour(item), b"Bold" in name.value, b"Italic" in name.value)
