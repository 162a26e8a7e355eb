"""The methods, the lab's settings for them, calculating a case, and the validation report."""

from dataclasses import asdict
from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import serializers as s
from rest_framework.response import Response

from labs.models import (
    STAFF,
    SUPERVISORS,
    writing,
)
from measurements.entry.registry import lab_options, standard
from measurements.methods.registry import METHODS, calculate
from measurements.services.method_settings import option_errors, set_options, stored_options
from noiselab.api.errors import invalid
from noiselab.api.resources import Resource
from noiselab.api.serializers.common import (
    Input,
    shape,
    text_map,
)
from noiselab.api.serializers.sheets import FieldSerializer, describe_field
from protocols.validation.report import validate
from protocols.views import validation as validation_page

methods = Resource("methods/", "methods")
method = Resource("methods/<slug:name>/", "method")
case_schema = Resource("methods/<slug:name>/case-schema/", "case-schema")
calculation = Resource("calculate/", "calculate")
validation = Resource("validation/", "validation")
validation_pdf = Resource("validation/pdf/", "validation-pdf")

MethodSerializer = shape(
    "Method",
    name=s.CharField(),
    title=s.CharField(),
    version=s.IntegerField(),
    settings=text_map(),
    options=FieldSerializer(many=True),
)
Validation = shape(
    "Validation",
    version=s.CharField(),
    checks=s.IntegerField(),
    failed=s.IntegerField(),
    sections=s.ListField(child=s.DictField()),
)
Result = shape(
    "Result", method=s.CharField(), verdict=s.CharField(allow_null=True), findings=s.ListField(child=s.DictField())
)


class CaseSerializer(s.Serializer):
    """The other keys depend on the method: see its `case-schema`."""

    method = s.ChoiceField(list(METHODS))

    def to_internal_value(self, data: Any) -> Any:
        return data  # The method checks it.


def _described(name: str) -> dict[str, Any]:
    if name not in METHODS:
        raise Http404
    stored, options = stored_options(name), lab_options(name)
    return {
        "name": name,
        "title": standard(name).title,
        "version": METHODS[name].version,
        "settings": {option.key: stored.get(option.key, option.default) for option in options},
        "options": [describe_field(option) for option in options],
    }


@methods.on("GET", STAFF, answer=MethodSerializer, paged=True)
def list_methods(request: Any) -> Any:
    return [_described(name) for name in METHODS]


@method.on("GET", STAFF, answer=MethodSerializer)
def get_method(request: Any, name: str) -> Any:
    return _described(name)


@method.on("PATCH", SUPERVISORS, body=shape("MethodChange", Input, settings=text_map()), answer=MethodSerializer)
def change_method_settings(request: Any, name: str, data: dict) -> Any:
    """An empty text restores the default."""
    given = data.get("settings", {})
    with writing():
        present = _described(name)["settings"]
        unknown = {key: _("There is no such field.") for key in given if key not in present}
        if errors := unknown or option_errors(name, present | given):
            raise invalid({"settings": errors})
        set_options(name, present | given)
    return _described(name)


@case_schema.on("GET", STAFF, answer=shape("CaseSchema", schema=s.DictField()))
def get_case_schema(request: Any, name: str) -> Any:
    """The JSON Schema of the method's case."""
    if name not in METHODS:
        raise Http404
    return {"schema": METHODS[name].case_model.model_json_schema()}


@calculation.on("POST", STAFF, body=CaseSerializer, answer=Result)
def calculate_case(request: Any, data: Any) -> Any:
    """Stores nothing. The result is that of `noiselab calculate`; its other keys depend on the method."""
    return Response(calculate(data))


@validation.on("GET", STAFF, answer=Validation)
def get_validation_report(request: Any) -> Any:
    report = validate()
    return {**asdict(report), "checks": report.checks, "failed": report.failed}


@validation_pdf.on("POST", STAFF, media="application/pdf")
def make_validation_pdf(request: Any) -> Any:
    """The run is noted in the audit trail."""
    return validation_page.page(request)
