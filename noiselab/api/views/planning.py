"""A job's assignee, due date and recurrence, and a site's levels over time."""

from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers as s

from labs.models import STAFF, writing
from measurements.models import Site
from noiselab.api.forms import cleaned
from noiselab.api.resources import Resource
from noiselab.api.serializers.common import form_shape, shape
from noiselab.api.serializers.protocols import ProtocolSerializer
from noiselab.api.views.protocols import part
from protocols.forms import PlanForm, planned
from protocols.register.history import trends_of
from protocols.services import planning
from protocols.views.common import get_protocol

plan = part("plan")
levels = Resource("sites/<int:pk>/levels/", "site-levels")

Plan = form_shape("JobPlan", PlanForm.base_fields)
Level = shape(
    "PrintedLevel",
    place=s.CharField(allow_blank=True),
    level_db=s.FloatField(),
    limit_db=s.FloatField(allow_null=True),
    verdict=s.CharField(allow_null=True),
    is_upper_bound=s.BooleanField(),
)
Measurement = shape(
    "TrendMeasurement",
    protocol=s.IntegerField(),
    number=s.CharField(),
    session=s.CharField(),
    day=s.DateField(),
    levels=Level(many=True),
)
_KEYS = {name: s.CharField(allow_blank=True) for name in ("method", "place", "period", "quantity")}
Trends = shape("Trends", trends=shape("Trend", **_KEYS, measurements=Measurement(many=True))(many=True))


@plan.on("PATCH", STAFF, body=Plan, answer=ProtocolSerializer)
def plan_job(request: Any, pk: int, data: dict) -> Any:
    """Null clears a value. With no assignee, the job is its author's."""
    with writing():
        row = get_protocol(pk)
        return planning.plan(request.user, row, **cleaned(PlanForm, planned(row) | data, protocol=row))


@levels.on("GET", STAFF, answer=Trends)
def get_site_levels(request: Any, pk: int) -> Any:
    """As the site's protocols in force print them."""
    return {"trends": trends_of(get_object_or_404(Site, pk=pk))}
