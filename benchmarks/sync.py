"""A day's sync of a large company, before its plan, beside plain imports of the same files.

    python -m benchmarks.sync [ITEM_LOCATIONS]

Set DATABASE_URL for PostgreSQL. Exits with status 1 if the sync takes over 30 s.
"""

import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from benchmarks.company import PLACES
from benchmarks.plan_scale import generate
from benchmarks.scratch import fillrate, scratch_installation

TARGET, APPROVED = 30, 2000
APPROVE = """
from common.models import User
from replenishment.models import Proposal
from replenishment.services.approval import proposals_approve
lines = Proposal.objects.filter(status="open", kind="buy").order_by("vendor", "pk").values_list("pk", "version")
proposals_approve(user=User.objects.get_or_create(username="buyer", role="buyer")[0], versions=dict(lines[:{}]))
"""


def write_day(folder: Path, size: int, day: int) -> None:
    """A third of the stock moves, a fifth sells and a tenth is on order. Our orders come back renumbered."""
    random, today = np.random.default_rng(day), date.today()
    pairs = [f"P{n:06},{place[0]}" for n in range(size // len(PLACES)) for place in PLACES]
    on_hand = np.random.default_rng(0).integers(1, 40, size) + (random.random(size) < 0.2) * random.integers(1, 9, size)
    orders = [f"E{n},V0,{pairs[n]},20,{today + timedelta(n % 40)}," for n in range(day * 1000, size, 10)]
    for at, file in enumerate(sorted((folder / "out").glob("*.csv"))):
        for line in file.read_text().splitlines()[1:]:
            ours, _, _, vendor, sku, place, quantity, due_on, *_ = line.split(",")
            orders.append(f"N{day}-{at},{vendor},{sku},{place},{quantity},{due_on},{ours * (at % 2)}")
        file.unlink()
    tables = {
        "stock": ["sku,location,on_hand", *(f"{pair},{n}" for pair, n in zip(pairs, on_hand.tolist(), strict=True))],
        "demand": ["sku,location,date,quantity", *(f"{pair},{today - timedelta(4 - day)},2" for pair in pairs[day::5])],
        "purchase_orders": ["order,vendor,sku,location,quantity,due_on,reference", *orders],
        "customer_orders": [
            "order,sku,location,quantity,due_on",
            *(f"S{n},{pairs[n]},1,{today + timedelta(n % 30)}" for n in range(day * 2000, size, 20)),
        ],
    }
    for name, lines in tables.items():
        (folder / "in" / f"{name}.csv").write_text("\n".join([*lines, ""]))


def approve() -> None:
    subprocess.run([sys.executable, "-m", "fillrate", "shell", "-v0", "-c", APPROVE.format(APPROVED)], check=True)


def main() -> None:
    size = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    with scratch_installation() as folder:
        generate(size)
        (folder / "in").mkdir()
        write_day(folder, size, 0)
        fillrate("sync", folder)
        write_day(folder, size, 1)
        print(f"Baseline, `import --replace` of a day's files: {fillrate('import', folder / 'in', '--replace')}")
        approve()
        fillrate("sync", folder, "--no-plan")
        approve()
        write_day(folder, size, 2)
        cost = fillrate("sync", folder, "--no-plan")
        print(f"Sync of {size:,} item-locations, with {APPROVED:,} lines going out and as many coming back: {cost}")
        print(f"Its plan: {fillrate('plan')}")
    sys.exit(cost.wall > TARGET)


if __name__ == "__main__":
    main()
