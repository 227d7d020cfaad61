from typing import Any

from django.db.models import QuerySet

from common.models import User
from common.selectors.prepared import prepared

#: Stands in for the locations of a limited person who has none: no location has this id.
NOWHERE = frozenset({-1})


def _locations_of(user: int) -> QuerySet[Any, Any]:
    return User.objects.filter(pk=user, locations__isnull=False).order_by().values_list("locations", flat=True)


def allowed_locations(user: User | None) -> frozenset[int]:
    """The ids that `user` is limited to; empty means all. Read once for each request's user."""
    if not isinstance(user, User):
        return frozenset()
    if "allowed_locations" not in vars(user):
        own = frozenset(prepared(_locations_of, user.pk))
        vars(user)["allowed_locations"] = own or (NOWHERE if user.limited else frozenset())
    return vars(user)["allowed_locations"]
