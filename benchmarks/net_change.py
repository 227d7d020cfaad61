"""Planning what changed beside a whole plan, and how long a publishing plan holds an approval up.

    python -m benchmarks.net_change [ITEM_LOCATIONS]

Set DATABASE_URL for PostgreSQL. Plans run in a process that has started already, as in a worker. Exits with status 1
if 1% of the item-locations take over a tenth of the whole plan.
"""

import random
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from pathlib import Path

import django

from benchmarks.plan_scale import generate
from benchmarks.scratch import fillrate, scratch_installation, tidy

TARGET = 0.1


def timed_plan(**options: bool) -> float:
    from common.services.runs import run_now
    from fillrate import plan

    started = time.perf_counter()
    run_now(user=None, **plan.request(**options))  # type: ignore[arg-type]
    return time.perf_counter() - started


def count_stock(folder: Path, pairs: list[tuple[str, str]]) -> None:
    from common.services.imports import import_files

    path = folder / "stock.csv"
    path.write_text("sku,location,on_hand\n" + "".join(f"{s},{at},{random.randrange(999)}\n" for s, at in pairs))
    import_files(user=None, paths=[path])


def longest_wait() -> float:
    """Someone saves twenty times a second while the next day's plan runs in another process."""
    from django.db import transaction

    from common.services.audit import audit
    from inventory.models import ItemLocation
    from inventory.services.ledger import lock_stock

    places, longest = list(ItemLocation.objects.order_by("?")[:50]), 0.0
    with ThreadPoolExecutor() as pool:
        running = pool.submit(fillrate, "plan", "--as-of", date.today() + timedelta(1))
        while not running.done():
            started = time.perf_counter()
            with transaction.atomic():
                lock_stock()
                audit(None, "stock.adjust", random.choice(places), "Counted")
            longest = max(longest, time.perf_counter() - started)
            time.sleep(0.05)
        running.result()
    return longest


def main() -> None:
    size = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    random.seed(1)
    with scratch_installation() as folder:
        generate(size)
        fillrate("plan")
        tidy()
        django.setup()
        from inventory.models import ItemLocation

        whole, shares = timed_plan(), []
        print(f"Baseline: a whole plan of {size:,}: {whole:.1f} s")
        pairs = list(ItemLocation.objects.order_by("item").values_list("item__sku", "location__code"))
        for name, some in [
            ("1% of the items", pairs[: size // 100]),
            ("1% at random", random.sample(pairs, size // 100)),
        ]:
            count_stock(folder, some)
            shares.append(timed_plan(changes=True) / whole)
            print(f"{name}: {shares[-1] * whole:.2f} s, or {shares[-1]:.3f} of it")
        print(f"The longest that a save waited for a whole plan: {longest_wait():.1f} s")
    sys.exit(max(shares) > TARGET)


if __name__ == "__main__":
    main()
