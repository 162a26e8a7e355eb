"""Tags for printed documents. protocols/pdf/__init__.py describes them."""

from collections.abc import Callable, Sequence
from typing import Any

from django import template
from django.template.base import FilterExpression, NodeList, Parser, Token
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from measurements.acoustics.rounding import ABSENT, format_day, format_given, format_number
from measurements.drawing.plan import plan_svg
from measurements.entry.common.printing import PrintedSession, shared_by
from measurements.entry.common.printing_tables import PrintTable
from measurements.entry.engine.tables import Table

register = template.Library()
# Marks content that all of several sessions share. It needs a heading only after content that has one.
SHARED = "<!--shared-->"


@register.filter
def given(value: Any) -> str:
    return value or ABSENT if isinstance(value, str) else format_given(value)


@register.filter
def rounded(value: Any, decimals: int = 1) -> str:
    return format_number(None if value == "" else value, decimals)


day = register.filter("day", format_day)


class Wrapped(template.Node):
    """As Django's simple_block_tag, which hides the blocks inside it, so that their `block.super` prints nothing."""

    def __init__(self, wrap: Callable[..., str], nodelist: NodeList, arguments: list[FilterExpression]) -> None:
        self.wrap, self.nodelist, self.arguments = wrap, nodelist, arguments

    def render(self, context: template.Context) -> str:
        return self.wrap(self.nodelist.render(context), *(argument.resolve(context) for argument in self.arguments))


def block_tag(wrap: Callable[..., str]) -> None:
    def compile_tag(parser: Parser, token: Token) -> Wrapped:
        arguments = [parser.compile_filter(bit) for bit in token.split_contents()[1:]]
        nodelist = parser.parse((f"end{wrap.__name__}",))
        parser.delete_first_token()
        return Wrapped(wrap, nodelist, arguments)

    register.tag(wrap.__name__, compile_tag)


@block_tag
def section(content: SafeString, title: str) -> str:
    before, heading, after = content.partition("<h3>")
    body = before.replace(SHARED, "") + heading + after.replace(SHARED, "<h3>Все серии</h3>")
    return format_html("<h2>{}</h2>{}", title, mark_safe(body)) if body.strip() else ""


@block_tag
def closing(content: SafeString) -> str:
    """The annexes, on landscape pages, and the end mark, which outside them would take a page of its own."""
    end = mark_safe('<p class="end">Конец протокола</p>')
    return format_html('<div class="landscape">{}{}</div>', content, end) if content.strip() else end


class PerSession(template.Node):
    def __init__(self, nodelist: NodeList) -> None:
        self.nodelist = nodelist

    def render(self, context: template.Context) -> str:
        def content(session: PrintedSession) -> list[str]:
            with context.push(session=session):
                return [html] if (html := self.nodelist.render(context).strip()) else []

        return "".join(
            (format_html("<h3>{}</h3>", shared.titles) if shared.titles else SHARED) + shared.item
            for shared in shared_by(context["sessions"], content)
        )


@register.tag
def per_session(parser: Parser, token: Token) -> PerSession:
    nodelist = parser.parse(("endper_session",))
    parser.delete_first_token()
    return PerSession(nodelist)


@register.simple_tag
def table(item: PrintTable | Table | Sequence[PrintTable | Table] | None) -> str:
    items = [item] if isinstance(item, PrintTable | Table) else item or []
    return mark_safe("".join((PrintTable.of(each) if isinstance(each, Table) else each).html() for each in items))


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
    # WeasyPrint does not pass the page's font on to a drawing.
    svg = svg.replace("<svg ", '<svg font-family="Protocol" ', 1)
    markup = '<figure class="{}">{}<figcaption>{}</figcaption></figure>'
    return format_html(markup, kind, mark_safe(svg), caption) if svg else ""


@register.simple_tag(takes_context=True)
def plan(context: template.Context, session: PrintedSession, caption: str = "План с точками измерений") -> str:
    if not (drawing := session.data.get("plan")):
        return ""
    image = drawing["image"]
    address = context["pictures"].plan(image["id"], image["sha256"]) if image else None
    return figure(plan_svg(drawing, address), caption, "plan")
