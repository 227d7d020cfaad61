from django.db import transaction
from django.utils import timezone

from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import BUYERS, require_role
from inventory.models import Order
from inventory.services.ledger import lock_stock
from replenishment.planning.cross_docking import CrossDock
from replenishment.services.approval import Approval, proposals_approve
from replenishment.services.proposing import proposals_publish


@transaction.atomic
def cross_dock_raise(*, user: User, order: Order, stamp: int | None = None) -> Approval:
    """Bring the worklist up to date for the order's items, and approve their transfers to branches."""
    require_role(user, BUYERS, "raise transfers")
    lock_stock()
    dock = CrossDock(user, order, timezone.localdate())
    if stamp not in (None, dock.stamp):
        raise Conflict("Stock or orders changed since you saw this. Reload the page and look again.")
    if not dock.transfers:
        raise Refused(f"No branch is waiting for what came on {order} today.")
    proposals_publish(dock.renewal)
    return proposals_approve(user=user, versions={line.pk: line.version for line in dock.transfers})
