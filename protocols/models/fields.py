import json
from typing import Any

from django.db import models


class VerbatimJSONField(models.JSONField):
    """JSON kept as its text. PostgreSQL's jsonb reorders keys and rewrites numbers, and a protocol prints both."""

    def db_type(self, connection: Any) -> str:
        return "text"

    def get_db_prep_value(self, value: Any, connection: Any, prepared: bool = False) -> Any:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    def deconstruct(self) -> Any:
        """Migrations import no live code, and see the text column that it is."""
        name, _path, args, options = super().deconstruct()
        return name, "django.db.models.TextField", args, options

    def clone(self) -> Any:
        _name, _path, args, options = self.deconstruct()
        return models.TextField(*args, **options)
