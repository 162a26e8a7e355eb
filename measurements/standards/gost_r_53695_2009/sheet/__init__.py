"""The entry sheet of GOST R 53695-2009. A session is one kind of work."""

from django.utils.translation import gettext_lazy as _

from measurements.standards.gost_r_53695_2009.sheet.layout import build, start

TITLE = _("GOST R 53695-2009: noise emission of a construction site")
CITATION = "ГОСТ Р 53695-2009 «Шум. Метод определения шумовых характеристик строительных площадок»"
LAB_OPTIONS = ()
