"""What every protocol must hold, whichever blocks its method overrides."""

import re

import pytest

from measurements.methods.registry import METHODS
from protocols.pdf import preview_page
from protocols.snapshot import freeze
from tests.builders import draft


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
