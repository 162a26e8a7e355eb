"""Each method's entry package, which has the name of its calculation package. docs/architecture.md has the contract."""

from importlib import import_module
from types import ModuleType

from django.utils.translation import gettext_lazy as _

from measurements.entry.engine.fields import Field
from measurements.methods.registry import METHODS


def entry(method: str, module: str = "") -> ModuleType:
    return import_module(f"measurements.entry.{METHODS[method].package}{'.' * bool(module)}{module}")


def method_choices() -> list[tuple[str, str]]:
    from importlib.util import find_spec

    return [(name, entry(name).TITLE) for name, m in METHODS.items() if find_spec(f"measurements.entry.{m.package}")]


def lab_options(method: str) -> tuple[Field, ...]:
    """What a lab sets once for a method."""
    citation = Field(
        "citation", _("Citation of the method in protocols"), "long", required=True, default=entry(method).CITATION
    )
    return (citation, *entry(method).LAB_OPTIONS)
