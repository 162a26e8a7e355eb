"""The process that fills a lab's template. It has no Django, no secrets, and limits on time and memory.

It reads a line of JSON and the template, and writes a line of JSON and the filled file.
"""

import json
import re
import sys
import zipfile
from contextlib import suppress
from io import BytesIO
from typing import Any

from docxtpl import DocxTemplate
from jinja2 import StrictUndefined, TemplateSyntaxError, Undefined
from jinja2.sandbox import ImmutableSandboxedEnvironment, SecurityError
from lxml import etree
from markupsafe import Markup, escape

from protocols.word.names import Names
from protocols.word.slips import TAG, W, mixes_alphabets, slips

# docxtpl reads tabs and line feeds in a value as Word's. The other control characters would break the file.
NOT_TEXT = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
# docxtpl goes over the filled text again, where a brace in a value would be markup.
BRACES = {ord("{"): "&#123;", ord("}"): "&#125;"}
# Word may end a run anywhere.
RUNS = "(?:<[^>]*>)*"
# docxtpl knows `{%tr ` only with no space before the letters, and a plain one after them.
SPACED = re.compile(rf"(\{{{RUNS}%{RUNS})\s*({RUNS}(?:p|t{RUNS}[rc]){RUNS})\s")
AS_MEANT = str.maketrans("„", '"', "\u00ad\u200b\ufeff")
# docxtpl fills none of these.
UNFILLED = re.compile(r"word/(endnotes|charts/\w+|diagrams/data\w*)\.xml")
MAX_PARTS = 2000


class Fault(Exception):
    """A code of `filling.FAULTS`, and what to quote with it."""


def _printed(value: Any) -> Markup:
    if isinstance(value, Undefined):
        value = str(value)  # Raises, but for the missing `else` of `a if b`.
    if not isinstance(value, str | int | float):
        raise Fault("not_text", "")
    return Markup(NOT_TEXT.sub("", escape(value)).translate(BRACES))


def _environment() -> ImmutableSandboxedEnvironment:
    environment = ImmutableSandboxedEnvironment(autoescape=True, undefined=StrictUndefined, finalize=_printed)
    environment.globals = {"range": environment.globals["range"]}
    del environment.filters["safe"]
    return environment


def _words(xml: str) -> str:
    return re.sub(r"<[^>]*>", "", xml)


class Template(DocxTemplate):
    def __init__(self, content: bytes, shape: dict[str, Any]) -> None:
        super().__init__(BytesIO(content))
        self.shape, self.names = shape, Names()

    def render_properties(self, *_arguments: Any) -> None:
        """A file's title and author are no part of the template."""

    def patch_xml(self, source: str) -> str:
        if slip := next(slips(source, self.shape), None):
            raise Fault(*slip)
        return TAG.sub(_as_meant, super().patch_xml(SPACED.sub(r"\1\2 ", source)))

    def render_xml_part(self, source: str, part: Any, context: dict[str, Any], jinja_env: Any = None) -> str:
        paragraphs = re.sub(r"<w:p([ >])", r"\n<w:p\1", source)
        try:
            self.names.shape(jinja_env.parse(paragraphs), self.shape | {"range": None})
            if self.names.unknown:
                return source  # The other parts may name more.
            filled = super().render_xml_part(source, part, context, jinja_env)
        except TemplateSyntaxError as error:
            raise _syntax_fault(error, paragraphs) from None
        except (Fault, MemoryError, RecursionError):
            raise
        except SecurityError as error:
            raise Fault("forbidden", str(error)) from None
        except Exception as error:  # An expression can raise anything.
            raise Fault("expression", str(error)) from None
        return _mended(filled)

    def fix_tables(self, xml: str) -> Any:
        try:
            return super().fix_tables(xml)
        except (ValueError, ArithmeticError) as error:  # A `colspan` that is no number.
            raise Fault("expression", str(error)) from None


def _syntax_fault(error: TemplateSyntaxError, paragraphs: str) -> Fault:
    # Jinja's offset counts the XML, which the person does not see.
    cause = re.sub(r" at \d+$", "", error.message or "")
    if block := re.search(r"^Unexpected end of template.*needs to be closed is '(\w+)'", cause):
        return Fault("unclosed", f"{{% end{block[1]} %}}")
    line = "".join(paragraphs.split("\n")[error.lineno - 1 : error.lineno])
    return Fault("syntax", f"{_words(line).strip()[:120]} ({cause})")


def _as_meant(tag: re.Match[str]) -> str:
    """Russian Word turns typed quotes into «», and docxtpl leaves an ampersand in a tag escaped."""
    text = tag[0].translate(AS_MEANT).replace("&amp;", "&")
    return text if '"' in text or "'" in text else re.sub("[«»]", '"', text)


def _mended(xml: str) -> str:
    """Word opens no file with text outside a run, a table of no rows or a cell of no paragraph."""
    try:
        # docxtpl's own parser drops in silence what is not well formed.
        root = etree.fromstring(xml.encode(), etree.XMLParser(resolve_entities=False))
    except etree.XMLSyntaxError:
        raise Fault("structure", "") from None
    for element in root.iter(*(W + name for name in ("body", "hdr", "ftr", "tbl", "tr", "tc", "p", "r"))):
        if any(text.strip() for text in element.xpath("text()")):
            raise Fault("structure", "")
    for table in [table for table in root.iter(f"{W}tbl") if table.find(f".//{W}tr") is None]:
        table.getparent().remove(table)
    for holder in root.iter(f"{W}tc", f"{W}hdr", f"{W}ftr"):
        if holder.find(f".//{W}p") is None or holder[-1].tag == f"{W}tbl":
            etree.SubElement(holder, f"{W}p")
    return etree.tostring(root, encoding="unicode")


def _check_archive(content: bytes, unpacked_bytes: int) -> None:
    with zipfile.ZipFile(BytesIO(content)) as archive:
        parts = archive.infolist()
        if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > unpacked_bytes:
            raise Fault("unpacked", "")
        for part in parts:
            if UNFILLED.fullmatch(part.filename) and (tag := TAG.search(_words(archive.read(part).decode()))):
                raise Fault("unfilled", tag[0])


def fill(content: bytes, request: dict[str, Any]) -> bytes:
    _check_archive(content, request["unpacked_bytes"])
    template, output = Template(content, request["shape"]), BytesIO()
    template.render(request["data"], _environment(), autoescape=True)
    if mixed := list(filter(mixes_alphabets, template.names.unknown)):
        raise Fault("alphabets", ", ".join(mixed))
    if template.names.unknown:
        raise Fault("unknown", ", ".join(template.names.unknown))
    template.save(output)
    _check_archive(output.getvalue(), request["unpacked_bytes"])
    return output.getvalue()


def answer(content: bytes, request: dict[str, Any]) -> tuple[list[str], bytes]:
    """A fault, or else the file."""
    try:
        return [], fill(content, request)
    except Fault as fault:
        return list(fault.args), b""
    except (MemoryError, RecursionError):
        return ["too_complex", ""], b""
    except Exception:  # On a damaged file the readers raise errors of any type.
        return ["unreadable", ""], b""


if __name__ == "__main__":
    asked = json.loads(sys.stdin.buffer.readline())
    # Windows has no such limits and macOS refuses some; the parent's deadline holds everywhere.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (asked["seconds"],) * 2)
        resource.setrlimit(resource.RLIMIT_AS, (asked["memory_bytes"],) * 2)
    found, filled = answer(sys.stdin.buffer.read(), asked)
    sys.stdout.buffer.write(json.dumps(found).encode() + b"\n" + filled)
