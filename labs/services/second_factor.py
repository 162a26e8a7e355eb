"""The TOTP second factor (RFC 6238) and its recovery codes."""

import hmac
import secrets

import pyotp
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labs.errors import Refused
from labs.models import Member, SecondFactor, writing
from labs.scope import current_actor
from labs.security.keys import decrypt, encrypt, keyed_hash
from labs.security.throttle import Attempts
from labs.services.notifications import notify

RECOVERY_CODES = 10
RECOVERY_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"  # Without look-alikes.


def factor_of(member: Member) -> SecondFactor | None:
    """Costs no query for a request's member, who is loaded with it."""
    return getattr(member, "second_factor", None)


def is_required(member: Member) -> bool:
    return member.is_supervisor and member.lab.requires_second_factor


def must_enrol(member: Member) -> bool:
    return is_required(member) and factor_of(member) is None


def enrol(member: Member, secret: str, code: str) -> list[str]:
    """Turn the factor on once `code` shows that the member's app has the secret. Returns the recovery codes."""
    step = _step_of(secret, code)
    if step is None:
        raise Refused(_("The code is wrong. Check that the phone's clock is right."))
    with writing():
        if SecondFactor.objects.filter(member=member).exists():
            raise Refused(_("The second factor is already on."))
        factor = SecondFactor(member=member, encrypted_secret=encrypt(secret.encode()), last_step=step)
        return _save_with_new_codes(factor)


def verify(member: Member, code: str) -> None:
    """Accept a code from the app or a recovery code, each only once. Call it outside any transaction."""
    attempts = Attempts("second-factor", member.pk)
    with writing():
        attempts.check()
        factor = SecondFactor.objects.filter(member=member).first()
        if factor and _spend(factor, code):
            factor.save()
            attempts.forget()
            return
        attempts.count()
    raise Refused(_("The code is wrong or has already been used."))


def renew_recovery_codes(member: Member) -> list[str]:
    with writing():
        return _save_with_new_codes(_stored(member))


def remove(member: Member) -> None:
    with writing():
        _stored(member).delete()
        Attempts("second-factor", member.pk).forget()
        if current_actor() != member:
            notify([member], gettext_noop("Your second factor was reset. Set it up again."), reverse("second-factor"))


def _stored(member: Member) -> SecondFactor:
    if factor := SecondFactor.objects.filter(member=member).first():
        return factor
    raise Refused(_("The second factor is off."))


def _spend(factor: SecondFactor, code: str) -> bool:
    if _recovery_hash(code) in factor.recovery_hashes:
        factor.recovery_hashes.remove(_recovery_hash(code))
        return True
    step = _step_of(decrypt(factor.encrypted_secret).decode(), code)
    if step is None or step <= factor.last_step:
        return False
    factor.last_step = step
    return True


def _step_of(secret: str, code: str) -> int | None:
    """The time step that gives this code, allowing the clocks to differ by one step."""
    totp = pyotp.TOTP(secret)
    now = totp.timecode(timezone.now())
    steps = (now + 1, now, now - 1)
    return next((step for step in steps if hmac.compare_digest(totp.generate_otp(step).encode(), _plain(code))), None)


def _save_with_new_codes(factor: SecondFactor) -> list[str]:
    def group() -> str:
        return "".join(secrets.choice(RECOVERY_ALPHABET) for _position in range(5))

    codes = [f"{group()}-{group()}" for _number in range(RECOVERY_CODES)]
    factor.recovery_hashes = [_recovery_hash(code) for code in codes]
    factor.save()
    return codes


def _recovery_hash(code: str) -> str:
    return keyed_hash("recovery-code", _plain(code))


def _plain(code: str) -> bytes:
    return "".join(code.lower().replace("-", " ").split()).encode()
