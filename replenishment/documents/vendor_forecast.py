"""What a vendor may expect to deliver, by item and month. It has no prices, and nothing of other vendors."""

from typing import Any

from common.models import User
from inventory.models import Vendor
from replenishment.selectors.purchase_plan import PurchasePlan


def vendor_forecast(user: User, vendor: Vendor) -> tuple[list[str], list[list[Any]]]:
    """A header and its rows."""
    plan = PurchasePlan(user, vendor=vendor)
    months, totals = plan.by_month("sku", by_delivery=True)
    described = {sku: [sku, name, unit] for sku, name, unit in plan.items.records("sku", "name", "unit")}
    rows = [[*described[one.key], *one.quantity, one.whole_quantity] for one in sorted(totals, key=lambda one: one.key)]
    return ["Item", "Name", "Unit", *(f"{month:%b %Y}" for month in months), "Total"], rows
