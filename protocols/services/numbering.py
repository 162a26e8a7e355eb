"""Protocol numbers: from the lab's pattern and a yearly counter, once, without gaps or repeats."""

from datetime import date

from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.numbers import format_number
from protocols.models import NumberCounter, Protocol


def assign_number(protocol: Protocol, today: date) -> None:
    """Call inside the approval's `writing()`: the lock orders the numbers, and a roll-back returns this one."""
    counter, _created = NumberCounter.objects.get_or_create(year=today.year)
    counter.last += 1
    number = format_number(protocol.lab.number_pattern, today.year, counter.last)
    if Protocol.objects.filter(number=number).exists():
        message = _(
            "The number %(number)s has been given before, under another pattern. Change the laboratory's pattern."
        )
        raise Refused(message % {"number": number})
    counter.save()
    protocol.year, protocol.serial, protocol.number = today.year, counter.last, number
