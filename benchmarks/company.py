"""A large generated company: items at five locations, 36 months of demand, three quarters of it slow-moving.

One item in fifty is made, from four bought ones.
"""

from datetime import date, timedelta

import numpy as np

MONTHS, WEEKS = 36, 104
PLACES = [
    ("DC1", "", 40, -86),
    ("DC2", "", 39, -119),
    ("DC3", "", 33, -97),
    ("B1", "DC1", 34, -84),
    ("B2", "DC2", 47, -122),
]


def build_company(item_locations: int, as_of: date, *, weekly: bool = False) -> None:
    """Call this after `django.setup()`, on an empty, migrated database. `weekly` gives 104 weeks instead."""
    from django.db import connection, transaction

    from common.methods.months import add_months
    from common.services.bulk import insert_objects, insert_rows
    from inventory.models import Demand, Item, ItemLocation, Location, Stock, Vendor, VendorItem
    from manufacturing.models import BomLine

    random, count = np.random.default_rng(11), item_locations // len(PLACES)
    with transaction.atomic():
        places: dict[str, Location] = {}
        for code, source, latitude, longitude in PLACES:
            places[code] = Location.objects.create(
                code=code, supplied_by=places.get(source), transfer_days=3, latitude=latitude, longitude=longitude
            )
        vendors = Vendor.objects.bulk_create(Vendor(code=f"V{n}", name=f"Vendor {n}") for n in range(count // 100 + 1))
        costs = np.round(random.lognormal(2.5, 1, count) + 0.1, 2).tolist()
        items = Item.objects.bulk_create(
            Item(
                sku=f"P{n:06}",
                name=f"Part {n}",
                category=f"Group {n % 40}",
                unit_cost=str(cost),
                source="buy" if n % 50 else "make",
            )
            for n, cost in enumerate(costs)
        )
        VendorItem.objects.bulk_create(
            VendorItem(vendor=vendors[n % len(vendors)], item=item, unit_cost=item.unit_cost, lead_time_days=7 + n % 50)
            for n, item in enumerate(items)
        )
        BomLine.objects.bulk_create(
            BomLine(parent=items[n], component=part, quantity=2)
            for n in range(0, count, 50)
            for part in items[n + 1 : n + 5]
        )
        rows = [ItemLocation(item=item, location=place) for item in items for place in places.values()]
        insert_objects(rows)
        slow = np.repeat(random.random(count) < 0.75, len(PLACES))
        rate = np.where(slow, random.uniform(0.1, 1.5, len(rows)), random.lognormal(3.5, 1, len(rows)))
        count, a_month = (WEEKS, 52 / 12) if weekly else (MONTHS, 1)
        season = 1 + random.uniform(0, 0.4, (len(rows), 1)) * np.sin(np.arange(count) * np.pi / 6 / a_month)
        demand = random.poisson(rate[:, None] / a_month * season * random.gamma(8, 1 / 8, (len(rows), count)))
        monday = as_of - timedelta(as_of.weekday())
        starts = [monday + timedelta(weeks=at) if weekly else add_months(as_of, at) for at in range(-count, 0)]
        dates = [start.isoformat() for start in starts]
        insert_rows(
            Demand,
            ["item_location", "date", "whole_month", "quantity"],
            (
                (row.pk, start, not weekly, quantity)
                for row, series in zip(rows, demand, strict=True)
                for start, quantity in zip(dates, series.tolist(), strict=True)
            ),
        )
        on_hand = np.ceil(rate * random.gamma(2, 3, len(rows)) + slow * random.integers(0, 6, len(rows))).tolist()
        insert_rows(
            Stock, ["item_location", "on_hand", "held"], ((r.pk, n, 0) for r, n in zip(rows, on_hand, strict=True))
        )
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")


if __name__ == "__main__":
    import sys

    import django

    django.setup()
    build_company(int(sys.argv[1]), date.today(), weekly="weekly" in sys.argv)
