"""What the home page shows: the work that waits for a member, and a new lab's first steps."""

from dataclasses import dataclass, replace
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from labs.models import SUPERVISORS, Member
from measurements.models import Instrument, LimitSet
from protocols.models import UNDER_WAY, Protocol, State, assigned_to
from protocols.register.filters import by_due
from protocols.register.lines import Line, columns_of, lines_of

SHOWN = 5


@dataclass(frozen=True)
class Pile:
    """The first few of a list. `route` opens one, `own_route` one of the member's own, and `url` the whole list."""

    key: str
    title: str
    lines: list[Line]
    has_more: bool
    route: str
    url: str
    own_route: str = ""


@dataclass(frozen=True)
class Step:
    text: str
    url: str
    done: bool


def piles_for(member: Member) -> list[Pile]:
    """Those that are not empty, the most pressing first."""
    today, register = member.lab.today(), reverse("register")
    everyone, mine = Protocol.objects.all(), Protocol.objects.filter(assigned_to(member))
    own = f"&assignee={member.pk}"
    watched, whose = (everyone, "") if member.is_supervisor else (mine, own)

    def pile(key: str, title: str, found: QuerySet[Protocol], url: str, route: str = "protocol") -> Pile:
        lines = lines_of(columns_of(found)[: SHOWN + 1], None, today)
        return Pile(key, title, lines[:SHOWN], len(lines) > SHOWN, route, url)

    def in_state(state: State, title: str, found: QuerySet[Protocol], more: str) -> Pile:
        return pile(state.value, title, found.filter(state=state), f"{register}?state={state}{more}")

    def by_date(key: str, title: str, found: QuerySet[Protocol]) -> Pile:
        found = by_due(found, key, today).order_by("due_on", "pk")
        own_route = "" if key == "recurring" else "protocol-begin"
        return replace(pile(key, title, found, f"{register}?due={key}{whose}"), own_route=own_route)

    piles = [
        by_date("late", _("Late jobs"), watched),
        by_date("coming", _("Jobs due"), watched),
        in_state(State.FAILED, _("Could not be issued"), watched, whose),
        in_state(State.RETURNED, _("Returned to me"), mine, own),
    ]
    if member.is_supervisor:
        queue = everyone.filter(state=State.IN_REVIEW).order_by("pk")
        unsigned = everyone.filter(state=State.ISSUED, released=False)
        piles += [
            pile("review", _("Waiting for review"), queue, reverse("review-queue"), "review"),
            pile("unsigned", _("Waiting for a signature"), unsigned, f"{register}?state=unsigned"),
        ]
    piles += [
        in_state(State.DRAFT, _("My drafts"), mine.filter(due_on=None), own),
        by_date("recurring", _("Recurring jobs"), watched.exclude(state__in=UNDER_WAY)),
    ]
    if not member.is_supervisor:
        piles.append(in_state(State.IN_REVIEW, _("My protocols in review"), mine, own))
    return [each for each in piles if each.lines]


def unconfirmed_limits() -> QuerySet[Any]:
    return LimitSet.objects.filter(archived=False, confirmed_at=None).only("name")


def first_steps(member: Member) -> list[Step]:
    """Those that the member may take, until the lab has issued a protocol."""
    if Protocol.objects.filter(issued_on__isnull=False).exists():
        return []
    lab, steps = member.lab, []
    if member.is_admin:
        filled = all((lab.legal_name, lab.address, lab.accreditation_number))
        staff = Member.objects.filter(is_active=True, client=None)
        has_pair = staff.count() > 1 and staff.filter(role__in=SUPERVISORS).exists()
        steps += [
            Step(_("Fill in the laboratory's details"), reverse("lab"), filled),
            Step(_("Invite a colleague: nobody approves their own protocol"), reverse("members"), has_pair),
        ]
    verified = Instrument.objects.filter(verifications__isnull=False).exists()
    route = "instruments" if Instrument.objects.exists() else "instrument-kit"
    steps.append(Step(_("Add your instruments and their verification certificates"), reverse(route), verified))
    if member.is_supervisor:
        confirmed = LimitSet.objects.filter(confirmed_at__isnull=False).exists()
        steps.append(Step(_("Check and confirm the limits"), reverse("limit-sets"), confirmed))
    return [*steps, Step(_("Start your first protocol"), reverse("protocol-new"), Protocol.objects.exists())]
