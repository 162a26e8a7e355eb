import re

from tools.messages import ROOT, faults

# Russian protocols, and the page that must render when nothing else does.
NOT_TRANSLATED = ("print/", "methods/", "500.html")
# Names and symbols that read the same in both languages.
UNIVERSAL = {
    "Noiselab",
    "English",
    "SHA",
    "PDF",
    "XLSX",
    "ZIP",
    "SIG",
    "API",
    "OpenAPI",
    "LAeq",
    "LAmax",
    "LASmax",
    "LAFmax",
    "LAImax",
}


def test_every_message_has_one_translation():
    assert list(faults()) == []


def test_no_template_has_english_outside_gettext():
    bare = {}
    for path in (ROOT / "templates").rglob("*.html"):
        name = path.relative_to(ROOT / "templates").as_posix()
        text = re.sub(r"\{% (blocktranslate|comment).*?\{% end\1 %\}", "", path.read_text(), flags=re.S)
        text = re.sub(r'\{% block width %\}[\w-]+|data-[\w-]+=(?="\{%)', "", text)
        text = re.sub(r"\{%.*?%\}|\{\{.*?\}\}|\{#.*?#\}|<(code|pre).*?</\1>", "", text, flags=re.S)
        shown = [
            *re.findall(r'(?:aria-label|title|placeholder|alt)="([^"]*)"', text),
            re.sub(r"<[^>]*>|&\w+;", " ", text),
        ]
        if not name.startswith(NOT_TRANSLATED) and (
            words := set(re.findall(r"[A-Za-z]{3,}", " ".join(shown))) - UNIVERSAL
        ):
            bare[name] = words
    assert not bare, bare
