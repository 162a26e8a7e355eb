"""Protocol numbers: from the lab's pattern and a yearly counter, once, without gaps or repeats."""

from datetime import date

from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import Lab, record, writing
from labs.values.numbers import format_number
from protocols.models import NumberCounter, Protocol

MAX_FIRST_SERIAL = 999_999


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


def next_serial(year: int) -> int:
    return (NumberCounter.objects.filter(year=year).values_list("last", flat=True).first() or 0) + 1


def has_numbered(year: int) -> bool:
    return Protocol.objects.filter(year=year).exists()


def set_next_serial(lab: Lab, serial: int) -> None:
    """For a lab that arrives mid-year. Once the app has given a number in the year, a change would leave a gap."""
    if not 1 <= serial <= MAX_FIRST_SERIAL:
        raise Refused(_("Enter a number from %(low)s to %(high)s.") % {"low": 1, "high": MAX_FIRST_SERIAL})
    with writing():
        year = lab.today().year
        if has_numbered(year):
            raise Refused(_("A number has been given this year already, so the count cannot be changed."))
        if (old := next_serial(year)) != serial:
            NumberCounter.objects.update_or_create(year=year, defaults={"last": serial - 1})
            record("numbering", lab, {"year": [None, year], "next_serial": [old, serial]})
