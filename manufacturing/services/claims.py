"""Taking hold of an order before it is changed."""

from common.methods.amounts import exact
from common.methods.errors import Conflict
from common.methods.wording import dated
from common.models import User
from common.models.roles import SCHEDULERS, Roles, require_role
from common.services.audit import audit
from inventory.selectors.access import require_location
from inventory.selectors.visible import PLACE
from inventory.services.ledger import lock_stock
from manufacturing.models import WorkOrder


def work_order_claim(
    user: User | None, order: WorkOrder, version: int | None, roles: Roles = SCHEDULERS, *, even_closed: bool = False
) -> WorkOrder:
    """Lock and return the order as it is now, provided that it is open and as the person saw it."""
    require_role(user, roles, "change work orders")
    require_location(user, order.item_location.location_id)
    lock_stock()
    order = WorkOrder.objects.select_related(*PLACE).get(pk=order.pk)
    if not (even_closed or order.status in WorkOrder.OPEN) or version not in (None, order.version):
        raise Conflict(
            f"{order} changed since you saw it: "
            f"it is {order.status}, with {exact(order.open_quantity)} open, due {dated(order.due_on)}."
        )
    return order


def work_order_save(user: User | None, order: WorkOrder, action: str, summary: str) -> None:
    order.version += 1
    order.save()
    audit(user, f"work_order.{action}", order, summary, location_id=order.item_location.location_id)
