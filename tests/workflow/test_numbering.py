from datetime import date

import pytest

from labs.errors import Refused
from labs.models import writing
from protocols.models import NumberCounter
from protocols.services.numbering import assign_number
from tests.builders import indoor_draft


@pytest.fixture
def number(lab, engineer, customer):
    def number(day):
        protocol = indoor_draft(engineer, customer)
        with writing():
            assign_number(protocol, day)
            protocol.save()
        return protocol.number

    return number


def set_pattern(lab, pattern):
    lab.number_pattern = pattern
    lab.save()


def test_the_counter_runs_on_and_restarts_each_year(lab, number):
    set_pattern(lab, "Ш-{n:3}/{yy}")
    days = [date(2026, 1, 1), date(2026, 12, 31), date(2027, 1, 1)]
    assert [number(day) for day in days] == ["Ш-001/26", "Ш-002/26", "Ш-001/27"]


def test_a_changed_pattern_cannot_repeat_a_number_or_leave_a_gap(lab, number):
    set_pattern(lab, "{n}1/{yy}")
    assert number(date(2026, 1, 1)) == "11/26"
    NumberCounter.objects.update(last=10)
    set_pattern(lab, "{n}/{yy}")
    with pytest.raises(Refused, match="11/26 has been given before"):
        number(date(2026, 1, 2))
    assert NumberCounter.objects.get().last == 10
