from collections.abc import Mapping

from labs.errors import Refused
from labs.models import writing
from measurements.entry.engine.cells import Cells
from measurements.entry.registry import lab_options
from measurements.models import MethodSettings


def stored_options(method: str) -> dict[str, str]:
    return MethodSettings.objects.filter(method=method).values_list("values", flat=True).first() or {}


def option_errors(method: str, texts: Mapping[str, str]) -> dict[str, str]:
    cells = Cells(texts)
    for option in lab_options(method):
        cells.read(option)
    return cells.errors


def set_options(method: str, texts: Mapping[str, str]) -> None:
    """Only what differs from its default is stored."""
    if errors := option_errors(method, texts):
        raise Refused(*(f"{key}: {message}" for key, message in errors.items()))
    values = {
        option.key: text for option in lab_options(method) if (text := texts.get(option.key)) and text != option.default
    }
    with writing():
        row = MethodSettings.objects.filter(method=method).first() or MethodSettings(method=method)
        row.values = values
        row.save()
