"""Three years of demand, today's stock, and past and open purchases."""

from decimal import Decimal

import numpy as np

from common.methods.arrays import Floats
from common.methods.months import add_months
from common.services.bulk import insert_rows
from fillrate.demo.context import Demo
from fillrate.demo.ranges import RANGES, VENDORS
from inventory.models import Demand, ItemLocation, LedgerEntry, Order, OrderLine
from inventory.services.ledger import ledger_post

MONTHS = 36
SHARES = {"CENTRAL": 0.55, "WEST": 0.3, "SOUTH": 0.15}
#: How often a vendor is late, where that is more than now and then.
LATE = {"FERRO": 0.45, "EMBER": 0.3}


def demand_series(demo: Demo, random: np.random.Generator, pattern: str, monthly: float) -> Floats:
    """Whole units for the last 36 months and the month in progress."""
    age = np.arange(-MONTHS, 1)
    if pattern == "lumpy":
        return (random.random(len(age)) < 0.35) * (1.0 + random.poisson(max(monthly / 0.35 - 1, 0), len(age)))
    mean = np.full(len(age), monthly, float)
    if pattern == "trending":
        mean *= random.choice([1.02, 1.03, 0.985]) ** age
    if pattern == "seasonal":
        mean *= 1 + 0.55 * np.cos(2 * np.pi * (demo.today.month + age - 6) / 12)
    return random.poisson(mean * random.gamma(50, 1 / 50, len(age))).astype(float)


def record_demand(demo: Demo, item_location: ItemLocation, series: Floats) -> None:
    """Store a `demand_series`, with the month in progress cut to the days that have passed."""
    quantities = [*map(int, series[:-1]), int(series[-1] * (demo.today.day - 1) / 31)]
    insert_rows(
        Demand,
        ["item_location", "date", "whole_month", "quantity", "lines"],
        [
            (item_location.pk, add_months(demo.today, at - MONTHS), at < MONTHS, quantity, round(quantity**0.6))
            for at, quantity in enumerate(quantities)
        ],
    )


def build(demo: Demo) -> None:
    random, counts = demo.random("trade"), []
    lead_times = {code: days for code, _, days in VENDORS}
    bought: dict[tuple[str, str], list[tuple[ItemLocation, int]]] = {}
    for group in RANGES:
        for item in [item for item in demo.items.values() if item.category == group.category]:
            volume = group.monthly * random.lognormal(0, 0.5)
            for code, share in SHARES.items():
                if code != "CENTRAL" and random.random() < 0.3:
                    continue
                where = ItemLocation.objects.create(item=item, location=demo.locations[code])
                demo.item_locations[item.sku, code] = where
                series = demand_series(demo, random, group.pattern, volume * share)
                record_demand(demo, where, series)
                rate = series[-13:-1].mean() * (1.3 if code == "CENTRAL" else 1)
                lead = (3 if code == "SOUTH" else lead_times[group.vendor]) / 30
                cover = lead * random.uniform(0.7, 1.2) + random.uniform(0, 3.2) + 3 * (group.pattern == "lumpy")
                on_hand = 2 if item.sku == "VLV-406" else round(rate * cover)
                counts.append(LedgerEntry(item_location=where, kind="count", quantity=Decimal(on_hand)))
                if code != "SOUTH" and item.sku != "VLV-406":
                    lot = int(np.ceil(max(rate * 1.5, 1) / group.multiple)) * group.multiple
                    bought.setdefault((group.vendor, code), []).append((where, lot))
    for entry in counts:
        entry.reference = "Opening count"
    ledger_post(counts)
    _purchases(demo, bought, lead_times)


def _purchases(
    demo: Demo, bought: dict[tuple[str, str], list[tuple[ItemLocation, int]]], lead_times: dict[str, int]
) -> None:
    random, lines = demo.random("purchases"), []
    placed = sorted((age - int(random.integers(20)), key) for key in bought for age in range(-364, 0, 28))
    for number, (age, (vendor, code)) in enumerate(placed, 1001):
        order = Order.objects.create(number=f"P{number}", kind="purchase", vendor=demo.vendors[vendor], imported=True)
        due = age + lead_times[vendor]
        arrival = due + (int(random.integers(3, 25)) if random.random() < LATE.get(vendor, 0.06) else 0)
        for line, at in enumerate(random.choice(len(bought[vendor, code]), 3, replace=False), 1):
            where, lot = bought[vendor, code][at]
            lines.append(
                OrderLine(
                    order=order,
                    line=str(line),
                    item_location=where,
                    quantity=lot,
                    unit_cost=where.item.unit_cost,
                    ordered_on=demo.day(age),
                    due_on=demo.day(due),
                    received_on=demo.day(arrival) if arrival < 0 else None,
                    received_quantity=lot if arrival < 0 else 0,
                    status="received" if arrival < 0 else "open",
                )
            )
    OrderLine.objects.bulk_create(lines)
