"""Companies whose forecast is known to the day, so that each right answer can be worked out by hand."""

from calendar import monthrange
from datetime import date, datetime, time, timedelta

import pytest
from django.utils import timezone

from common.methods.months import add_months
from forecasting.models import Adjustment
from inventory.models import CustomerOrderLine, Order, OrderLine
from tests import make
from tests.replenishment.conftest import pending, run_plan

#: A Monday, with ten days of its month gone.
TODAY = date(2027, 10, 11)


def day(offset):
    return TODAY + timedelta(offset)


@pytest.fixture(autouse=True)
def clock(db, monkeypatch):
    """clock(n) makes it noon, n days after TODAY."""

    def set_to(offset):
        monkeypatch.setattr(timezone, "now", lambda: timezone.make_aware(datetime.combine(day(offset), time(12))))

    set_to(0)
    return set_to


def sells(where, daily):
    """`daily` is a day's forecast, or a function that gives it for a month."""
    rate = daily if callable(daily) else lambda month: daily
    make.history(where, [round(30 * rate(TODAY))] * 12, TODAY)
    months = [add_months(TODAY, at) for at in range(20)]
    Adjustment.objects.bulk_create(
        Adjustment(
            item_location=where,
            kind="override",
            month=month,
            quantity=rate(month) * monthrange(month.year, month.month)[1],
        )
        for month in months
    )
    return where


def stocked(sku="A", on_hand=0, daily=10, lead=14, at="MAIN", **settings):
    """Without other settings its order point is 10 × (14 + 1) + 20 = 170, and its level 170 + 200."""
    make.terms(sku, unit_cost=5, lead_time_days=lead)
    usual = {"safety_stock": 20, "quantity_method": "fixed", "quantity_parameter": 200} if daily else {}
    where = make.item_location(sku, at, on_hand, **usual | settings)
    return sells(where, daily) if daily else where


def booked(where, quantity, due, order="SO1", **values):
    return CustomerOrderLine.objects.create(
        order=order, item_location=where, quantity=quantity, due_on=day(due), **values
    )


def on_order(where, quantity, due, number="P1"):
    order = Order.objects.create(number=number, kind="purchase", vendor=where.item.terms.first().vendor, imported=True)
    return OrderLine.objects.create(
        order=order, line="1", item_location=where, quantity=quantity, unit_cost=5, due_on=day(due)
    )


def proposed(**options):
    run_plan(**options)
    return sorted((str(line.item_location), line.quantity) for line in pending())


def exported(table, *columns):
    """Dates as days from TODAY, and figures as numbers."""

    def read(name, text):
        if name.endswith("_on"):
            return (date.fromisoformat(text) - TODAY).days if text else None
        return float(text) if text and name in ("quantity", "value", "on_hand", "on_order") else text

    return [tuple(read(name, row[name]) for name in columns) for row in make.export(table)]
