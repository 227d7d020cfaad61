"""API tokens."""

import hashlib
import secrets
from contextlib import suppress
from datetime import timedelta

from django.db import OperationalError, transaction
from django.utils import timezone

from common.methods.errors import Refused
from common.models import ApiToken, User
from common.models.locks import without_waiting
from common.models.roles import ADMINS, require_role
from common.services.audit import audit

#: A token's last use is kept to within this, so that reading is seldom a write.
USE_NOTED_EVERY = timedelta(minutes=5)
LONGEST_DAYS = 3650


def token_digest(token: str) -> str:
    # Tokens are long and random, so a fast hash is enough.
    return hashlib.sha256(token.encode()).hexdigest()


@transaction.atomic
def token_create(*, user: User | None, owner: User, days: int | None = None) -> str:
    """Return a new API token. It cannot be shown again. Without `days` it never expires."""
    if user != owner:
        require_role(user, ADMINS, "make tokens for other people")
    if days is not None and not 1 <= days <= LONGEST_DAYS:
        raise Refused(f"A token can last 1 to {LONGEST_DAYS:,} days, or for ever.")
    token, expires_at = secrets.token_hex(24), timezone.now() + timedelta(days) if days else None
    stored = ApiToken.objects.create(user=owner, digest=token_digest(token), prefix=token[:6], expires_at=expires_at)
    audit(user, "token.create", owner, f"Made API token {stored} for {owner.username}")
    return token


@transaction.atomic
def token_revoke(*, user: User | None, token: ApiToken) -> None:
    if user != token.user:
        require_role(user, ADMINS, "revoke other people's tokens")
    audit(user, "token.revoke", token.user, f"Revoked API token {token} of {token.user.username}")
    token.delete()


@transaction.atomic
def tokens_revoke_all(*, user: User | None, owner: User) -> None:
    for token in owner.tokens.all():
        token_revoke(user=user, token=token)


def token_note_use(token: ApiToken) -> None:
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > USE_NOTED_EVERY:
        # While a run is writing, the next request notes it instead.
        with suppress(OperationalError, Refused), without_waiting():
            ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
