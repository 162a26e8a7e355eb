from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import translation

from labs.errors import Refused
from labs.models import Member, writing
from labs.scope import in_lab
from labs.services import members, second_factor


class Command(BaseCommand):
    help = "Print a one-time link that sets a member's password: for a head who is locked out."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--lab", type=int, help="the lab's id, where the email has accounts in several")
        parser.add_argument("--reset-second-factor", action="store_true", help="also remove the second factor")

    def handle(self, *args: Any, **options: Any) -> None:
        found = [each for each in Member.objects.with_email(options["email"]) if options["lab"] in (None, each.lab_id)]
        if not found:
            raise CommandError(f"No account has the email {options['email']}.")
        if len(found) > 1:
            labs = ", ".join(f"--lab {each.lab_id} ({each.lab.name})" for each in found)
            raise CommandError(f"This email has accounts in several labs. Name one: {labs}.")
        member = found[0]
        try:
            with translation.override("en"), in_lab(member.lab_id), writing():
                link = members.renew_link(member)
                if options["reset_second_factor"]:
                    second_factor.remove(member)
        except Refused as refusal:
            raise CommandError(refusal) from None
        self.stdout.write(link)
