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
        parser.add_argument("--reset-second-factor", action="store_true", help="also remove the second factor")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            member = Member.objects.get_by_natural_key(options["email"])
            with translation.override("en"), in_lab(member.lab_id), writing():
                link = members.renew_link(member)
                if options["reset_second_factor"]:
                    second_factor.remove(member)
        except Member.DoesNotExist:
            raise CommandError(f"No account has the email {options['email']}.") from None
        except Refused as refusal:
            raise CommandError(refusal) from None
        self.stdout.write(link)
