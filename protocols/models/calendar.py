from django.db import models
from django.utils.translation import gettext_lazy as _

from labs.models import AuditedLabModel


class CalendarDay(AuditedLabModel):
    """A day on which the lab departs from Monday to Friday: a weekday off, or a weekend day that is worked."""

    day = models.DateField(_("Date"))
    is_working = models.BooleanField(_("Working day"))

    class Meta:
        verbose_name = _("Day in the working calendar")
        ordering = ["day"]
        constraints = [models.UniqueConstraint(fields=["lab", "day"], name="calendar_day_once")]

    def __str__(self) -> str:
        return f"{self.day:%d.%m.%Y}"
