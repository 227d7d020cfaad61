"""A characteristic is at its work centre's location. One without a location is open to everyone."""

from common.locks import serialize
from common.models import User
from common.roles import Roles, require_role
from inventory.access import Rows, require_location, within_or_nowhere
from quality.models import Characteristic


def visible(rows: Rows, user: User | None, path: str = "characteristic__") -> Rows:
    return within_or_nowhere(rows, user, f"{path}work_center__location")


def lock_quality() -> None:
    """Inside a transaction: one change to charts at a time, so that each sees the points before it."""
    serialize("quality")


def begin_change(user: User | None, roles: Roles, action: str, characteristic: Characteristic) -> None:
    require_role(user, roles, action)
    if characteristic.location_id is not None:
        require_location(user, characteristic.location_id)
    lock_quality()
