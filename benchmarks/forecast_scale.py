"""The forecast step of a large catalogue, database to database, beside merely reading its demand through the ORM."""

import argparse
import time
from collections.abc import Callable
from datetime import date

import django
import numpy as np

from benchmarks.scratch import fillrate, scratch_installation
from common.methods.months import add_months

AS_OF, MONTHS, LOCATIONS, ORIGINS = date(2026, 1, 1), 36, 4, 36


def fill(size: int) -> None:
    """Half slow movers, a quarter steady and a quarter seasonal, with every month written out."""
    from django.db import transaction

    from common.services.bulk import insert_rows
    from inventory.models import Demand, Item, ItemLocation, Location

    random, months = np.random.default_rng(1), [add_months(AS_OF, at) for at in range(-MONTHS, 0)]
    shapes = np.array([[0.01] * MONTHS] * 2 + [[1] * MONTHS, 1 + 0.5 * np.sin(np.arange(MONTHS) * np.pi / 6)])
    with transaction.atomic():
        places = [Location.objects.create(code=f"L{at}") for at in range(LOCATIONS)]
        for start in range(0, size // LOCATIONS, 500):
            skus = range(start, min(start + 500, size // LOCATIONS))
            items = Item.objects.bulk_create(Item(sku=f"P{sku}", unit_cost=5) for sku in skus)
            made = ItemLocation.objects.bulk_create(ItemLocation(item=i, location=p) for i in items for p in places)
            demand = random.poisson(random.lognormal(4, 0.7, (len(made), 1)) * random.choice(shapes, len(made)))
            rows = (
                (where.pk, month, True, quantity)
                for where, series in zip(made, demand.tolist(), strict=True)
                for month, quantity in zip(months, series, strict=True)
            )
            insert_rows(Demand, ["item_location", "date", "whole_month", "quantity"], rows)


def timed(name: str, work: Callable[[], object]) -> None:
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    print(f"{name}: {time.perf_counter() - wall:.1f} s wall, {time.process_time() - cpu:.1f} s CPU")


def measure(size: int) -> None:
    from forecasting.selectors.forecasts import forecasts_load
    from forecasting.selectors.inputs import inputs_load
    from inventory.models import Demand
    from inventory.selectors.catalogue import load_catalogue

    fillrate("migrate")
    fill(size)
    for name, as_of in (("first plan", add_months(AS_OF, -1)), ("next month, with scoring", AS_OF)):
        print(f"Forecast step, {name}:", fillrate("plan", "--as-of", as_of, "--only", "forecast"))
    rows = Demand.objects.values_list("item_location_id", "date", "quantity")
    timed("Baseline, only reading demand through the ORM", lambda: sum(1 for _ in rows.iterator(20_000)))
    catalogue = load_catalogue()
    timed("Loading the published forecasts", lambda: forecasts_load(catalogue, AS_OF, 18))
    some = load_catalogue(np.unique(catalogue.item_id)[:2500].tolist())
    inputs = inputs_load(some, AS_OF, origins=ORIGINS)
    timed(f"{ORIGINS} origins of {len(some):,} series", lambda: [inputs.forecast(3, back) for back in range(ORIGINS)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=100_000, help="item-locations")
    size = parser.parse_args().size
    with scratch_installation():
        django.setup()
        measure(size)


if __name__ == "__main__":
    main()
