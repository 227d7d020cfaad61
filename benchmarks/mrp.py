"""MRP on 10,000 items in 6 levels, beside a plain Python netting loop.

    python -m benchmarks.mrp

Set DATABASE_URL for PostgreSQL. Exits with status 1 if a target is missed.
"""

import gc
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from itertools import pairwise
from statistics import median
from typing import Any

import django
import numpy as np

from benchmarks.scratch import fillrate, scratch_installation
from manufacturing.methods.mrp import run_mrp
from tests.manufacturing.reference import as_plant, plain_mrp

LEVELS = [1000, 1800, 1800, 1800, 1800, 1800]
COMPONENTS, WEEKS, CENTRES = 4, 52, 20
#: Far enough ahead that no order's parts are past due.
FIRST_WEEK = 12
#: The plan's default horizon of 18 months, which the kernel must cover too.
DAYS = 548
REPEATS = 5
MONDAY = date.today() - timedelta(date.today().weekday())


@dataclass(frozen=True)
class Model:
    """The arguments of `plain_mrp`, by item."""

    needs: list[dict[int, float]]
    stock: list[float]
    lead: list[int]
    bills: list[list[tuple[int, float]]]
    safety: list[float]
    minimum: list[float]
    multiple: list[float]


def generate() -> Model:
    random, size, firsts = np.random.default_rng(3), sum(LEVELS), np.cumsum([0, *LEVELS])
    bills = []
    for level, (parents, parts) in enumerate(pairwise(LEVELS)):
        # Dealt in turn from a shuffled pack, so that every part is used.
        pack = (firsts[level + 1] + random.permutation(parts)).tolist()
        for parent in range(parents):
            chosen = [pack[(parent * (COMPONENTS + 3) + at) % parts] for at in range(COMPONENTS)]
            bills.append([(part, float(random.integers(1, 3))) for part in chosen])
    needs = [
        {7 * (FIRST_WEEK + week): float(n) for week, n in enumerate(random.integers(5, 50, WEEKS))}
        for _ in range(LEVELS[0])
    ]
    return Model(
        needs=needs + [{}] * (size - LEVELS[0]),
        stock=random.integers(0, 20, size).astype(float).tolist(),
        lead=random.choice([7, 14], size).tolist(),
        bills=bills + [[]] * LEVELS[-1],
        safety=[0.0] * size,
        minimum=[0.0] * size,
        multiple=[0.0] * size,
    )


def store(model: Model) -> None:
    """Every made item also has a routing step, so that the grid has a work centre's load to show."""
    from django.db import connection, transaction

    from common.services.bulk import insert_rows
    from inventory.models import CustomerOrderLine, Item, ItemLocation, Location, Stock, WorkCenter
    from manufacturing.models import BomLine, RoutingStep

    with transaction.atomic():
        plant = Location.objects.create(code="PLANT", kind="plant")
        items = Item.objects.bulk_create(
            Item(sku=f"P{n:05}", source="make" if bill else "buy", lead_time_days=model.lead[n], unit_cost=1)
            for n, bill in enumerate(model.bills)
        )
        rows = ItemLocation.objects.bulk_create(ItemLocation(item=item, location=plant) for item in items)
        centres = WorkCenter.objects.bulk_create(
            WorkCenter(code=f"W{n}", location=plant, hours_per_week=400) for n in range(CENTRES)
        )
        RoutingStep.objects.bulk_create(
            RoutingStep(item=item, step=10, work_center=centres[n % CENTRES], hours_per_unit="0.001")
            for n, item in enumerate(items)
            if model.bills[n]
        )
        insert_rows(
            BomLine,
            ["parent", "component", "quantity", "scrap_rate", "imported"],
            ((items[n].pk, items[part].pk, each, 0, True) for n, bill in enumerate(model.bills) for part, each in bill),
        )
        insert_rows(
            Stock, ["item_location", "on_hand", "held"], ((r.pk, model.stock[n], 0) for n, r in enumerate(rows))
        )
        names = "order line customer item_location quantity shipped_quantity due_on status imported"
        insert_rows(
            CustomerOrderLine,
            names.split(),
            (
                (f"S{n}", str(day), "", rows[n].pk, quantity, 0, MONDAY + timedelta(day), "open", True)
                for n, need in enumerate(model.needs)
                for day, quantity in need.items()
            ),
        )
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")


def timed(work: Callable[[], Any]) -> tuple[float, float]:
    """Wall and CPU seconds."""
    gc.collect()
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - wall, time.process_time() - cpu


def peak_memory() -> float:
    """MiB of the command in a process of its own. It is started while this one is still small."""
    process = subprocess.Popen(
        [sys.executable, "-m", "fillrate", "plan", "--only", "mrp", "--as-of", str(MONDAY)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, used = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("fillrate plan failed")
    return used.ru_maxrss / 1024


def check_orders(expected: list[tuple[int, int, int, float]]) -> None:
    """What the command published must be what the loop found."""
    from inventory.selectors.catalogue import load_catalogue
    from manufacturing.selectors.records import recorded_orders

    found = recorded_orders(load_catalogue(), MONDAY)
    table = np.column_stack([found.row, found.due, found.start, found.quantity])
    np.testing.assert_allclose(table[np.lexsort((found.due, found.row))], expected, atol=1e-5)


def grid_edits() -> list[tuple[float, float]]:
    """Wall and CPU seconds for each of 30 edits of an end item, from the request to the redrawn grid."""
    from django.test import Client
    from django.urls import reverse

    from common.models import User
    from inventory.models import ItemLocation

    client = Client(SERVER_NAME="localhost")
    client.force_login(
        User.objects.create_user("scheduler", role="scheduler"), "django.contrib.auth.backends.ModelBackend"
    )

    def edit(where: ItemLocation) -> None:
        values = {"week": MONDAY + timedelta(7 * (FIRST_WEEK + 2)), "quantity": 500, "version": 0}
        answer = client.post(reverse("manufacturing:mps_edit", args=[where.pk]), values)
        if b'value="500"' not in answer.content:
            raise SystemExit(f"The edit answered {answer.status_code}")

    first, *others = ItemLocation.objects.order_by("pk")[:31]
    edit(first)
    return [timed(partial(edit, where)) for where in others]


def main() -> None:
    model = generate()
    with scratch_installation():
        fillrate("migrate")
        django.setup()
        from django.db import connection

        from common.services.runs import run_now
        from fillrate import plan

        store(model)
        memory, plant = peak_memory(), as_plant(**vars(model), days=DAYS)
        works = {
            "Plain loop": lambda: plain_mrp(**vars(model)),
            "Kernel": lambda: run_mrp(plant),
            "plan --only mrp": lambda: run_now(user=None, **plan.request(as_of=MONDAY, steps=["mrp"])),
        }
        # Taken in turns, so that a busy moment on the machine falls on all three alike.
        times = np.median([[timed(work) for work in works.values()] for _ in range(REPEATS)], axis=0)
        expected = plain_mrp(**vars(model))
        check_orders(expected)
        print(f"{sum(LEVELS):,} items, {len(expected):,} planned orders, {connection.vendor}; medians of {REPEATS}")
        del expected
        edits, edits_cpu = 1000 * np.array(grid_edits()).T
        connection.close()
    for name, (wall, cpu) in zip(works, times, strict=True):
        print(f"{name}: {wall:.3f} s wall, {cpu:.3f} s CPU")
    print(f"Grid edit: {median(edits):.0f} ms wall, {median(edits_cpu):.0f} ms CPU; medians of {len(edits)}")
    (faster, faster_cpu), (slower, slower_cpu) = times[0] / times[1], times[2] / times[0]
    targets = {
        f"Kernel: {faster:.1f} times as fast as the loop ({faster_cpu:.1f} by CPU); at least 5": faster >= 5,
        f"Command: {slower:.1f} times the loop ({slower_cpu:.1f} by CPU); at most 4": slower <= 4,
        f"Command: {memory:.0f} MiB; at most 1,024": memory <= 1024,
        f"Grid edit: worst {max(edits):.0f} ms; under 200": max(edits) < 200,
    }
    for words, met in targets.items():
        print(f"{words}: {'met' if met else 'MISSED'}")
    sys.exit(not all(targets.values()))


if __name__ == "__main__":
    main()
