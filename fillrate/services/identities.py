"""People who sign in through the company's provider. Their groups there decide their rights, at every sign-in."""

import re
from dataclasses import dataclass
from decimal import Decimal
from itertools import count

from django.db import transaction

from common.methods.errors import Forbidden
from common.models import SecondFactor, User
from common.models.locks import serialize
from common.models.roles import Role
from common.services.audit import audit
from common.services.tokens import tokens_revoke_all
from common.services.users import is_last_local_admin
from inventory.models import Location, SignInGroup


@dataclass(frozen=True)
class Person:
    """What the provider says of someone."""

    identity: str
    name: str
    groups: list[str]
    email: str = ""
    first_name: str = ""
    last_name: str = ""


@dataclass(frozen=True)
class Rights:
    role: str = Role.VIEWER
    limit: Decimal | None = None
    #: None is every location.
    locations: frozenset[Location] | None = frozenset()

    def __str__(self) -> str:
        limit = "no limit" if self.limit is None else f"a limit of {self.limit:,.2f}"
        places = "All" if self.locations is None else ", ".join(sorted(p.code for p in self.locations)) or "None"
        return f"{self.role} with {limit}; locations: {places}"


def rights_of(user: User) -> Rights:
    return Rights(user.role, user.approval_limit, frozenset(user.locations.all()) if user.limited else None)


def _rights_from(groups: list[str]) -> Rights | None:
    known = [group for group in SignInGroup.objects.prefetch_related("locations") if group.name in groups]
    if not known:
        return None
    first = known[0]
    alike = [group for group in known if group.role == first.role]
    everywhere = first.role == Role.ADMIN or any(group.every_location for group in alike)
    places = None if everywhere else frozenset(place for group in alike for place in group.locations.all())
    return Rights(first.role, first.approval_limit, places)


def _give(user: User, rights: Rights) -> None:
    if rights != rights_of(user):
        user.locations.set(rights.locations or ())
        user.role, user.approval_limit, user.limited = rights.role, rights.limit, rights.locations is not None
        user.save()
        audit(None, "user.rights", user, f"{user.username} is {rights}, by their sign-in groups")


def _free_name(wanted: str) -> str:
    """A name that is taken is someone else's: people can often choose their own at the provider."""
    stem = re.sub(r"[^\w.@+-]", "", wanted)[:140] or "person"
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())


@transaction.atomic
def _admit(person: Person, joining: User | None) -> User | None:
    serialize("identities")
    user, rights = User.objects.filter(identity=person.identity).first(), _rights_from(person.groups)
    if user and not user.is_active:
        raise Forbidden("Your account here is deactivated. Ask an admin.")
    if rights is None:
        if user:
            _give(user, Rights())
            tokens_revoke_all(user=None, owner=user)
            # A new unusable password ends the sessions that they still have.
            user.set_unusable_password()
            user.save(update_fields=["password"])
        return None
    if joining and user:
        raise Forbidden(f"That company account already signs in here as {user.username}.")
    if joining and is_last_local_admin(joining):
        raise Forbidden("You are the only local admin. One must stay, to get in while the provider is down.")
    if user is None:
        user = joining or User(username=_free_name(person.name), limited=True)
        user.identity = person.identity
        user.set_unusable_password()
        user.save()
        SecondFactor.objects.filter(user=user).delete()
        audit(joining, "user.identity", user, f"{user.username} signs in through the company's provider")
    user.email, user.first_name, user.last_name = person.email[:254], person.first_name[:150], person.last_name[:150]
    user.save()
    _give(user, rights)
    return user


def person_admit(person: Person, *, joining: User | None = None) -> User:
    """The account of `person`, made if it is new. `joining` is a local account that becomes theirs."""
    if (user := _admit(person, joining)) is None:
        groups = ", ".join(person.groups[:20]) or "none"
        raise Forbidden(f"None of your groups has rights here. Ask an admin. The provider gave these groups: {groups}.")
    return user
