"""Shipping to customers: stock goes down, and the demand is recorded, together and once."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q

from common.methods.amounts import exact
from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import PLANNERS, require_role
from inventory.methods.picking import LotPart
from inventory.models import CustomerOrderLine, Demand, LedgerEntry, Shipment
from inventory.selectors.access import require_location
from inventory.services.ledger import ledger_post, lock_stock, stock_rows
from inventory.services.receiving import by_lot


def _record_demand(line: CustomerOrderLine, quantity: Decimal, day: date) -> None:
    """It joins the month's row if there is one. A later import of that day or month replaces it, so it counts once."""
    covering = Q(date=day) | Q(date=day.replace(day=1), whole_month=True)
    row = Demand.objects.filter(covering, item_location=line.item_location).first()
    row = row or Demand(item_location=line.item_location, date=day, quantity=0, lines=0)
    row.quantity += quantity
    if row.lines is not None and not line.shipped_quantity:
        row.lines += 1
    row.save()


@transaction.atomic
def customer_lines_ship(
    *,
    user: User | None,
    quantities: Mapping[int, Decimal],
    day: date,
    lots: Mapping[int, Sequence[LotPart]] | None = None,
    shipment: Shipment | None = None,
) -> None:
    """`quantities` and `lots` are by line id. Where no lot is named, the first to expire goes."""
    require_role(user, PLANNERS, "ship customer orders")
    lock_stock()
    lines = list(CustomerOrderLine.objects.filter(pk__in=quantities).select_related("item_location"))
    free = {pk: row.on_hand - row.held for pk, row in stock_rows(line.item_location_id for line in lines).items()}
    entries = []
    for line in lines:
        quantity, where = quantities[line.pk], line.item_location
        require_location(user, where.location_id)
        if quantity > line.open_quantity:
            raise Conflict(f"{line} now has only {exact(line.open_quantity)} open.")
        if quantity > free[where.pk]:
            raise Refused(f"{where} has {exact(free[where.pk])} free, not {exact(quantity)}.")
        free[where.pk] -= quantity
        _record_demand(line, quantity, day)
        line.shipped_quantity, line.shipped_on = line.shipped_quantity + quantity, day
        if not line.open_quantity:
            line.status = CustomerOrderLine.Status.SHIPPED
        line.save()
        entry = LedgerEntry(item_location=where, kind="shipment", quantity=-quantity, user=user, reference=str(line))
        entry.customer_line, entry.shipment = line, shipment
        entries += by_lot(entry, (lots or {}).get(line.pk, ()))
    # Lots that are named go first, so that no other line is given them.
    ledger_post(sorted(entries, key=lambda entry: entry.lot_id is None))
