"""A trade counter's hoses, sold by the day: a rhythm, promotions, a surge, a slump, launches and an empty shelf."""

from datetime import UTC, datetime, time
from decimal import Decimal

import numpy as np

from common.services.bulk import insert_rows
from fillrate.demo.context import Demo
from forecasting.models import Promotion, Stockout
from inventory.models import Demand, Item, ItemLocation, LedgerEntry, ServiceGroup, Vendor, VendorItem
from inventory.services.ledger import ledger_post

DAYS, LEAD_DAYS = 420, 7
#: Monday first.
WEEKDAYS = np.array([1.5, 1.2, 1.1, 1.2, 1.4, 0.6, 0])
#: The bore in millimetres, the cost, and the units a day.
HOSES = [
    (10, 3, 14),
    (13, 4, 9),
    (16, 6, 6),
    (19, 9, 5),
    (25, 15, 4),
    (32, 28, 2),
    (38, 45, 1),
    (50, 70, 2),
    (63, 95, 1),
]
OFFERS, OFFER_DAYS, OFFER_LIFT = (-300, -180, -60, 10), 14, 2.4


def _hose(demo: Demo, group: ServiceGroup, bore: int, cost: int) -> ItemLocation:
    item = Item.objects.create(
        sku=f"HOS-{bore}", name=f"Suction hose, {bore} mm", category="Hoses", unit_cost=cost, unit_price=2 * cost
    )
    vendor = Vendor.objects.get_or_create(code="REED", defaults={"name": "Example Reed Hose Works"})[0]
    VendorItem.objects.create(item=item, vendor=vendor, unit_cost=cost, lead_time_days=LEAD_DAYS, preferred=True)
    return ItemLocation.objects.create(
        item=item, location=demo.locations["CENTRAL"], review_days=7, order_cost=0, service_group=group
    )


def build(demo: Demo) -> None:
    group = ServiceGroup.objects.create(code="Trade counter", target=Decimal("0.97"), floor=Decimal("0.85"))
    age = np.arange(-DAYS, 0)
    for bore, cost, daily in HOSES:
        where = _hose(demo, group, bore, cost)
        mean, on_hand = daily * WEEKDAYS[(demo.today.weekday() + age) % 7], 16 * daily
        if bore == 10:
            for start in OFFERS:
                last = demo.day(start + OFFER_DAYS - 1)
                Promotion.objects.create(
                    item=where.item, first_day=demo.day(start), last_day=last, name="Flyer", price=Decimal("4.5")
                )
                mean[(age >= start) & (age < start + OFFER_DAYS)] *= OFFER_LIFT
        elif bore == 13:
            mean[-21:] *= 3
        elif bore == 16:
            mean[-45:], on_hand = 0, 0
        elif bore == 19:
            mean[-120:-100] = 0
            Stockout.objects.create(item_location=where, first_day=demo.day(-120), last_day=demo.day(-101))
        elif bore == 25:
            mean[-35:] /= 5
        elif bore == 50:
            mean[:-21] = 0
        elif bore == 63:
            mean, on_hand = 20.0 * (age == -4), 2
        sold = zip(age.tolist(), demo.random(where.item.sku).poisson(mean).tolist(), strict=True)
        rows = [(where.pk, demo.day(day), False, units, (units + 1) // 2) for day, units in sold if units]
        insert_rows(Demand, ["item_location", "date", "whole_month", "quantity", "lines"], rows)
        if on_hand:
            counted = datetime.combine(demo.day(-DAYS), time(12), UTC)
            ledger_post([LedgerEntry(item_location=where, kind=LedgerEntry.Kind.COUNT, quantity=on_hand, at=counted)])
