"""Putting the ledger right by hand."""

from decimal import Decimal

from django.db import transaction

from common.methods.amounts import exact
from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import MANAGERS, PLANNERS, require_role
from common.services.audit import audit
from inventory.models import ItemLocation, LedgerEntry, OrderLine
from inventory.selectors.access import require_location
from inventory.services.ledger import ledger_post, lock_stock
from inventory.services.orders import lines_save

# Other entries are one half of a transfer, a work order or a hold, and would leave the other half behind.
REVERSIBLE = (LedgerEntry.Kind.COUNT, LedgerEntry.Kind.ADJUSTMENT, LedgerEntry.Kind.RECEIPT)


@transaction.atomic
def stock_adjust(*, user: User, item_location: ItemLocation, quantity: Decimal, reason: str) -> LedgerEntry:
    require_role(user, MANAGERS, "adjust stock")
    require_location(user, item_location.location_id)
    if not quantity or not reason.strip():
        raise Refused("Give a change other than zero, and its reason.")
    entry = LedgerEntry(item_location=item_location, kind="adjustment", quantity=quantity, user=user, reference=reason)
    ledger_post([entry])
    summary = f"Adjusted {item_location} by {exact(quantity)}: {reason}"
    audit(user, "stock.adjust", item_location, summary, location_id=item_location.location_id)
    return entry


@transaction.atomic
def ledger_reverse(*, user: User, entry: LedgerEntry) -> LedgerEntry:
    """Undo an entry with its opposite. A reversed receipt opens its order line again."""
    require_role(user, PLANNERS if entry.kind == LedgerEntry.Kind.RECEIPT else MANAGERS, "reverse this entry")
    where = entry.item_location
    require_location(user, where.location_id)
    if entry.kind not in REVERSIBLE:
        raise Refused("Only a count, an adjustment or a receipt can be reversed. Post an adjustment instead.")
    lock_stock()
    if LedgerEntry.objects.filter(reverses=entry).exists():
        raise Conflict("This entry is already reversed.")
    reversal = LedgerEntry(
        item_location=where,
        kind=LedgerEntry.Kind.REVERSAL,
        quantity=-entry.quantity,
        user=user,
        reference=entry.reference,
        reverses=entry,
        order_line_id=entry.order_line_id,
    )
    ledger_post([reversal])
    if entry.order_line_id:
        line = OrderLine.objects.get(pk=entry.order_line_id)
        line.received_quantity = max(line.received_quantity - entry.quantity, Decimal(0))
        line.received_on = line.received_on if line.received_quantity else None
        if line.received_quantity < line.quantity:
            line.status = OrderLine.Status.OPEN
        lines_save([line])
    summary = f"Reversed a {entry.kind} of {exact(entry.quantity)} {where}"
    audit(user, "stock.reverse", where, summary, location_id=where.location_id)
    return reversal
