"""Location limits. A person who is limited sees and acts on their own locations, which may be none."""

from typing import Any, TypeVar

from django.db.models import Q, QuerySet

from common.methods.errors import Forbidden
from common.models import User
from common.models.roles import Roles, require_role
from common.selectors.access import allowed_locations
from inventory.models import Location

Rows = TypeVar("Rows", bound=QuerySet[Any, Any])


def within(rows: Rows, user: User | None, path: str = "item_location__location") -> Rows:
    """Only the rows at the user's locations. `path` leads from a row to its location."""
    allowed = allowed_locations(user)
    return rows.filter(**{f"{path}__in": allowed}) if allowed else rows


def within_or_nowhere(rows: Rows, user: User | None, path: str) -> Rows:
    """The same, with the rows that have no location, which everyone may see."""
    allowed = allowed_locations(user)
    return rows.filter(Q(**{f"{path}__in": allowed}) | Q(**{f"{path}__isnull": True})) if allowed else rows


def require_location(user: User | None, location_id: int) -> None:
    allowed = allowed_locations(user)
    if allowed and location_id not in allowed:
        raise Forbidden(f"{Location.objects.get(pk=location_id)} is not one of your locations.")


def require_whole_company(user: User | None, roles: Roles, action: str) -> None:
    require_role(user, roles, action)
    if allowed_locations(user):
        raise Forbidden(f"To {action} concerns every location, and you are limited to some.")
