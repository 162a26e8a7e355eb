"""What a session's sheet can choose from, each loaded when first needed."""

from functools import cached_property, lru_cache

from labs.models import STAFF, Member
from labs.scope import current_lab_id
from measurements.models import Instrument, LimitSet, MethodSettings, UsualReason


class Directory:
    """Every model read here must be `in_directory`."""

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

    @cached_property
    def usual_reasons(self) -> list[UsualReason]:
        return list(UsualReason.objects.all())


def shared_directory(stamp: str) -> Directory:
    """For live results, by the `directory_stamp` just read. Requests share its rows, so change none of them."""
    return _shared(current_lab_id(), stamp) if stamp else Directory()


@lru_cache(maxsize=64)
def _shared(_lab_id: int, _stamp: str) -> Directory:
    directory = Directory()
    # Now, and not later in some other request's transaction.
    for name, part in vars(Directory).items():
        if isinstance(part, cached_property):
            getattr(directory, name)
    return directory
