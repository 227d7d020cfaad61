from datetime import date, timedelta

import pytest
from django.utils import timezone

from common.methods.days import monday
from tests import make
from tests.manufacturing.floor import Floor
from tests.manufacturing.shop import Shop
from tests.replenishment.conftest import run_plan

MONDAY = date(2026, 3, 2)


def day(offset, start=MONDAY):
    return start + timedelta(offset)


def week(number):
    """The Monday that many weeks from this one."""
    return monday(timezone.localdate()) + timedelta(7 * number)


def plant(bom="", orders="", stock="", made="A", bought="", lead_time=0, **tables):
    """Rows without headers, all at location P: "A,B,2", "A,100,2026-03-30" and "B,20", with spaces between rows."""
    items = [f"{sku},{source},{lead_time},1" for skus, source in ((made, "make"), (bought, "buy")) for sku in skus]
    booked = [f"S{n},P,{row}" for n, row in enumerate(orders.split())]
    make.load(
        locations="code,kind\nP,plant",
        items="\n".join(["sku,source,lead_time_days,unit_cost", *items]),
        bom="\n".join(["parent,component,quantity", *bom.split()]),
        customer_orders="\n".join(["order,location,sku,quantity,due_on", *booked]),
        stock="\n".join(["location,sku,on_hand", *(f"P,{row}" for row in stock.split())]),
    )
    if tables:
        make.load(**tables)


def planned(as_of=MONDAY):
    run_plan(as_of=as_of)
    found = {}
    for row in make.export("planned_orders"):
        found.setdefault(row["sku"], []).append(
            (float(row["quantity"]), *(date.fromisoformat(row[n]) for n in ("start_on", "due_on")))
        )
    return found


def totals(as_of=MONDAY):
    return {sku: sum(order[0] for order in orders) for sku, orders in planned(as_of).items()}


@pytest.fixture
def shop(api, monkeypatch):
    """It is noon on a Monday. `shop.wait(n)` makes it n days after that."""
    found = Shop(api("scheduler"), monkeypatch)
    found.wait(0)
    return found


@pytest.fixture
def floor(api, monkeypatch):
    """It is midnight at the start of a Monday. A centre of 40 hours works from 08:00 to 16:00."""
    found = Floor(api("scheduler"), monkeypatch)
    found.clock(0)
    return found
