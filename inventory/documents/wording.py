"""What an order tells its vendor, on paper or as data."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from decimal import Decimal

from inventory.models import Order, OrderLine, VendorItem


@dataclass(frozen=True)
class Wording:
    """Sums are in the order's currency."""

    #: Withdrawn lines are left out, but for what was received of them.
    lines: list[OrderLine]
    #: The vendor's own, by item.
    codes: dict[int, str]
    goods: Decimal
    discount: Decimal
    freight: Decimal
    #: What the latest revision changed.
    changes: list[str]

    @property
    def total(self) -> Decimal:
        return self.goods - self.discount + self.freight


def _still_ordered(line: OrderLine) -> OrderLine:
    shown = copy(line)
    shown.quantity = line.received_quantity if line.withdrawn else line.quantity
    return shown


def wording_of(order: Order, lines: Sequence[OrderLine]) -> Wording:
    ordered = [line for line in map(_still_ordered, lines) if line.quantity]
    terms = VendorItem.objects.filter(vendor=order.vendor_id, item__item_locations__order_lines__order=order)
    goods, latest = sum((round(line.vendor_value, 2) for line in ordered), Decimal(0)), order.revisions.last()
    return Wording(
        lines=ordered,
        codes=dict(terms.exclude(vendor_sku="").values_list("item", "vendor_sku")),
        goods=goods,
        discount=round(goods * order.discount, 2),
        freight=round(order.freight_cost / order.rate, 2),
        changes=latest.changes if latest and len(lines) == order.lines.count() else [],
    )
