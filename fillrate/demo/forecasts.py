"""What planners have done to the forecasts, and the kept forecasts of earlier months."""

from datetime import date
from decimal import Decimal

import numpy as np

from common.methods.months import add_months
from common.services.audit import audit
from fillrate.demo.context import Demo
from forecasting.models import Adjustment, Driver, ItemLink
from forecasting.planning.forecasts import forecasts_compute
from forecasting.services.adjustments import Change
from forecasting.services.forecasts import forecasts_publish
from inventory.models import Demand, Item, ItemLocation, VendorItem
from inventory.selectors.catalogue import load_catalogue

SCORED_MONTHS = 6


class _Story:
    """Months count from the one in progress, and every item is at the central warehouse."""

    def __init__(self, demo: Demo) -> None:
        self.demo = demo

    def where(self, sku: str) -> ItemLocation:
        return self.demo.item_locations[sku, "CENTRAL"]

    def month(self, at: int) -> date:
        return add_months(self.demo.today, at)

    def usual(self, sku: str) -> float:
        rows = Demand.objects.filter(item_location=self.where(sku), date__gte=self.month(-12), whole_month=True)
        return float(np.mean([float(row.quantity) for row in rows]))

    def scale(self, sku: str, at: int, times: float) -> None:
        row = Demand.objects.get(item_location=self.where(sku), date=self.month(at))
        Demand.objects.filter(pk=row.pk).update(quantity=round(float(row.quantity) * times))

    def adjust(self, sku: str, kind: str, at: int, times: float | None, reason: str) -> None:
        made = Adjustment.objects.create(
            item_location=self.where(sku),
            kind=kind,
            month=self.month(at),
            quantity=None if times is None else Decimal(round(self.usual(sku) * times)),
            reason=reason,
            user=self.demo.users["buyer"],
            made_on=min(self.month(at + 1 if kind == "correction" else at - 1), self.demo.today),
        )
        summary = f"Set {Change(kind, made.month, made.quantity, stockout=times is None)}. {reason}"
        audit(made.user, "forecast.adjust", made.item_location, summary, location_id=made.item_location.location_id)

    def new_item(self, sku: str, name: str, source: str) -> Item:
        """A copy of `source` that is kept centrally and has no history."""
        old = self.demo.items[source]
        item = self.demo.items[sku] = Item.objects.create(
            sku=sku, name=name, category=old.category, unit_cost=old.unit_cost, unit_price=old.unit_price
        )
        terms = VendorItem.objects.filter(item=old).values("vendor_id", "unit_cost", "lead_time_days", "multiple")
        VendorItem.objects.create(item=item, preferred=True, **terms[0])
        where = ItemLocation.objects.create(item=item, location=self.demo.locations["CENTRAL"])
        self.demo.item_locations[sku, "CENTRAL"] = where
        return item


def _history(story: _Story) -> None:
    story.scale("VLV-101", -2, 6)
    story.scale("VLV-101", -9, 0.2)
    story.adjust("VLV-101", "correction", -9, None, "Out of stock for three weeks")
    story.scale("VLV-101", -15, -0.3)
    story.scale("SEL-102", -7, 10)
    story.adjust("SEL-102", "correction", -7, 0.55, "An order was keyed in with an extra zero")
    for at in range(-6, 1):
        story.scale("BRG-204", at, 1.25 ** (at + 7))
    story.scale("SEL-303", -1, 0.05)


def _overrides(story: _Story) -> None:
    for at in (-4, -3):
        story.adjust("VLV-203", "override", at, 1.8, "Spring catalogue offer")
        story.scale("VLV-203", at, 1.8)
        story.adjust("SEL-201", "override", at, 2.5, "Sales expect a large tender")
    for at in (2, 3):
        story.adjust("VLV-101", "override", at, 1.3, "Trade show offer")
    story.adjust("VLV-101", "other", 5, 0.8, "Export order for a water authority")


def _models(story: _Story) -> None:
    where = story.where("SEL-101")
    for at in range(-34, 12, 5):
        Driver.objects.create(item_location=where, name="promotion", month=story.month(at), value=1)
        if at < 0:
            story.scale("SEL-101", at, 1.7)
    ItemLocation.objects.filter(pk=where.pk).update(forecast_method="driver_regression")
    ItemLocation.objects.filter(item__sku="VLV-302").update(forecast_method="top_down_network")
    sizes = [item for sku, item in story.demo.items.items() if sku.startswith("SEL-4")]
    ItemLink.objects.bulk_create(ItemLink(item=item, style="O-ring kit") for item in sizes)
    ItemLocation.objects.filter(item__in=sizes).update(forecast_method="top_down_style")
    items = story.demo.items
    new = story.new_item("VLV-501", "Ball valve, stainless, 20 mm", "VLV-102")
    ItemLink.objects.create(item=new, like=items["VLV-102"], factor=Decimal("0.4"))
    new = story.new_item("SEL-501", "Lip seal, fluoroelastomer, 30 mm", "SEL-305")
    ItemLink.objects.create(item=new, predecessor=items["SEL-305"], takes_over_on=story.month(4))


def build(demo: Demo) -> None:
    story = _Story(demo)
    _history(story)
    _overrides(story)
    _models(story)
    catalogue = load_catalogue()
    for at in range(-SCORED_MONTHS, 0):
        forecasts_publish(forecasts_compute(catalogue, story.month(at), 1))
