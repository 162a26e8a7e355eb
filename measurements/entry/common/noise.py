"""The kinds of noise, as the standards that tell them apart all name them."""

from django.utils.translation import gettext_lazy as _

from measurements.entry.engine.fields import Field

KINDS = {
    "steady": _("steady"),
    "fluctuating": _("fluctuating"),
    "intermittent": _("intermittent"),
    "impulsive": _("impulsive"),
}
KIND = Field("kind", _("Kind of noise"), "choice", True, choices=KINDS, to="noise.kind", leads=True)
SOURCE_SIDES = {"outside": _("outside the building"), "inside": _("inside the building")}
