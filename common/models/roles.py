"""Who may do what. Services call `require_role`; pages and the API name the same groups."""

from typing import TYPE_CHECKING

from django.db import models

from common.methods.errors import Forbidden

if TYPE_CHECKING:
    from common.models import User


class Role(models.TextChoices):
    VIEWER = "viewer"
    BUYER = "buyer"
    MANAGER = "manager"
    SCHEDULER = "scheduler"
    INSPECTOR = "inspector"
    OPERATOR = "operator"
    ADMIN = "admin"


Roles = frozenset[str]

ADMINS: Roles = frozenset({Role.ADMIN})
MANAGERS: Roles = ADMINS | {Role.MANAGER}
BUYERS: Roles = MANAGERS | {Role.BUYER}
SCHEDULERS: Roles = MANAGERS | {Role.SCHEDULER}
INSPECTORS: Roles = MANAGERS | {Role.INSPECTOR}
PLANNERS: Roles = BUYERS | SCHEDULERS
STAFF: Roles = PLANNERS | INSPECTORS
OPERATORS: Roles = SCHEDULERS | {Role.OPERATOR}
EVERYONE: Roles = STAFF | {Role.OPERATOR, Role.VIEWER}


def require_role(user: "User | None", roles: Roles, action: str = "do that") -> None:
    """Refuse unless `user` has one of `roles`. `None` is Fillrate itself: a command or a schedule."""
    if user is None or (user.is_active and user.role in roles):
        return
    names = [role for role in Role.values if role in roles]
    allowed = " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
    raise Forbidden(f"The {user.role} role may not {action}. That takes the {allowed} role.")
