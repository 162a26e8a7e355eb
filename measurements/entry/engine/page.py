"""A sheet as the browser gets it: whole when the page opens, and after a save only the parts that changed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from measurements.entry.engine.blocks import View, digest
from measurements.entry.engine.markup import tag
from measurements.entry.engine.sheet import Section, Sheet
from measurements.entry.engine.tables import VERDICTS
from measurements.methods.base import Finding, Result


@dataclass
class Evaluation:
    """A sheet with what was calculated from it."""

    sheet: Sheet
    case: dict[str, Any] | None = None
    result: Result | None = None

    @property
    def findings(self) -> list[Finding]:
        order = ("error", "deviation", "note")
        return sorted(self.result["findings"] if self.result else [], key=lambda found: order.index(found["severity"]))

    def obstacles(self, *, on_page: bool = False) -> list[str]:
        """Why this sheet cannot be submitted yet. The pages also require its `asked` fields."""
        cells = self.sheet.cells
        return [
            *(f"{cells.label(key)}: {message}" for key, message in cells.errors.items()),
            *(_("Not filled in: %(field)s.") % {"field": cells.label(key)} for key in cells.to_fill(on_page=on_page)),
            *self.sheet.problems,
            *(f"{found['message']} ({found['clause']})" for found in self.findings if found["severity"] == "error"),
        ]

    def summary(self) -> dict[str, Any]:
        cells, verdict = self.sheet.cells, self.result["verdict"] if self.result else None
        return {
            "verdict": verdict,
            "verdict_text": VERDICTS.get(verdict or "", ""),
            "errors": [(key, cells.label(key), message) for key, message in cells.errors.items()],
            "missing": [(key, cells.label(key)) for key in cells.to_fill(on_page=True)],
            "problems": self.sheet.problems,
            "warnings": self.sheet.warnings,
            "hidden": cells.hidden(),
            "findings": self.findings,
        }


def _shape(section: Section) -> str:
    return digest([section.title, [block.shape() for block in section.blocks]])


def _section_html(section: Section, view: View) -> SafeString:
    blocks = (mark_safe(block.html(view)) for block in section.blocks)
    names = {"id": f"s-{section.id}", "data_section": section.id, "data_digest": _shape(section)}
    return tag("section", tag("h2", section.title), *blocks, class_="panel", **names)


def state(evaluation: Evaluation, locked: bool, known: Mapping[str, str]) -> dict[str, Any]:
    """What the page must redraw. `known` holds the digests of the sections and live parts that it shows now."""
    view = View(evaluation.sheet.cells.values, evaluation.result, locked)
    sections, lives = {}, {}
    for section in evaluation.sheet.sections:
        if known.get(f"section:{section.id}") != _shape(section):
            sections[section.id] = _section_html(section, view)
            continue
        for live in (live for block in section.blocks for live in block.lives()):
            data = live.data(view)
            if known.get(f"live:{live.id}") != (stamp := digest(data)):
                lives[live.id] = {"digest": stamp, "html": live.inner(data)}
    summary = evaluation.summary()
    if known.get("live:summary") != (stamp := digest(summary)):
        html = render_to_string("measurements/sheet/summary.html", {**summary, "locked": locked})
        lives["summary"] = {"digest": stamp, "html": html}
    return {
        "order": [section.id for section in evaluation.sheet.sections],
        "sections": sections,
        "lives": lives,
        "errors": evaluation.sheet.cells.errors,
        "marks": evaluation.sheet.marks,
    }
