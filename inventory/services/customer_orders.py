from django.db import transaction

from common.models import User
from common.models.roles import PLANNERS, require_role
from common.services.audit import audit
from inventory.models import CustomerOrderLine
from inventory.selectors.access import require_location
from inventory.services.ledger import lock_stock


@transaction.atomic
def customer_line_mark(*, user: User, line: CustomerOrderLine, extra: bool) -> CustomerOrderLine:
    """An extra order comes on top of the forecast. Any other is a part of it."""
    require_role(user, PLANNERS, "mark customer orders")
    require_location(user, line.item_location.location_id)
    lock_stock()
    line.refresh_from_db()
    line.extra = extra
    line.save(update_fields=["extra"])
    summary = f"Marked {line} as {'extra to' if extra else 'part of'} the forecast"
    audit(user, "customer_order.mark", line, summary, location_id=line.item_location.location_id)
    return line
