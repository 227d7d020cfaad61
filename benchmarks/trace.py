"""Tracing a lot through a long ledger, beside reading the whole ledger and walking it in memory."""

import argparse
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import django

from benchmarks.scratch import fillrate, scratch_installation

TARGET_S = 1
#: A vendor's lot goes into this many work orders on each of three levels, and a product's lot to this many customers.
FAN, CUSTOMERS = 4, 10
Row = tuple[int, str, int, str, int]


def _family(lots: list[int], new_lot: Callable[[int], int]) -> Iterator[Row]:
    """(level, kind, quantity, document, lot) for all that is made from one vendor's lot, with a second part in each."""
    lot = new_lot(0)
    lots.append(lot)
    shared = lots[(len(lots) - 1) // 25 * 25]
    yield 0, "receipt", 1000, f"P{lot} line 1", lot
    made = [lot]
    for level in (1, 2, 3):
        parts, made = made, []
        for part in parts * FAN:
            made.append(product := new_lot(level))
            yield level - 1, "consumption", -10, f"WO-{product}", part
            yield 0, "consumption", -1, f"WO-{product}", shared
            yield level, "production", 100, f"WO-{product}", product
    for product in made:
        yield from ((3, "shipment", -5, f"C{product}-{customer} line 1", product) for customer in range(CUSTOMERS))


def build(entries: int) -> tuple[list[int], int]:
    """The vendors' lots, of which each 25th is in 25 families, and the last product's lot."""
    from django.db import connection, transaction
    from django.utils import timezone

    from common.services.bulk import analyse, insert_rows
    from inventory.models import Item, ItemLocation, LedgerEntry, Location, Lot

    place, now = Location.objects.create(code="MAIN"), connection.ops.adapt_datetimefield_value(timezone.now())
    places = [ItemLocation.objects.create(item=Item.objects.create(sku=f"L{n}"), location=place) for n in range(4)]
    levels: list[int] = []
    bought: list[int] = []
    rows: list[Row] = []

    def new_lot(level: int) -> int:
        levels.append(level)
        return len(levels)

    while len(rows) < entries:
        rows += _family(bought, new_lot)
    with transaction.atomic():
        lots = ((pk, places[level].item_id, f"LOT{pk}", "", now) for pk, level in enumerate(levels, 1))
        insert_rows(Lot, ["id", "item", "code", "hold_reason", "created_at"], lots)
        names = ["item_location", "kind", "quantity", "reference", "lot", "at"]
        insert_rows(LedgerEntry, names, ((places[level].pk, *rest, now) for level, *rest in rows))
    for model in (Lot, LedgerEntry):
        analyse(model, len(rows))
    print(f"{len(rows):,} entries in {len(levels):,} lots; the target is {TARGET_S} s")
    return bought, len(levels)


def shipments_by_scanning(lot: int) -> int:
    from common.selectors.bulk import raw_rows
    from inventory.models import LedgerEntry

    used, made, shipped = defaultdict(set), {}, defaultdict[int, int](int)
    for kind, document, of in raw_rows(LedgerEntry.objects.order_by().values_list("kind", "reference", "lot_id")):
        if kind == "consumption":
            used[of].add(document)
        elif kind == "production":
            made[document] = of
        shipped[of] += kind == "shipment"
    seen = frontier = {lot}
    while frontier := {made[document] for one in frontier for document in used[one]} - seen:
        seen = seen | frontier
    return sum(shipped[one] for one in seen)


def timed(name: str, work: Callable[..., Any], *args: Any) -> Any:
    wall, cpu = time.perf_counter(), time.process_time()
    result = work(*args)
    print(f"  {name}: {time.perf_counter() - wall:.3f} s wall, {time.process_time() - cpu:.3f} s CPU")
    return result


def measure(entries: int) -> None:
    from django.test import Client

    from common.models import User
    from inventory.selectors.trace import Tracer

    bought, product = build(entries)
    client = Client(headers={"Host": "localhost"})
    client.force_login(User.objects.create_user("i", role="inspector"), "django.contrib.auth.backends.ModelBackend")
    client.get(f"/lots/{product}/")
    for name, lot in ("An ordinary lot", bought[1]), ("A lot that is in 25 times as much", bought[0]):
        print(name)
        found = timed("forward", Tracer(None).forward, [lot])
        page = timed("its whole page, both ways", client.get, f"/lots/{lot}/")
        expected = timed("baseline, reading the ledger", shipments_by_scanning, lot)
        if page.status_code != 200 or sum(end.kind == "customer" for end in found.ends) != expected:
            raise SystemExit("The two ways disagree, so these times mean nothing.")
        print(f"  {expected:,} shipments, through {len(found.links):,} steps")
    print("A product's lot")
    print(f"  {len(timed('back', Tracer(None).back, [product]).ends)} deliveries")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--entries", type=int, default=1_000_000)
    entries = parser.parse_args().entries
    with scratch_installation():
        fillrate("migrate")
        django.setup()
        measure(entries)


if __name__ == "__main__":
    main()
