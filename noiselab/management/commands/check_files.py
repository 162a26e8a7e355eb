from typing import Any

from django.core.management.base import BaseCommand, CommandError

from labs.models import StoredFile
from labs.scope import all_labs
from noiselab.stores.local import stored_hash


class Command(BaseCommand):
    help = "Check every stored file against its hash."

    def handle(self, *args: Any, **options: Any) -> None:
        with all_labs():
            files = list(StoredFile.objects.order_by("pk").values_list("path", "name", "sha256"))
        bad = 0
        for path, name, sha256 in files:
            if fault := _fault(path, sha256):
                self.stdout.write(f"{path} ({name}): {fault}")
                bad += 1
        if bad:
            raise CommandError(f"Missing or damaged files: {bad} of {len(files)}. Take them from a backup.")
        self.stdout.write(f"Files checked: {len(files)}. All match their hashes.")


def _fault(path: str, sha256: str) -> str | None:
    try:
        return None if stored_hash(path) == sha256 else "does not match its hash"
    except FileNotFoundError:
        return "missing"
    except OSError as error:
        return f"cannot be read: {error}"
