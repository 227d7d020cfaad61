"""An authenticator app beside a local account's password."""

import secrets
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from common.methods.codes import step_of
from common.methods.errors import Refused
from common.models import SecondFactor, User
from common.models.roles import ADMINS, require_role
from common.services.audit import audit
from common.services.tokens import token_digest

RECOVERY_CODES = 8
TRIES, PAUSE = 5, timedelta(minutes=15)
WRONG = "That code is wrong, or has been used. Type the one that the app shows now."


def _bare(code: str) -> str:
    return "".join(code.replace("-", " ").split()).lower()


@transaction.atomic
def second_factor_add(*, user: User, key: str, code: str) -> list[str]:
    """`code` shows that the app holds `key`. Returns the recovery codes, which cannot be shown again."""
    if user.identity:
        raise Refused("You sign in through the company's provider, so a second factor is set there.")
    if SecondFactor.objects.filter(user=user).exists():
        raise Refused("You have a second factor already. Remove it first.")
    if (step := step_of(_bare(code), key, timezone.now().timestamp())) is None:
        raise Refused(WRONG)
    spare = ["-".join(secrets.token_hex(2) for _ in range(4)) for _ in range(RECOVERY_CODES)]
    SecondFactor.objects.create(user=user, key=key, last_step=step, recovery=[token_digest(_bare(c)) for c in spare])
    audit(user, "user.second_factor", user, f"{user.username} added a second factor")
    return spare


@transaction.atomic
def second_factor_remove(*, user: User | None, owner: User) -> None:
    if user != owner:
        require_role(user, ADMINS, "remove other people's second factor")
    if SecondFactor.objects.filter(user=owner).delete()[0]:
        audit(user, "user.second_factor", owner, f"Removed the second factor of {owner.username}")


@transaction.atomic
def _spend(owner: User, code: str) -> str:
    """Why the code is refused, or nothing. It does not raise, since a failure must be stored."""
    factor, now = SecondFactor.objects.select_for_update().filter(user=owner).first(), timezone.now()
    if factor is None:
        return "Your second factor has been removed. Sign in again."
    if factor.locked_until and factor.locked_until > now:
        return "Too many wrong codes. Wait 15 minutes."
    step = step_of(code, factor.key, now.timestamp())
    if step is not None and step > factor.last_step:
        factor.last_step, factor.failures = step, 0
    elif (digest := token_digest(code)) in factor.recovery:
        factor.recovery.remove(digest)
        factor.failures = 0
        audit(owner, "user.second_factor", owner, f"{owner.username} signed in with a recovery code")
    else:
        factor.failures += 1
        factor.locked_until = now + PAUSE if factor.failures >= TRIES else None
    factor.save()
    return WRONG if factor.failures else ""


def second_factor_check(*, owner: User, code: str) -> None:
    """Takes the app's code or a recovery code, each only once."""
    if refusal := _spend(owner, _bare(code)):
        raise Refused(refusal)
