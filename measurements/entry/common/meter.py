"""How the meter was set and read, as several standards ask it."""

from django.utils.translation import gettext_lazy as _

from measurements.entry.engine.fields import Field, Via

WEIGHTINGS = {"slow": _("“slow”"), "fast": _("“fast”"), "impulse": _("“impulse”")}
# What a meter's file calls the maximum under each of them.
MAXIMUM_OF = {"slow": "LASmax", "fast": "LAFmax", "impulse": "LAImax"}
MAXIMA = {"largest": _("the largest level"), "LA1": _("the level LA1")}


def own_minutes(path: str) -> Field:
    """The column for a reading whose length is not the session's usual one."""
    label = _("Minutes, if other")
    return Field("minutes", label, "number", low=0.001, high=44640, fresh=True, quantity="duration_min", to=Via(path))
