"""The entry sheet of GOST 31297-2005. A session is one operating mode."""

from django.utils.translation import gettext_lazy as _

from measurements.standards.gost_31297_2005.sheet.layout import build, start

TITLE = _("GOST 31297-2005 (ISO 8297): sound power of a plant")
CITATION = (
    "ГОСТ 31297-2005 (ИСО 8297:1994) «Шум. Технический метод определения уровней звуковой мощности промышленных "
    "предприятий с множественными источниками шума для оценки уровней звукового давления в окружающей среде»"
)
LAB_OPTIONS = ()
