"""All that the app uses of a standard. Each declares one, as `STANDARD` in its `standard.py`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from measurements.entry.common.demo import Example, Kit
from measurements.entry.common.levels import Level
from measurements.entry.common.presets import Preset
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.report import Reporter
from measurements.entry.engine.fields import Field, Text
from measurements.methods.contract import Calculation
from measurements.models import Site

if TYPE_CHECKING:
    from measurements.entry.session_sheet import SessionSheet

# Gives a template under `templates/methods/<package>/` what it needs of a session, as `session.own`.
Printer = Callable[[PrintedSession], dict[str, Any]]


@dataclass(frozen=True, kw_only=True)
class Standard:
    calculation: Calculation[Any, Any]
    title: Text
    # How protocols cite it, unless the lab says otherwise.
    citation: str
    # What a lab sets once for this standard.
    lab_options: Sequence[Field]
    # A new session's cells.
    start: Callable[[Site], dict[str, str]]
    # Lays out the sheet, and returns the case.
    build: Callable[["SessionSheet"], dict[str, Any]]
    # For `protocol.html`.
    print_session: Printer
    # Its printed results, for the report to the accreditation service.
    report_values: Reporter
    # The printed figures of a calculated session that the site's history follows.
    levels: Callable[[PrintedSession], Iterable[Level]] = lambda _session: ()
    # Made-up protocols for the demo and the tests.
    examples: Callable[[Kit], list[Example]]
    # For `field_sheet.html`, where the standard has a sheet to take to the site.
    field_sheet: Printer | None = None
    # The codes of findings that give a verdict away, and are left out with the conformity statement.
    verdict_findings: Sequence[str] = ()
    # The key of the field or column that a finding leads to, by its code, where neither that nor its path names one.
    finding_cells: Mapping[str, str] = field(default_factory=dict)
    # The job templates that it ships.
    presets: Sequence[Preset] = ()
    # The keys of cells that are not `fresh`, though only a visit can tell them: no template or repeat holds them.
    observed: Sequence[str] = ()
