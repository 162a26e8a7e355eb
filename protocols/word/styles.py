"""As much of CSS as the printed documents use. The stylesheets hold wording too: «Таблица 3 — », «Рисунок 1 — »."""

import re
from collections.abc import Iterator
from typing import Any

import cssselect2
import tinycss2

from protocols.word.blocks import MM, SIDES, Border, Font

BROWSER = """
a, b, br, em, i, img, span, strong, sub, sup, svg, u { display: inline }
head, style, colgroup { display: none }
table { display: table } td, th { display: table-cell; vertical-align: middle }
b, strong, th, h1, h2, h3 { font-weight: bold } i, em { font-style: italic } u { text-decoration: underline }
th { text-align: center }
"""
INHERITED = (
    *("font-size", "font-weight", "font-style", "color", "text-align", "white-space"),
    *("text-decoration", "shift"),
)
UNITS = {"pt": 1.0, "mm": MM, "px": 0.75, "": 0.0}
SHIFTS = {"sub": "subscript", "sup": "superscript"}


class Style(dict[str, str]):
    def length(self, name: str, whole: float = 0) -> float:
        """0 where there is none. `whole` is what a percentage is of."""
        found = re.fullmatch(r"([\d.]+)(pt|mm|px|%|)", self.get(name, ""))
        return float(found[1]) * UNITS.get(found[2], whole / 100) if found else 0

    def colour(self, name: str) -> str:
        found = re.search(r"#([0-9a-f]{6}|[0-9a-f]{3})\b", self.get(name, ""))
        return "".join(digit * (6 // len(found[1])) for digit in found[1]) if found else ""

    @property
    def font(self) -> Font:
        return Font(
            self.length("font-size") or Font().size,
            self.colour("color") or Font().colour,
            self.get("font-weight") == "bold",
            self.get("font-style") == "italic",
            self.get("text-decoration") == "underline",
            self.get("shift", ""),
        )

    @property
    def padding(self) -> tuple[float, ...]:
        return tuple(self.length(f"padding-{side}") for side in SIDES)

    @property
    def borders(self) -> dict[str, Border]:
        return {
            side: Border(width, self.colour(f"border-{side}-color") or Font().colour)
            for side in SIDES
            if (width := self.length(f"border-{side}-width"))
        }


class Cascade:
    def __init__(self, css: str) -> None:
        self.matcher = cssselect2.Matcher()
        for order, text in enumerate((BROWSER, css)):
            for rule in tinycss2.parse_stylesheet(text, skip_comments=True, skip_whitespace=True):
                if rule.type == "qualified-rule":
                    declared = dict(_declarations(rule.content))
                    for selector in cssselect2.compile_selector_list(rule.prelude):
                        self.matcher.add_selector(selector, (order, declared))

    def styles(self, element: Any, parent: Style) -> dict[str | None, Style]:
        """The element's style under None, and those of its pseudo-elements by name."""
        declared: dict[str | None, dict[str, str]] = {None: {}}
        for *_rank, pseudo, (_order, values) in sorted(self.matcher.match(element), key=lambda match: match[3][0]):
            declared.setdefault(pseudo, {}).update(values)
        own = _inheriting(parent, declared.pop(None))
        if shift := SHIFTS.get(element.local_name):
            own |= {"shift": shift, "font-size": parent.get("font-size", "")}
        return {None: own} | {pseudo: _inheriting(own, values) for pseudo, values in declared.items()}


def _inheriting(parent: Style, declared: dict[str, str]) -> Style:
    inherited = {name: parent[name] for name in INHERITED if name in parent}
    return Style(inherited | {name: value for name, value in declared.items() if value != "inherit"})


def _declarations(content: list[Any]) -> Iterator[tuple[str, str]]:
    for item in tinycss2.parse_blocks_contents(content, skip_comments=True, skip_whitespace=True):
        if item.type != "declaration":
            continue
        name, value = item.lower_name, tinycss2.serialize(item.value).strip()
        words = value.split()
        if name in ("margin", "padding", "border-width"):
            pattern = "border-{}-width" if name == "border-width" else f"{name}-{{}}"
            four = [*words, words[1]] if len(words) == 3 else words * 4
            yield from zip(map(pattern.format, SIDES), four, strict=False)
        elif name == "border" or name.removeprefix("border-") in SIDES:
            for side in SIDES if name == "border" else [name.removeprefix("border-")]:
                yield f"border-{side}-width", words[0]
                yield f"border-{side}-color", value
        elif name == "font":
            yield "font-size", words[0].partition("/")[0]
        else:
            yield name, value
