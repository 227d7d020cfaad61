"""Booking a customer's order for the dates that the plant can keep."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import count

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.errors import Conflict, Refused
from common.methods.wording import dated
from common.models import Company, User
from common.models.roles import PLANNERS, require_role
from common.services.audit import audit
from inventory.models import CustomerOrderLine, ItemLocation
from inventory.selectors.access import require_location
from inventory.services.ledger import lock_stock
from manufacturing.planning.capable import Capable, limit_for
from manufacturing.selectors.records import plan_date
from manufacturing.services.replanning import plan_follow

MOST_DELIVERIES = 12


@transaction.atomic
def promise_book(
    *,
    user: User,
    where: ItemLocation,
    order: str,
    deliveries: Sequence[tuple[date, Decimal]],
    customer: str = "",
    extra: bool = False,
) -> list[CustomerOrderLine]:
    """A line for each delivery, provided that all can still be kept. An order that exists gets further lines."""
    require_role(user, PLANNERS, "book customer orders")
    require_location(user, where.location_id)
    if erp := Company.current().erp_name:
        raise Conflict(f"Customer orders are kept in {erp}. Book it there, and the next sync brings it.")
    as_of, order = plan_date(timezone.localdate()), order.strip()
    if not order or not 0 < len(deliveries) <= MOST_DELIVERIES:
        raise Refused(f"Give the order's number, and 1 to {MOST_DELIVERIES} deliveries.")
    for day, quantity in deliveries:
        if day < as_of or day.year > 2200 or quantity <= 0 or (where.item.in_pieces and quantity % 1):
            raise Refused(
                f"A delivery is for a day from {dated(as_of)} on, and a quantity above zero with no part of a piece."
            )
    lock_stock()
    lines = list(CustomerOrderLine.objects.filter(order__iexact=order))
    if any(
        (one.item_location_id, one.due_on, one.open_quantity) == (where.pk, *it) for one in lines for it in deliveries
    ):
        raise Conflict(f"{order} has that delivery of {where.item} already. Nothing was booked.")
    if limit := Capable(where, as_of).limit([((day - as_of).days, float(quantity)) for day, quantity in deliveries]):
        raise Conflict(
            f"That cannot be kept as things now stand. {limit_for(user, limit).reason} Ask again; nothing was booked."
        )
    order, customer = (lines[0].order, customer or lines[0].customer) if lines else (order, customer)
    labels = (str(n) for n in count(1) if str(n) not in {line.line for line in lines})
    booked = [
        CustomerOrderLine.objects.create(
            order=order,
            line=next(labels),
            customer=customer,
            item_location=where,
            quantity=quantity,
            due_on=day,
            extra=extra,
        )
        for day, quantity in deliveries
    ]
    for line in booked:
        summary = f"Booked {line}: {exact(line.quantity)} {where} for {dated(line.due_on)}"
        audit(user, "customer_order.book", line, summary, location_id=where.location_id)
    plan_follow([where.item_id])
    return booked
