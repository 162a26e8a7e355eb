"""What a session's sheet can choose from, each loaded when first needed."""

from functools import cached_property

from labs.models import STAFF, Member
from measurements.models import Instrument, LimitSet, MethodSettings


class Directory:
    @cached_property
    def staff(self) -> list[Member]:
        return list(Member.objects.filter(role__in=STAFF))

    @cached_property
    def instruments(self) -> list[Instrument]:
        return list(Instrument.objects.prefetch_related("verifications"))

    @cached_property
    def limit_sets(self) -> list[LimitSet]:
        return list(LimitSet.objects.prefetch_related("rows", "adjustments"))

    @cached_property
    def method_settings(self) -> dict[str, dict[str, str]]:
        return dict(MethodSettings.objects.values_list("method", "values"))
