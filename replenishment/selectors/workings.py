from common.models import User
from common.selectors.access import allowed_locations
from replenishment.models import Proposal

HIDDEN = "This rests on figures of a location that is not one of yours."


def visible_working(line: Proposal, user: User | None) -> list[list[str]]:
    """Rows of label, figure and note."""
    allowed = allowed_locations(user)
    return [
        [label, "", HIDDEN] if allowed and others and not allowed.issuperset(others[0]) else [label, figure, note]
        for label, figure, note, *others in line.working
    ]
