"""From a session's cells to its case and result: the one path behind the page, the API and the snapshot."""

from collections.abc import Mapping
from copy import copy
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from measurements.entry.common import assumptions, reasons, titles
from measurements.entry.common.directory import Directory
from measurements.entry.engine.cells import Cells
from measurements.entry.engine.page import Evaluation
from measurements.entry.engine.sheet import Sheet
from measurements.entry.imported import provenance
from measurements.entry.registry import lab_options, standard
from measurements.methods.base import CaseError
from measurements.methods.registry import METHODS
from measurements.models import ImportedReading, Session


class SessionSheet(Sheet):
    """The sheet that a method's `build` fills. `options` holds the values of its `lab_options`."""

    def __init__(self, session: Session, directory: Directory) -> None:
        super().__init__(session.values)
        self.session, self.directory = session, directory
        self.finding_cells = standard(session.job.method).finding_cells
        self.measured_on: date | None = None
        self.ended_on: date | None = None
        settings = Cells(directory.method_settings.get(session.job.method, {}))
        self.options: dict[str, Any] = {field.key: settings.read(field) for field in lab_options(session.job.method)}
        self.printed["citation"] = self.options["citation"]
        # Labelled texts that come from outside the cells; a change in one is shown to the supervisor.
        self.printed["taken"] = {
            key: {"label": str(field.label), "text": text}
            for key, field, text in settings.filled()
            if key != "citation"
        }
        for key in [*settings.missing, *settings.errors]:
            message = _("Set “%(field)s” under Laboratory → Methods.") % {"field": settings.label(key)}
            self.problems.append(message)

    def rebuilt(self, values: Mapping[str, str]) -> Sheet:
        session = copy(self.session)
        session.values = dict(values)
        sheet = SessionSheet(session, self.directory)
        standard(session.job.method).build(sheet)
        return sheet


def for_evaluation(sessions: QuerySet[Session]) -> QuerySet[Session]:
    """Spares each session the query for its plan and, where it has no imports, the query for them."""
    return sessions.select_related("plan").annotate(
        has_imports=Exists(ImportedReading.objects.filter(session=OuterRef("pk")))
    )


def evaluate(session: Session, directory: Directory | None = None) -> Evaluation:
    sheet = SessionSheet(session, directory or Directory())
    method = session.job.method
    case = {"method": method, **standard(method).build(sheet)}
    provenance.add_to(sheet, session, case)
    evaluation = Evaluation(sheet, case)
    try:
        evaluation.result = METHODS[method].calculate(case)
    except CaseError as error:
        sheet.problems.append(_("The session cannot be calculated: %(cause)s") % {"cause": error})
    titles.check(sheet)
    assumptions.ask(sheet)
    reasons.ask(evaluation, sheet.directory)
    return evaluation
