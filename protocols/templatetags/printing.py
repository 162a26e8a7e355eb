"""Tags for printed documents. protocols/pdf/__init__.py describes them."""

from collections.abc import Callable, Sequence
from typing import Any

from django import template
from django.template.base import FilterExpression, NodeList, Parser, Token
from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe

from measurements.acoustics.rounding import ABSENT, format_day, format_given, format_number
from measurements.certificates import record_url, without_sign
from measurements.drawing.plan import plan_svg
from measurements.entry.common.printing import PrintedSession, shared_by
from measurements.entry.common.printing_tables import PrintTable
from measurements.entry.engine.tables import Table
from protocols.characters import has_codes

register = template.Library()
# The heading of content that all of several sessions share. It is needed only after content that has one.
SHARED = "Все серии"


@register.filter
def given(value: Any) -> str:
    return value or ABSENT if isinstance(value, str) else format_given(value)


@register.filter
def rounded(value: Any, decimals: int = 1) -> str:
    return format_number(None if value == "" else value, decimals)


day = register.filter("day", format_day)
register.filter("record_url", record_url)
register.filter("without_sign", without_sign)
register.filter("has_codes", has_codes)


class Wrapped(template.Node):
    """As Django's simple_block_tag, which hides the blocks inside it, so that their `block.super` prints nothing."""

    def __init__(self, wrap: Callable[..., str], nodelist: NodeList, arguments: list[FilterExpression]) -> None:
        self.wrap, self.nodelist, self.arguments = wrap, nodelist, arguments

    def render(self, context: template.Context) -> str:
        with context.push(session_headings=[]):
            content = self.nodelist.render(context)
        return self.wrap(content, *(argument.resolve(context) for argument in self.arguments))


def block_tag(wrap: Callable[..., str]) -> None:
    def compile_tag(parser: Parser, token: Token) -> Wrapped:
        arguments = [parser.compile_filter(bit) for bit in token.split_contents()[1:]]
        nodelist = parser.parse((f"end{wrap.__name__}",))
        parser.delete_first_token()
        return Wrapped(wrap, nodelist, arguments)

    register.tag(wrap.__name__, compile_tag)


@block_tag
def section(content: SafeString, title: str) -> str:
    return render_to_string("print/parts/section.html", {"title": title, "content": content}) if content.strip() else ""


@block_tag
def closing(content: SafeString) -> str:
    """The annexes, on landscape pages, and the end mark, which outside them would take a page of its own."""
    return render_to_string("print/parts/closing.html", {"content": content})


class PerSession(template.Node):
    def __init__(self, nodelist: NodeList) -> None:
        self.nodelist = nodelist

    def render(self, context: template.Context) -> str:
        def content(session: PrintedSession) -> list[str]:
            with context.push(session=session):
                return [html] if (html := self.nodelist.render(context).strip()) else []

        headings: Any = context.get("session_headings", [])
        parts = []
        for shared in shared_by(context["sessions"], content):
            title = shared.titles or (SHARED if headings else "")
            if title:
                headings.append(title)
            parts.append((title, mark_safe(shared.item)))
        return render_to_string("print/parts/per_session.html", {"parts": parts})


@register.tag
def per_session(parser: Parser, token: Token) -> PerSession:
    nodelist = parser.parse(("endper_session",))
    parser.delete_first_token()
    return PerSession(nodelist)


@register.simple_tag
def table(item: PrintTable | Table | Sequence[PrintTable | Table] | None) -> str:
    items = [item] if isinstance(item, PrintTable | Table) else item or []
    tables = [PrintTable.of(each) if isinstance(each, Table) else each for each in items]
    return render_to_string("print/parts/tables.html", {"tables": tables})


@register.simple_tag
def facts(session: PrintedSession, group: str, only: str = "", skip: str = "") -> str:
    items = [
        item
        for item in session.data["groups"].get(group, [])
        if item["key"] not in skip.split() and (not only or item["key"] in only.split())
    ]
    return render_to_string("print/parts/facts.html", {"items": items}) if items else ""


@register.simple_tag
def figure(svg: str, caption: str, kind: str = "chart") -> str:
    """`svg` must come from measurements.drawing, which escapes its texts."""
    context = {"svg": mark_safe(svg), "caption": caption, "kind": kind}
    return render_to_string("print/parts/figure.html", context) if svg else ""


@register.simple_tag(takes_context=True)
def plan(context: template.Context, session: PrintedSession, caption: str = "План с точками измерений") -> str:
    if not (drawing := session.data.get("plan")):
        return ""
    image = drawing["image"]
    address = context["pictures"].plan(image["id"], image["sha256"]) if image else None
    return figure(plan_svg(drawing, address), caption, "plan")
