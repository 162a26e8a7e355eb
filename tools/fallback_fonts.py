"""Cuts the fallback fonts in static/fonts out of DejaVu: `python -m tools.fallback_fonts FOLDER_WITH_DEJAVU`.

Each keeps the characters that the fonts before it lack. Scripts that run from right to left are left out, since the
renderer may put their words in the wrong order.
"""

import sys
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

FONTS = Path(__file__).parent.parent / "static" / "fonts"
# From general punctuation to miscellaneous symbols and arrows, without Braille.
SIGNS = {*range(0x2000, 0x2800), *range(0x2900, 0x2C00)}
LETTERS = {*range(0x0590), *range(0x10A0, 0x1100), *range(0x1D00, 0x2000), *range(0xFB00, 0xFB18)}
# The renderer takes these from the system's font of emoji, whatever font is asked for.
EMOJI = {*map(ord, "◽◾☔☕☝♈♉♊♋♌♍♎♏♐♑♒♓♿⚓⚡⚪⚫✌✍")}
# The renderer sets a space, an accent or an added hyphen in the font of the letter before it.
COMPANIONS = {*map(ord, " -\u00a0\u2010\u202f\u205f"), *range(0x2000, 0x200B), *range(0x0300, 0x0370)}


def cut(source: Path, name: str, wanted: set[int]) -> set[int]:
    font = TTFont(source, recalcTimestamp=False)
    kept = {code for code in wanted & set(font.getBestCmap()) if chr(code).isprintable()}
    subsetter = subset.Subsetter(subset.Options(hinting=False, name_IDs=["*"], drop_tables=["FFTM", "MATH"]))
    subsetter.populate(unicodes=kept | COMPANIONS)
    subsetter.subset(font)
    font.save(FONTS / name)
    return kept


def main(folder: Path) -> None:
    wanted = (LETTERS | SIGNS) - EMOJI - set(TTFont(FONTS / "LiberationSerif-Regular.ttf").getBestCmap())
    cut(folder / "DejaVuSerif-Bold.ttf", "Fallback-Bold.ttf", wanted)
    wanted -= cut(folder / "DejaVuSerif.ttf", "Fallback-Regular.ttf", wanted)
    cut(folder / "DejaVuSans.ttf", "Fallback-Signs.ttf", wanted)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
