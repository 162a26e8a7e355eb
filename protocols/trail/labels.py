"""Words for the trail's actions, and for what it records that is not a labelled field of a model."""

from django.apps import apps
from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from labs.models.base import Audited

ACTIONS = {
    "created": _("Creation"),
    "changed": _("Modification"),
    "typed": _("Data entry"),
    "deleted": _("Deletion"),
    "commented": _("Supervisor's comment"),
    "started": _("Method and site chosen"),
    "frozen": _("Submitted content"),
    "endorsed": _("Approved content"),
    "limits_checked": _("Limits confirmed at approval"),
    "amended": _("Amendment started"),
    "downloaded": _("File download"),
    "exported": _("Export of the register"),
    "numbering": _("Numbering set"),
    "password_link": _("Password link made"),
    "validated": _("Validation report made"),
}
FIELDS = {
    "amendment": _("Amendment"),
    "checks": _("Figures compared"),
    "comment": _("Supervisor's comment"),
    "failed": _("Figures that disagree"),
    "file": _("File"),
    "filters": _("Filters"),
    "format": _("File format"),
    "generated": _("Made by Noiselab"),
    "instrument": _("Instrument"),
    "is_demo": _("Demonstration laboratory"),
    "limit_set": _("Limit set"),
    "method": _("Method"),
    "next_serial": _("Serial number of the next protocol"),
    "password": _("Password"),
    "pdf": "PDF",
    "plan": _("Plan"),
    "plan_scale": _("Scale of the plan, metres per pixel"),
    "protocols": _("Protocols"),
    "replaces": _("In place of"),
    "sha256": "SHA-256",
    "site": _("Site"),
    "version": _("Version of Noiselab"),
    "x": _("x on the plan"),
    "y": _("y on the plan"),
    "year": _("Year"),
}


def audited_models() -> dict[str, type[Model]]:
    return {model._meta.label_lower: model for model in apps.get_models() if issubclass(model, Audited)}


def kinds() -> list[tuple[str, str]]:
    named = ((label, capfirst(str(model._meta.verbose_name))) for label, model in audited_models().items())
    return sorted(named, key=lambda pair: pair[1])


def in_plain_words(name: str) -> str:
    """For a name that a later or earlier version wrote and this one has no words for."""
    return capfirst(name.rpartition(".")[2].replace("_", " "))
