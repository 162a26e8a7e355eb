"""What the serializers share. An input serializer checks only JSON types; the rules are the form's or the service's."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from rest_framework import serializers as s

from labs.models import StoredFile
from measurements.directory.fields import NumberField

MAX_ID = 2**63 - 1


class Input(s.Serializer):
    """An unknown key is refused, so that a slip in a name cannot drop a value."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [key for key in data if key not in self.fields]):
            raise s.ValidationError({key[:100]: [_("There is no such field.")] for key in unknown[:20]})
        return super().to_internal_value(data)


def shape(name: str, base: Any = s.Serializer, /, **fields: Any) -> Any:
    return type(f"{name}Serializer", (base,), fields)


def model_shape(name: str, model: Any, names: str, /, **fields: Any) -> Any:
    """How a row is shown: the model's fields in `names`, and further ones."""
    listed = [*names.split(), *fields]
    meta = type("Meta", (), {"model": model, "fields": listed, "read_only_fields": names.split()})
    return shape(name, s.ModelSerializer, Meta=meta, **fields)


def form_shape(name: str, form_fields: Mapping[str, Any], /, *, optional: tuple[str, ...] = (), **more: Any) -> Any:
    """The input that fills a form. The names in `optional` have defaults."""
    skipped = ("version", "tables_version", "new_plan", "remove_plan")
    fields = {key: _field(field, key in optional) for key, field in form_fields.items() if key not in skipped}
    return shape(name, Input, **(fields | more))


def query_shape(name: str, filter_class: Any) -> Any:
    fields = {key: _field(item.field, True, null=False) for key, item in filter_class.base_filters.items()}
    return shape(name, **fields)


def _field(field: Any, optional: bool, null: bool = True) -> s.Field:
    options: dict[str, Any] = {"required": field.required and not optional}
    if isinstance(field, forms.BooleanField):
        return s.BooleanField(**options)
    nullable = {**options, "allow_null": null and not field.required}
    if isinstance(field, forms.ModelChoiceField | forms.IntegerField):
        return s.IntegerField(min_value=0, max_value=MAX_ID, **nullable)
    if isinstance(field, NumberField):
        return s.FloatField(help_text=f"{field.low} … {field.high}", **nullable)
    if isinstance(field, forms.DateField):
        return s.DateField(**nullable)
    if isinstance(field, forms.ChoiceField):
        keys = [key for key, _label in field.choices if key != ""]  # type: ignore[union-attr,misc]
        if len(keys) < 40 and not any(isinstance(label, list | tuple) for _key, label in field.choices):  # type: ignore
            return s.ChoiceField(keys, **nullable)
    length = getattr(field, "max_length", None)
    return s.CharField(allow_blank=not field.required, trim_whitespace=False, max_length=length, **options)


def texts(**options: Any) -> s.ListField:
    return s.ListField(child=s.CharField(), **options)


def text_map(**options: Any) -> s.DictField:
    return s.DictField(child=s.CharField(allow_blank=True), **options)


ErrorSerializer = shape(
    "Error",
    error=s.CharField(),
    detail=s.CharField(),
    fields_=s.DictField(child=texts(), required=False),
    reasons=texts(required=False),
    over=text_map(required=False),
)
# A serializer has `fields` of its own, so the key cannot be declared under its name.
ErrorSerializer._declared_fields["fields"] = ErrorSerializer._declared_fields.pop("fields_")
FileSerializer = model_shape("File", StoredFile, "name content_type size sha256 width height")
Upload = shape("Upload", Input, file=s.FileField())
PlanUpload = shape(
    "PlanUpload", Upload, page=s.IntegerField(required=False, min_value=1, help_text="Of a PDF with several.")
)
Search = shape("Search", q=s.CharField(required=False, allow_blank=True, max_length=200))
Listing = shape("Listing", Search, archived=s.BooleanField(default=False))
