"""What every change to a chart begins with."""

from common.models import User
from common.models.locks import serialize
from common.models.roles import Roles, require_role
from inventory.selectors.access import require_location
from quality.models import Characteristic


def lock_quality() -> None:
    """Inside a transaction: one change to charts at a time, so that each sees the points before it."""
    serialize("quality")


def begin_change(user: User | None, roles: Roles, action: str, characteristic: Characteristic) -> None:
    require_role(user, roles, action)
    if characteristic.location_id is not None:
        require_location(user, characteristic.location_id)
    lock_quality()
