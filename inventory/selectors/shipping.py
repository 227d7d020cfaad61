"""What is left to put on a shipment."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.db.models import Q, Sum

from common.methods.amounts import to_decimal
from common.methods.errors import Refused
from inventory.models import CustomerOrderLine, OrderLine, Shipment
from inventory.selectors.visible import PLACE

Carried = OrderLine | CustomerOrderLine


def shippable_lines(orders: Sequence[str]) -> list[tuple[Carried, Decimal]]:
    """The open lines of the named purchase, transfer or customer orders, with what no shipment carries yet."""
    found: list[tuple[Carried, Decimal]] = []
    for number in dict.fromkeys(number.upper() for number in orders):
        ours = OrderLine.objects.filter(order__number__iexact=number).select_related("order__vendor")
        theirs = CustomerOrderLine.objects.filter(order__iexact=number)
        # A customer line's open quantity already leaves out what is on its way.
        lines, waiting = (ours, Shipment.LIVE) if ours.exists() else (theirs, [Shipment.Status.PLANNED])
        taken = Sum("shipment_lines__quantity", filter=Q(shipment_lines__shipment__status__in=waiting), default=0)
        rows: Any = lines.filter(status="open").select_related(*PLACE).annotate(taken=taken)
        left = [(line, line.open_quantity - to_decimal(line.taken)) for line in rows]
        if not any(quantity > 0 for _, quantity in left):
            if left:
                raise Refused(
                    f"All that is open on order {number} is already on a shipment. See All pages → Shipments."
                )
            raise Refused(f"There is no order {number!r} with anything left to ship.")
        found += [pair for pair in left if pair[1] > 0]
    return found
