"""Each method's `Standard`, by the method's name."""

from functools import cache
from importlib import import_module
from typing import Any

from django.utils.translation import gettext_lazy as _

from measurements.entry.contract import Standard
from measurements.entry.engine.fields import RECORDED, Field, Text
from measurements.methods.registry import METHODS


@cache
def standard(method: str) -> Standard:
    return import_module(f"{METHODS[method].home}.standard").STANDARD


def method_choices() -> list[tuple[str, Text]]:
    return [(name, standard(name).title) for name in METHODS]


def lab_options(method: str) -> tuple[Field, ...]:
    """What a lab sets once for a method."""
    found = standard(method)
    citation = Field(
        "citation", _("Citation of the method in protocols"), "long", required=True, default=found.citation, to=RECORDED
    )
    return (citation, *found.lab_options)


def entry(method: str, module: str = "") -> Any:
    """For programs written against release 1.0.0: a module of a standard, by its name there. Prefer `standard`."""
    return import_module(f"measurements.entry.{METHODS[method].package}.{module}".removesuffix("."))
