"""Job templates: those that the standards ship, and a lab's own."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import writing
from measurements.entry.common.directory import Directory
from measurements.entry.common.presets import Preset
from measurements.entry.engine.fields import Text
from measurements.entry.registry import standard
from measurements.methods.registry import METHODS
from measurements.models import JobTemplate
from measurements.services import presets, sessions
from protocols.models import Protocol
from protocols.services.drafts import current

MAX_TEMPLATES = 50


@dataclass(frozen=True)
class Template:
    """`source` is the shipped template or the lab's row."""

    key: str
    title: Text
    method: str
    source: Preset | JobTemplate

    @property
    def preset(self) -> Preset | None:
        return self.source if isinstance(self.source, Preset) else None

    def details(self) -> dict[str, str]:
        silent = isinstance(self.source, JobTemplate) and not self.source.conformity
        return {"purpose": self.source.purpose} | ({"conformity": "0"} if silent else {})

    def sessions(self, directory: Directory) -> list[dict[str, str]]:
        """The cells of each session, listed for confirmation."""
        shared = presets.likely_instruments(sessions.last_instruments(), directory.instruments)
        shared |= sessions.present_staff()
        if self.preset and (row := presets.limit_row(self.preset.limit)):
            shared["limit"] = str(row.pk)
        offered = (presets.still_offered(self.method, {**own, **shared}, directory) for own in self.source.sessions)
        return [presets.as_assumed(self.method, cells, directory) for cells in offered]


def offered() -> list[Template]:
    shipped = [Template(item.key, item.title, name, item) for name in METHODS for item in standard(name).presets]
    return [*shipped, *(Template(str(row.pk), row.name, row.method, row) for row in JobTemplate.objects.all())]


def save_template(protocol: Protocol, name: str) -> JobTemplate:
    """From a job in any state. It keeps nothing of the client or the order, and nothing that was measured."""
    with writing():
        protocol = current(protocol)
        names = list(JobTemplate.objects.values_list("name", flat=True))
        if name.casefold() in map(str.casefold, names):
            raise Refused(_("A template has this name already. Give another, or delete that one."))
        if len(names) >= MAX_TEMPLATES:
            raise Refused(_("A laboratory keeps at most %(count)s templates.") % {"count": MAX_TEMPLATES})
        return JobTemplate.objects.create(
            name=name,
            method=protocol.job.method,
            purpose=protocol.values.get("purpose", ""),
            conformity=protocol.values.get("conformity") != "0",
            sessions=[presets.for_template(session) for session in protocol.job.sessions.all()],
        )
