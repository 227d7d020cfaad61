"""Who sees and changes a line. One without a location is open to everyone."""

from common.models import User
from inventory.selectors.access import Rows, within_or_nowhere


def visible(rows: Rows, user: User | None, path: str = "line__") -> Rows:
    return within_or_nowhere(rows, user, f"{path}location")
