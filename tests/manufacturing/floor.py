"""A shop floor on a known Monday, scheduled through the command and the API."""

import json
from datetime import datetime, time, timedelta

from django.utils import timezone

from manufacturing.models import WorkOrder
from tests import make
from tests.fillrate.timeline.conftest import day
from tests.manufacturing.shop import Shop


def at(days, hours=0):
    return timezone.make_aware(datetime.combine(day(days), time()) + timedelta(hours=hours))


def short(text):
    """Such as "1 08:30": the days from Monday, and the time."""
    moment = datetime.fromisoformat(text)
    return f"{(moment.date() - day(0)).days} {moment:%H:%M}"


class Floor(Shop):
    def clock(self, days, hours=0):
        self.monkeypatch.setattr(timezone, "now", lambda: at(days, hours))

    def plant(self, routings, orders, centres="CUT,40,1", items="", **tables):
        """At P, without headers: "A,10,CUT,1", an hour a unit; "W1,A,4,@2"; and "CUT,40,1", with one machine."""
        made = " ".join(f"{sku},make,0" for sku in {row.split(",")[0] for row in routings.split()})
        self.build(f"{made} {items}", **{name: tables.pop(name) for name in ("bom", "stock") if name in tables})
        self.load(
            work_centers="location,code,hours_per_week,machines " + " ".join(f"P,{row}" for row in centres.split()),
            routings=f"sku,step,work_center,hours_per_unit {routings}",
        )
        self.orders(orders)
        if tables:
            self.load(**tables)

    def orders(self, rows):
        self.load(work_orders="location,order,sku,quantity,due_on " + " ".join(f"P,{row}" for row in rows.split()))

    def sell(self, rows):
        self.load(customer_orders="location,order,sku,quantity,due_on " + " ".join(f"P,{row}" for row in rows.split()))

    def schedule(self, *options):
        return json.loads(make.command("schedule", *options))

    def operations(self):
        """By order and step: the machine, the start and the end, as published."""
        return {
            f"{row['order']}/{row['step']}": (
                f"{row['work_center']}{row['machine']}",
                short(row["start"]),
                short(row["end"]),
            )
            for row in make.export("operations")
        }

    def published(self):
        return self.get("shop-schedules/published")

    def steps(self, schedule=None):
        """The same, as a schedule stands now."""
        return {
            f"{order['order']}/{one['step']}": (
                f"{one['work_center']}{one['machine']}",
                short(one["start"]),
                short(one["end"]),
            )
            for order in (schedule or self.published())["orders"]
            for one in order["steps"]
        }

    def why(self):
        return {order["order"]: order["why"] for order in self.published()["orders"] if order["why"]}

    def edit(self, schedule, how, number="", status=None, **values):
        named = {"order": f"W{WorkOrder.objects.get(number=number).pk}", "step": 10} if number else {}
        return self.post(f"shop-schedules/{schedule['id']}/{how}", status, **named | values)

    def url(self, number):
        return f"work-orders/{WorkOrder.objects.get(number=number).pk}"

    def move(self, number, how, status=None, **values):
        return self.post(f"{self.url(number)}/move", status, move=how, **values)

    def late(self):
        return {
            row["order"]: ((datetime.fromisoformat(row["expected_on"]).date() - day(0)).days, row["blocked_by"])
            for row in make.export("late_orders")
        }
