from typing import Any

from django.db import models


class CodedCharField(models.CharField):
    """A CharField whose validators and computed default stay out of migrations, which import no live code."""

    def deconstruct(self) -> Any:
        name, _path, args, options = super().deconstruct()
        options = {key: value for key, value in options.items() if key != "validators" and not callable(value)}
        return name, "django.db.models.CharField", args, options
