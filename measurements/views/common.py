"""What the pages and the API look up by the number in an address."""

from django.shortcuts import get_object_or_404

from measurements.models import Recording, Session


def find_session(pk: int) -> Session:
    return get_object_or_404(Session.objects.select_related("job__site"), pk=pk)


def find_recording(pk: int) -> Recording:
    return get_object_or_404(Recording.objects.select_related("file", "log"), pk=pk)
