from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand

from labs.services.setup import LIFETIME, further_setup_link


class Command(BaseCommand):
    help = f"Print a one-time link, valid for {LIFETIME.days} days, that creates a further laboratory and its head."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(settings.PUBLIC_URL + further_setup_link())
