from decimal import Decimal

from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.tokens import default_token_generator
from django.core import signing
from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from common.methods.errors import Forbidden, Refused
from common.models import Company, User
from common.models.locks import serialize
from common.models.roles import ADMINS, Role, require_role
from common.services.audit import audit

SETUP_SECONDS = 24 * 3600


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


@transaction.atomic
def user_make_local(*, user: User | None, owner: User) -> None:
    """They no longer sign in through the company's provider, and keep the rights that they have now."""
    require_role(user, ADMINS, "change how people sign in")
    if owner.identity:
        owner.identity = ""
        owner.save(update_fields=["identity"])
        audit(user, "user.identity", owner, f"{owner.username} is a local account")


def is_last_local_admin(person: User) -> bool:
    """One must stay, to get in while the provider is down."""
    return list(User.objects.filter(role=Role.ADMIN, is_active=True, identity="")[:2]) == [person]


def password_link_create(*, user: User, owner: User) -> str:
    """The path of a page that sets `owner`'s password. It stops working once it has."""
    require_role(user, ADMINS, "reset passwords")
    user_make_local(user=user, owner=owner)
    audit(user, "user.reset", owner, f"Made a password link for {owner.username}")
    who = urlsafe_base64_encode(str(owner.pk).encode())
    return reverse("password_set", args=[who, default_token_generator.make_token(owner)])


def admin_exists() -> bool:
    return User.objects.filter(role=Role.ADMIN, is_active=True).exists()


def setup_key() -> str:
    """The secret part of the link that makes the first admin."""
    return signing.dumps("setup", salt="first-admin")


def setup_is_open(key: str) -> bool:
    try:
        signing.loads(key, salt="first-admin", max_age=SETUP_SECONDS)
    except signing.BadSignature:
        return False
    return not admin_exists()


@transaction.atomic
def first_admin_create(*, key: str, name: str, password: str, company: str, currency: str) -> User:
    serialize("first-admin")
    if not setup_is_open(key):
        raise Forbidden("This link is used up or out of date.")
    Company.objects.update_or_create(pk=1, defaults={"name": company, "currency": currency})
    return user_create(user=None, name=name, role=Role.ADMIN, password=password)
