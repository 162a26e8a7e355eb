"""A sheet as the browser gets it: whole when the page opens, and after a save only the parts that changed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from measurements.entry.engine.blocks import Live, View, digest
from measurements.entry.engine.findings import by_check
from measurements.entry.engine.markup import tag
from measurements.entry.engine.panels import Panel, panels
from measurements.entry.engine.sheet import Sheet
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
            *(self.sheet.page_problems if on_page else ()),
            *(f"{found['message']} ({found['clause']})" for found in self.findings if found["severity"] == "error"),
        ]

    def summary(self) -> dict[str, Any]:
        cells, verdict = self.sheet.cells, self.result["verdict"] if self.result else None
        return {
            "verdict": verdict,
            "verdict_text": VERDICTS.get(verdict or "", ""),
            "errors": [(key, cells.label(key), message) for key, message in cells.errors.items()],
            "missing": [(key, cells.label(key)) for key in cells.to_fill(on_page=True)],
            "problems": [*self.sheet.problems, *self.sheet.page_problems],
            "warnings": self.sheet.warnings,
            "hidden": cells.hidden(),
            "findings": self.findings,
        }


def _shape(panel: Panel, view: View) -> str:
    return digest([panel.title, [block.shape() for block in panel.blocks], view.points])


def _panel_html(panel: Panel, shape: str, view: View) -> SafeString:
    blocks = (mark_safe(block.html(view)) for block in panel.blocks)
    names = {"id": f"s-{panel.id}", "data_section": panel.id, "data_digest": shape, "data_readings": panel.has_readings}
    return tag("section", tag("h2", panel.title), *blocks, class_="panel", **names)


def _changed(lives: Iterable[Live], view: View, known: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """Parts that pick the same data, as a point's results and its workings do, share the work of comparing it."""
    changed, picked = {}, {}
    for live in lives:
        if live.select not in picked:
            data = live.data(view)
            picked[live.select] = data, digest(data)
        data, stamp = picked[live.select]
        if known.get(f"live:{live.id}") != stamp:
            changed[live.id] = {"digest": stamp, "html": live.inner(data)}
    return changed


def state(evaluation: Evaluation, locked: bool, known: Mapping[str, str]) -> dict[str, Any]:
    """What the page must redraw. `known` holds the digests of the sections and live parts that it shows now."""
    sheet = evaluation.sheet
    plain = View(sheet.cells.values, evaluation.result, locked)
    by_point, shown = replace(plain, points=sheet.points), panels(sheet)
    sections: dict[str, str] = {}
    lives: dict[str, dict[str, str]] = {}
    for panel in shown:
        view = by_point if panel.has_readings else plain
        if known.get(f"section:{panel.id}") != (shape := _shape(panel, view)):
            sections[panel.id] = _panel_html(panel, shape, view)
        else:
            lives |= _changed((live for block in panel.blocks for live in block.lives()), view, known)
    summary = evaluation.summary()
    if known.get("live:summary") != (stamp := digest([summary, sheet.rows])):
        context = {**summary, "checks": by_check(sheet, summary["findings"]), "locked": locked}
        lives["summary"] = {"digest": stamp, "html": render_to_string("measurements/sheet/summary.html", context)}
    return {
        "order": [panel.id for panel in shown],
        "sections": sections,
        "lives": lives,
        "errors": evaluation.sheet.cells.errors,
        "marks": evaluation.sheet.marks,
    }
