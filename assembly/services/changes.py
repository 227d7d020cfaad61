"""What every change to a line begins with."""

from assembly.models import Line
from common.methods.errors import Conflict
from common.models import User
from common.models.locks import serialize
from common.models.roles import SCHEDULERS, require_role
from inventory.selectors.access import require_location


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
