"""The entry sheet of GOST 23337-2014."""

from django.utils.translation import gettext_lazy as _

from measurements.entry.common.points import site_points as start
from measurements.standards.gost_23337_2014.sheet.fields import LAB_OPTIONS
from measurements.standards.gost_23337_2014.sheet.layout import build
from measurements.standards.gost_23337_2014.sheet.presets import OBSERVED, PRESETS

TITLE = _("GOST 23337-2014: noise on residential territory and in buildings")
CITATION = (
    "ГОСТ 23337-2014 «Шум. Методы измерения шума на селитебной территории и в помещениях жилых и общественных зданий»"
)
