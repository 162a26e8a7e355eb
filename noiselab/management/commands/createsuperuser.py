from typing import Any

from django.core.management.base import BaseCommand, CommandError


class Command(BaseCommand):
    help = "Noiselab has no superuser: every account belongs to a lab."

    def handle(self, *args: Any, **options: Any) -> None:
        raise CommandError(f"{self.help} `noiselab serve` prints the link that creates a lab and its head.")
