"""Who sees and changes a line. One without a location is open to everyone."""

from assembly.models import Line
from common.errors import Conflict
from common.locks import serialize
from common.models import User
from common.roles import SCHEDULERS, require_role
from inventory.access import Rows, require_location, within_or_nowhere


def visible(rows: Rows, user: User | None, path: str = "line__") -> Rows:
    return within_or_nowhere(rows, user, f"{path}location")


def lock_lines() -> None:
    """Inside a transaction: one change at a time, so that two sound changes cannot add up to a loop."""
    serialize("assembly")


def begin_change(user: User | None, action: str, line: Line | None) -> None:
    """Inside a transaction: check the person, take the lock, and bring `line` up to date."""
    require_role(user, SCHEDULERS, action)
    lock_lines()
    if line is not None:
        try:
            line.refresh_from_db()
        except Line.DoesNotExist:
            raise Conflict(f"Line {line} has been deleted.") from None
        if line.location_id is not None:
            require_location(user, line.location_id)
