from django.apps import AppConfig
from django.utils import translation

from measurements import i18n


class MeasurementsConfig(AppConfig):
    name = "measurements"

    def ready(self) -> None:
        from labs.services.founding import lab_created
        from measurements.directory.starter_limits import add_starter_limits

        i18n.install(translation.gettext, translation.get_language)
        lab_created.connect(add_starter_limits)
