"""The entry sheet of GOST 23337-78."""

from django.utils.translation import gettext_lazy as _

from measurements.entry.common.points import site_points as start
from measurements.standards.gost_23337_78.sheet.layout import build

TITLE = _("GOST 23337-78 (superseded): noise on residential territory and in buildings")
CITATION = (
    "ГОСТ 23337-78 «Шум. Методы измерения шума на селитебной территории и в помещениях жилых и общественных зданий» "
    "с Изменением № 1"
)
LAB_OPTIONS = ()
