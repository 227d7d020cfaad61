"""What was used of a vendor's consignment stock, for the vendor to invoice."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q, Sum

from common.methods.amounts import to_decimal
from common.methods.months import add_months
from common.models import User
from inventory.models import Vendor
from inventory.selectors.prices import PriceList
from inventory.selectors.visible import visible_item_locations


@dataclass(frozen=True)
class Usage:
    sku: str
    name: str
    location: str
    opening: Decimal
    added: Decimal
    used: Decimal
    closing: Decimal
    unit_cost: Decimal | None
    value: Decimal


def consignment_usage(user: User, vendor: Vendor, month: date) -> list[Usage]:
    """Whatever left the shelf in the month is used, counted losses too. A reversed entry counts as never made."""
    before = Q(ledger__at__date__lt=add_months(month, 0))
    during = ~before & Q(ledger__at__date__lt=add_months(month, 1))
    undone = Q(ledger__kind="reversal")
    outward = (Q(ledger__quantity__lt=0) & ~undone) | (Q(ledger__quantity__gt=0) & undone)
    rows = list(
        visible_item_locations(user)
        .filter(consigned_by=vendor)
        .order_by("item__sku", "location__code")
        .annotate(
            opening=Sum("ledger__quantity", filter=before, default=0),
            change=Sum("ledger__quantity", filter=during, default=0),
            out=Sum("ledger__quantity", filter=during & outward, default=0),
        )
    )
    prices, report = PriceList(row.item_id for row in rows), []
    for row in rows:
        cost = prices.terms(row.item_id, vendor.pk).unit_cost
        opening, change, used = to_decimal(row.opening), to_decimal(row.change), to_decimal(0 - row.out)
        figures = opening, change + used, used, opening + change, cost, used * (cost or 0)
        report.append(Usage(row.item.sku, row.item.name, row.location.code, *figures))
    return report
