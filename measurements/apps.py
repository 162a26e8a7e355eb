from django.apps import AppConfig
from django.utils import translation

from measurements import i18n


class MeasurementsConfig(AppConfig):
    name = "measurements"

    def ready(self) -> None:
        i18n.install(translation.gettext, translation.get_language)
