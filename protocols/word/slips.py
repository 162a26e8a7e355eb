"""Slips in a template that docxtpl would pass in silence, or blame on something else. Runs in the sandbox."""

import re
from collections.abc import Collection, Iterator
from typing import Any

from lxml import etree

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
TAG = re.compile(r"\{\{.*?\}\}|\{%.*?%\}")
# docxtpl puts such a tag in the place of its whole paragraph, row or cell.
REPLACING = re.compile(r"\{%\s*(p|tr|tc)\s.*?%\}")
TRACKED = [W + name for name in ("ins", "del", "moveFrom", "moveTo")]
BRACED = re.compile(r"\{[{\s]*(\w+)[\w.]*\s*\}[}\s]*")


def slips(xml: str, groups: Collection[str]) -> Iterator[tuple[str, str]]:
    """Codes of `filling.FAULTS`, each with what to quote. `groups` are the names that fields start with."""
    root = etree.fromstring(xml.encode(), etree.XMLParser(resolve_entities=False))
    if next(root.iter(*TRACKED), None) is not None:
        yield "tracked", ""
    for paragraph in root.iter(f"{W}p"):
        # A text box has paragraphs of its own.
        text = "".join(each.text or "" for each in paragraph.iter(f"{W}t") if _holder(each, "p") is paragraph)
        for tag in REPLACING.finditer(text):
            holder = paragraph if tag[1] == "p" else _holder(paragraph, tag[1])
            if holder is None or "".join(holder.itertext(f"{W}t", with_tail=False)).strip() != tag[0]:
                yield "not_alone", tag[0]
        plain = TAG.sub("", text)
        if "{{" not in plain:  # Jinja tells of a tag that is not closed.
            yield from (("braces", found[0].strip()) for found in BRACED.finditer(plain) if found[1] in groups)


def mixes_alphabets(name: str) -> bool:
    return bool(re.search("[a-z][а-яё]|[а-яё][a-z]", name, re.IGNORECASE))


def _holder(element: Any, kind: str) -> Any:
    return next(element.iterancestors(W + kind), None)
