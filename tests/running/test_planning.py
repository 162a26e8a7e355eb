from datetime import date

import pytest

from labs.errors import Refused
from protocols.services.closing import cancel
from protocols.services.drafts import current
from protocols.services.planning import plan
from tests.issued.steps import told
from tests.register.rows import row

DAY = date(2031, 3, 31)


def test_an_assignee_is_told_and_is_no_writer_yet(engineer, supervisor, head, customer):
    job = plan(head, row(head, customer), engineer, DAY, 3)
    assert (current(job).assignee, current(job).due_on, current(job).repeat_months) == (engineer, DAY, 3)
    assert current(job).job.writers == [head.pk]
    plan(head, job, engineer, date(2031, 4, 1))
    plan(head, job, supervisor)
    assert told(engineer) == [
        "Head has assigned you a job, due on 31.03.2031: ООО «Заказчик», Дом.",
        "Head has set the due date of a job to 01.04.2031: ООО «Заказчик», Дом.",
        "Head has taken a job off your list: ООО «Заказчик», Дом.",
    ]
    assert told(supervisor) == ["Head has assigned you a job: ООО «Заказчик», Дом."]
    assert told(head) == []


def test_what_cannot_be_planned(engineer, customer, client_member, outsider):
    job = row(engineer, customer)
    for arguments, reason in (
        ((client_member,), "member of staff"),
        ((outsider,), "member of staff"),
        ((None, None, 3), "needs a due date"),
        ((None, DAY, 2), "1, 3, 6 or 12"),
    ):
        with pytest.raises(Refused, match=reason):
            plan(engineer, job, *arguments)
    cancel(engineer, job, "Заказ отозван")
    with pytest.raises(Refused, match="cancelled"):
        plan(engineer, job, engineer)
