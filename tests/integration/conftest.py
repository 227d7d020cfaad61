"""A company beside an ERP that exchanges files. A sells 3 a day, has 20 in stock and is bought up to 250."""

import csv
import os
import textwrap
import time
from collections import Counter
from datetime import timedelta

import pytest
from django.utils import timezone

from inventory.models import OrderLine
from manufacturing.models import WorkOrder
from replenishment.services.approval import proposals_approve
from replenishment.services.proposals import proposal_add
from tests import make

PURCHASES = "order,vendor,sku,location,quantity,due_on,reference"


def today(offset=0):
    return timezone.localdate() + timedelta(offset)


def on_order():
    found = Counter()
    for line in [*OrderLine.objects.all(), *WorkOrder.objects.all()]:
        found[line.item_location.item.sku] += line.open_quantity
    return dict(+found)


def approved(vendor="V", **quantities):
    """One order of ours, due in 14 days."""
    buyer = make.user("buyer")
    lines = [
        proposal_add(user=buyer, item_location=make.item_location(sku), quantity=n) for sku, n in quantities.items()
    ]
    return proposals_approve(user=buyer, versions={line.pk: line.version for line in lines}).orders[0]


def purchases(*rows):
    """Each row is (order, sku, quantity, days from today, reference), and the last two may be left out."""
    whole = ((*row, *(14, "")[len(row) - 3 :]) for row in rows)
    return "\n".join([PURCHASES, *(f"{n},V,{sku},MAIN,{q},{today(d)},{r}" for n, sku, q, d, r in whole)])


class Exchange:
    """The ERP's side of a folder."""

    def __init__(self, root):
        self.root, self.name = root, str(root)
        for folder in ("in", "out"):
            (root / folder).mkdir(parents=True)

    def write(self, age=120, **tables):
        for name, text in tables.items():
            (path := self.root / "in" / f"{name}.csv").write_text(textwrap.dedent(text).strip() + "\n")
            os.utime(path, (time.time() - age,) * 2)

    def sync(self, *options, day=0, plan=False, **tables):
        self.write(**tables)
        return make.command("sync", self.name, "--as-of", str(today(day)), *options, *["--no-plan"] * (not plan))

    def files(self):
        return sorted(path.name for path in (self.root / "out").iterdir())

    def take(self):
        rows = []
        for path in sorted((self.root / "out").glob("*.csv")):
            rows += csv.DictReader(path.read_text().splitlines())
            path.unlink()
        return rows


@pytest.fixture
def company(db):
    for sku in "ABC":
        make.terms(sku, unit_cost=10, lead_time_days=14)
        make.item_location(sku, on_hand=20, order_point=50, order_level=250)


@pytest.fixture
def erp(company, tmp_path):
    exchange = Exchange(tmp_path / "erp")
    exchange.sync(stock="sku,location,on_hand\nA,MAIN,20\nB,MAIN,20\nC,MAIN,20", purchase_orders=PURCHASES)
    return exchange
