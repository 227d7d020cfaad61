"""A characteristic is at its work centre's location. One without a location is open to everyone."""

from common.models import User
from inventory.selectors.access import Rows, within_or_nowhere


def visible(rows: Rows, user: User | None, path: str = "characteristic__") -> Rows:
    return within_or_nowhere(rows, user, f"{path}work_center__location")
