"""The plan editor's place on a sheet. static/js/plan/ draws in it from the cells and from the data given here."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.template.loader import render_to_string
from django.utils.html import format_html

from measurements.drawing.plan_parts import MAX_LABEL, STYLES, SYMBOLS
from measurements.entry.common.plan_fields import MAX_COORDINATE, SCALE
from measurements.entry.common.points import MAX_POINTS
from measurements.entry.engine.blocks import Block, Live, View
from measurements.methods.base import Result
from measurements.methods.outlines import MAX_VERTICES
from measurements.uploads import PLAN_TYPES


class _Data(Live):
    """Follows the sheet even while nothing can be calculated."""

    def data(self, view: View) -> Any:
        return self.select(view.result or {})


@dataclass
class PlanEditor(Block):
    """`options` says what can be edited. `state` gives what the cells do not hold; its result may be empty."""

    session_id: int
    options: dict[str, Any]
    state: Callable[[Result], Any]

    def shape(self) -> Any:
        return self.options

    def lives(self) -> Iterable[Live]:
        return [
            _Data(
                "plan",
                self.state,
                lambda data: format_html('<div hidden data-plan-state="{}"></div>', json.dumps(data)),
            )
        ]

    def html(self, view: View) -> str:
        limits = {"label": MAX_LABEL, "rows": MAX_POINTS, "vertices": MAX_VERTICES, "coordinate": MAX_COORDINATE}
        options = {
            **self.options,
            "styles": STYLES,
            "symbols": SYMBOLS,
            "limits": {**limits, "scale": [SCALE.low, SCALE.high]},
        }
        context = {
            **self.options,
            "options": json.dumps(options),
            "session_id": self.session_id,
            "locked": view.locked,
            "file_types": PLAN_TYPES,
        }
        return render_to_string("measurements/plan/editor.html", context) + "".join(
            live.html(view) for live in self.lives()
        )
