"""AdventureWorks for eight weeks, doing all that the plan asks: ordering, releasing, issuing, reporting and receiving.

    FILLRATE_REFERENCE_DATA=folder python -m benchmarks.plant_weeks

Exits with status 1 if a part is asked for again once it is ordered, issued or used, or if the ledger does not balance.
"""

import csv
import os
import sys
from collections import defaultdict
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from unittest.mock import patch

import django

from benchmarks.scratch import fillrate, scratch_installation

FIRST, WEEKS = date(2014, 7, 1), 8


def sell(first: date, days: int) -> None:
    """Customers take the forecast, as far as the shelf has it."""
    from inventory.models import Demand, LedgerEntry, Stock
    from inventory.services.ledger import ledger_post
    from tests import make

    month = {
        row["sku"]: float(row["quantity"]) for row in make.export("forecasts") if row["month"][:7] == f"{first:%Y-%m}"
    }
    for stock in Stock.objects.filter(on_hand__gt=0).select_related("item_location__item"):
        if sold := min(stock.on_hand, Decimal(round(month.get(stock.item_location.item.sku, 0) * days / 31))):
            ledger_post([LedgerEntry(item_location=stock.item_location, kind="shipment", quantity=-sold)])
            Demand.objects.create(item_location=stock.item_location, date=first, quantity=sold)


def unlike_their_bills(folder: Path) -> list[str]:
    """Completed orders whose ledger entries are not their quantity times the lines of bom.csv."""
    from inventory.models import LedgerEntry
    from manufacturing.models import WorkOrder

    bills: dict[str, dict[str, Decimal]] = defaultdict(dict)
    with (folder / "bom.csv").open() as file:
        for row in csv.DictReader(file):
            if not row["valid_to"]:
                bills[row["parent"]][row["component"]] = Decimal(row["quantity"])
    moved: dict[str, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for order, sku, quantity in LedgerEntry.objects.values_list("reference", "item_location__item__sku", "quantity"):
        moved[order][sku] += quantity
    done = WorkOrder.objects.filter(status="completed").values_list("number", "item_location__item__sku", "quantity")
    return [
        order
        for order, sku, n in done
        if moved[order] != {sku: n} | {part: -n * each for part, each in bills[sku].items()}
    ]


def main() -> None:
    folder = Path(os.environ["FILLRATE_REFERENCE_DATA"], "adventureworks")
    with scratch_installation():
        fillrate("import", folder)
        fillrate("plan", "--as-of", FIRST)
        django.setup()
        from django.utils import timezone

        from tests.fillrate.timeline.crew import Crew, ledger_faults

        crew, twice = Crew(), []
        for week in range(WEEKS):
            today = FIRST + timedelta(7 * week)
            with patch.object(timezone, "now", return_value=timezone.make_aware(datetime.combine(today, time(12)))):
                crew.plan()
                crew.order()
                crew.issue_all()
                twice += crew.plan()
                crew.receive()
                crew.receive()
                twice += crew.plan()
                sell(today, 7)
            print(f"Week {week + 1}: {dict(crew.done)}; asked for again: {len(twice)}", flush=True)
        faults = ledger_faults() + unlike_their_bills(folder)
    print(f"Asked for twice: {twice[:20]}\nFaults in the ledger: {faults[:20]}")
    sys.exit(bool(twice or faults))


if __name__ == "__main__":
    main()
