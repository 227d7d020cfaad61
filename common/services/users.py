import hashlib
import secrets
from decimal import Decimal

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction

from common.errors import Refused
from common.models import ApiToken, User
from common.roles import ADMINS, require_role
from common.services.audit import audit


@transaction.atomic
def user_create(
    *, user: User | None, name: str, role: str, limit: Decimal | None = None, password: str | None = None
) -> User:
    """Without a password the person cannot sign in, but can still be given an API token."""
    require_role(user, ADMINS, "add users")
    created = User(username=name, role=role, approval_limit=limit)
    created.set_password(password)
    try:
        created.full_clean()
        if password is not None:
            validate_password(password, created)
    except ValidationError as error:
        raise Refused(" ".join(error.messages)) from error
    created.save()
    audit(user, "user.create", created, f"Added {name} as {role}")
    return created


def token_digest(token: str) -> str:
    # Tokens are long and random, so a fast hash is enough.
    return hashlib.sha256(token.encode()).hexdigest()


@transaction.atomic
def token_create(*, user: User | None, owner: User) -> str:
    """Return a new API token. It cannot be shown again."""
    if user != owner:
        require_role(user, ADMINS, "make tokens for other people")
    token = secrets.token_hex(24)
    stored = ApiToken.objects.create(user=owner, digest=token_digest(token), prefix=token[:6])
    audit(user, "token.create", owner, f"Made API token {stored} for {owner.username}")
    return token
