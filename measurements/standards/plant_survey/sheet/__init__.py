"""The entry sheet of a plant survey. A session is one period of the day."""

from django.utils.translation import gettext_lazy as _

from measurements.standards.plant_survey.sheet.layout import build, start

TITLE = _("Plant survey: external noise of an industrial plant")
# The available text has no title page, so each lab types its own.
CITATION = ""
LAB_OPTIONS = ()
