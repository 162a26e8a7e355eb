"""Compares the messages in the source with the Russian catalogues.

    python -m tools.messages [PATH ...]

prints, in PO form, the messages under those paths that have no translation, then any other fault.
"""

import ast
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import polib
from django.conf import settings
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ("noiselab", "protocols", "measurements", "labs", "templates")
PLAIN = {"_", "N_", "gettext", "gettext_lazy", "gettext_noop", "ngettext", "ngettext_lazy"}
WITH_CONTEXT = {"pgettext", "pgettext_lazy", "npgettext", "npgettext_lazy"}
LITERAL = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
TEMPLATE_CALL = re.compile(rf"(?:\bn?p?gettext|_)\({LITERAL}(?:, {LITERAL})*(?:, count)?\)")
PLACEHOLDER = re.compile(r"%\(\w+\)[sd]|%[sd%]|\{\w*\}")

Key = tuple[str | None, str]


def _calls(code: str) -> Iterator[Key]:
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Call):
            name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
            texts = [arg.value for arg in node.args if isinstance(arg, ast.Constant) and isinstance(arg.value, str)]
            if name in PLAIN and texts:
                yield None, texts[0]
            elif name in WITH_CONTEXT and len(texts) > 1:
                yield texts[0], texts[1]


def source_messages() -> dict[Key, list[str]]:
    """Every message, with the files that use it."""
    if not settings.configured:
        settings.configure()
    found = defaultdict(list)
    for path in sorted(path for folder in SOURCES for path in (ROOT / folder).rglob("*")):
        if path.suffix == ".py" and "migrations" not in path.parts:
            code = path.read_text()
        elif path.suffix in {".html", ".txt", ".svg"}:
            code = "\n".join(TEMPLATE_CALL.findall(templatize(path.read_text())))
        else:
            continue
        for key in _calls(code):
            found[key].append(path.relative_to(ROOT).as_posix())
    return found


def catalog_entries() -> dict[Key, list[tuple[str, polib.POEntry]]]:
    found = defaultdict(list)
    for path in sorted((ROOT / "locale" / "ru").glob("*.po")):
        for entry in polib.pofile(str(path)):
            found[entry.msgctxt, entry.msgid].append((path.name, entry))
    return found


def faults(paths: tuple[str, ...] = ()) -> Iterator[str]:
    messages, catalog = source_messages(), catalog_entries()
    for (context, text), files in messages.items():
        if (context, text) not in catalog and any(file.startswith(paths or "") for file in files):
            yield str(polib.POEntry(msgctxt=context, msgid=text, wrapwidth=0).__unicode__(wrapwidth=10_000))
    for key, entries in catalog.items():
        where = f"# {', '.join(name for name, _entry in entries)}: {key[1]!r}"
        forms = {tuple(entry.msgstr_plural.values()) or (entry.msgstr,) for _name, entry in entries}
        wanted = set(PLACEHOLDER.findall(entries[0][1].msgid_plural or key[1]))
        if key not in messages:
            yield f"{where} is not used"
        if len(forms) > 1:
            yield f"{where} has different translations: {sorted(forms)}"
        if any(not text or set(PLACEHOLDER.findall(text)) != wanted for form in forms for text in form):
            yield f"{where} is empty or has other placeholders"


if __name__ == "__main__":
    report = list(faults(tuple(sys.argv[1:])))
    print("\n".join(report))
    sys.exit(bool(report))
