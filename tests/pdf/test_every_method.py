"""What every protocol must hold, whichever blocks its method overrides."""

import re

import pytest

from measurements.methods.registry import METHODS
from measurements.models import Instrument
from protocols.pdf import preview_page
from protocols.snapshot import freeze
from tests.builders import draft
from tests.pdf.cases import page_text


@pytest.mark.parametrize("method", METHODS)
def test_the_shared_facts_are_printed(method, engineer, customer):
    text = " ".join(re.sub(r"<[^>]+>", " ", preview_page(freeze(draft(engineer, customer, method)))).split())
    facts = (
        "RA.RU.000000",
        "ООО «Заказчик»",
        "Договор № 17-Д",
        "Образцов О. О.",
        "ДЕМО/0001",
        "Engineer",
        "Конец протокола",
    )
    assert [fact for fact in (*facts, "94,1", "100,4") if fact not in text] == []  # Calibration after; pressure.


@pytest.mark.parametrize(("method", "index"), [("gost-23337-2014", 1), ("gost-23337-78", 2), ("gost-31297-2005", 0)])
def test_band_levels_from_a_meter_with_no_filters_depart_from_the_method(method, index, engineer, customer):
    protocol = draft(engineer, customer, method, index)
    meter = Instrument.objects.get(kind="meter")
    meter.filters, meter.filter_class = "none", None
    meter.save()
    text = page_text(protocol)
    assert "шумомер не имеет полосовых фильтров" in text and "Отклонений от метода нет" not in text
