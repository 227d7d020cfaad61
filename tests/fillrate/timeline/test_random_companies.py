"""The product against a plain simulation, on seeded random companies. FILLRATE_SEEDS tries that many times more."""

import os
from collections import defaultdict
from contextlib import suppress
from decimal import Decimal

import pytest

from common.methods.errors import Refused
from inventory.models import CustomerOrderLine, Demand, LedgerEntry, OrderLine, Stock
from inventory.services.customer_shipping import customer_lines_ship
from inventory.services.ledger import ledger_post
from inventory.services.orders import order_line_confirm
from inventory.services.receiving import Part, order_receive, transfer_ship
from manufacturing.models import ActionMessage, BomLine, WorkOrder
from manufacturing.services.work_orders import work_order_change, work_order_complete, work_order_release
from replenishment.selectors.outlook import visible_advice
from replenishment.services.approval import proposals_approve
from tests import make
from tests.fillrate.timeline import simulation
from tests.fillrate.timeline.conftest import TODAY, booked, day, exported, on_order, sells
from tests.replenishment.conftest import pending, run_plan, versions

MORE = int(os.environ.get("FILLRATE_SEEDS", 1))
DAYS = 300


def build(seed):
    places, transit = simulation.company(seed)
    above = make.location("P", working_days="1234567")
    for code, days in transit.items():
        above = make.location(code, supplied_by=above, transfer_days=days, working_days="1234567")
    stored = {}
    for place in places:
        if place.bill:
            made = make.item(place.sku, source="make", lead_time_days=place.lead, unit_cost=9)
            BomLine.objects.bulk_create(
                BomLine(parent=made, component=make.item(p.sku), quantity=n) for p, n in place.bill
            )
        elif not place.supplier:
            make.terms(place.sku, unit_cost=5, lead_time_days=place.lead, multiple=place.multiple)
        where = stored[place.key] = make.item_location(
            *place.key, place.on_hand, planning=place.planning, **place.settings
        )
        if place.daily:
            sells(where, place.daily)
        for number, (due, quantity) in enumerate(place.booked):
            booked(where, quantity, due, f"{where} {number}")
        for number, (due, quantity) in enumerate(place.on_order):
            on_order(where, quantity, due, f"{place.sku} {number}")
    run_plan()
    return places, stored


@pytest.mark.parametrize("seed", range(30 * MORE))
def test_one_plan_covers_all_that_it_can_and_no_more(seed):
    places, _ = build(seed)
    new = defaultdict(list)
    for sku, at, *order in exported("planned_orders", "sku", "location", "start_on", "due_on", "quantity"):
        new[sku, at].append(tuple(order))
    by_mrp = set(new)
    for sku, at, *order in exported("purchase_plan", "sku", "location", "order_on", "due_on", "quantity"):
        if (sku, at) not in by_mrp:
            new[sku, at].append(tuple(order))
    needs = simulation.demands(places, new, TODAY, DAYS)
    runs_out = {(sku, at): when for sku, at, when in exported("outlook", "sku", "location", "runs_out_on")}
    levels = {(row["sku"], row["location"]): float(row["order_level"]) for row in make.export("policies")}
    expedited = {
        order: when
        for order, action, when in exported("advice", "order", "action", "needed_on")
        if action == "expedite"
    }

    for place in places:
        need, receipts = needs[place.key], simulation.counted(place)
        short = next((at for at, stock in enumerate(simulation.balances(place, need, receipts)) if stock < -1e-4), DAYS)
        assert min(DAYS if runs_out[place.key] is None else runs_out[place.key], DAYS) == short, place.key

        # Advice lets a line be two days late for a forecast.
        moved = [
            (expedited.get(f"{place.sku} {n}", due - 2), quantity)
            for n, (due, quantity) in enumerate(place.on_order)
            if due >= -simulation.DOUBT
        ]
        arrivals = [(max(due, place.lead), quantity) for _, due, quantity in new[place.key]]
        assert min(simulation.balances(place, need, moved + arrivals)[place.lead :]) >= -1, place.key

        there = place.on_hand + sum(quantity for _, quantity in receipts)
        kept = place.settings["safety_stock"] if place.planning == "mrp" else levels[place.key]
        for start, due, quantity in sorted(new[place.key]):
            there += quantity
            if due + 14 < DAYS:
                assert there - sum(need[: max(due, place.lead) + 14]) <= kept + place.multiple + 1, (place.key, start)


class Works:
    """People who do all that the plan asks, when it asks, and suppliers who keep their word."""

    def __init__(self, places, stored):
        self.places, self.stored, self.boss = places, stored, make.user("manager")
        self.walk_ins = {place.key: simulation.forecast_left(place, TODAY, 80) for place in places}

    def plan(self):
        run_plan(steps=["mrp", "proposals"])
        return [(line.kind, str(line.item_location), line.quantity) for line in pending()]

    def only_follows_a_cut(self):
        """A transfer cut to what its sender has moves the branch's later orders, and so MRP's coming week."""
        return self.cut and all(line.origin == "mrp" for line in pending())

    def move_in(self):
        """Parts follow a work order once it has moved, so this goes on until nothing moves."""
        for advice in visible_advice(None).filter(action="expedite", order_line__order__kind="purchase"):
            order_line_confirm(user=self.boss, line=advice.order_line, version=None, expected_on=advice.needed_on)
        moves = list(ActionMessage.objects.filter(kind="move_in").exclude(work_order_id=None))
        for message in moves:
            work_order_change(
                user=None, order=WorkOrder.objects.get(pk=message.work_order_id), due_on=message.needed_on
            )
        if moves:
            self.plan()
            self.move_in()

    def approve(self):
        self.move_in()
        self.cut = any(step[0] == "Fair share" for line in pending() for step in line.working)
        releases = [(m.item_location, m.quantity, m.due_on) for m in ActionMessage.objects.filter(kind="release")]
        releases += [
            (p.item_location, p.quantity, p.due_on) for p in pending() if (p.kind, p.origin) == ("make", "order_point")
        ]
        if lines := [line for line in pending() if line.kind != "make"]:
            proposals_approve(user=self.boss, versions=versions(lines))
        for where, quantity, due_on in releases:
            work_order_release(user=None, where=where, quantity=quantity, due_on=due_on, allow_short=True)

    def receive(self, today):
        for line in OrderLine.objects.filter(status="open"):
            coming = line.shipped_quantity - line.received_quantity if line.order.source else line.open_quantity
            if coming and -simulation.DOUBT <= (line.arrives_on - day(today)).days <= 0:
                order_receive(user=None, order=line.order, parts=[Part(line.pk, coming)])
        for order in WorkOrder.objects.filter(status="released", due_on__lte=day(today)).order_by(
            "item_location__item__sku", "due_on"
        ):
            with suppress(Refused):
                work_order_complete(user=None, order=order, good=order.open_quantity)

    def ship(self, today):
        """Returns the places that could not send all that was due."""
        short = []
        for line in CustomerOrderLine.objects.filter(status="open", due_on__lte=day(today)):
            try:
                customer_lines_ship(user=None, quantities={line.pk: line.open_quantity}, day=day(today))
            except Refused:
                short.append((line.item_location.item.sku, line.item_location.location.code))
        for line in OrderLine.objects.filter(status="open", order__kind="transfer", shipped_quantity=0):
            receiver = line.item_location.location
            # A transfer of excess leaves at once, and one from the usual supplier as late as it can.
            if line.order.source != receiver.supplied_by or (line.due_on - day(today)).days <= receiver.transfer_days:
                with suppress(Refused):
                    transfer_ship(user=None, order=line.order, parts=[Part(line.pk, line.quantity)])
        return short

    def sell(self, today):
        for key, where in self.stored.items():
            if sold := Decimal(round(self.walk_ins[key][today])):
                ledger_post([LedgerEntry(item_location=where, kind="shipment", quantity=-sold)])
                row = Demand.objects.get_or_create(item_location=where, date=day(today), defaults={"quantity": 0})[0]
                Demand.objects.filter(pk=row.pk).update(quantity=row.quantity + sold)
        # Advice lets supply be two days late for a forecast.
        held = {
            key: sum(stock.on_hand for stock in Stock.objects.filter(item_location=where))
            for key, where in self.stored.items()
        }
        return [place.key for place in self.places if held[place.key] < -1 - 2 * place.daily]


@pytest.mark.parametrize("seed", range(100, 100 + 4 * MORE))
@pytest.mark.long
def test_a_month_of_following_the_plan(seed, clock):
    places, stored = build(seed)
    works, unavoidable = Works(places, stored), {place.key: place.cumulative_lead for place in places}
    for today in range(30):
        clock(today)
        if checked := today % 6 == 0:
            works.plan()
            works.approve()
            assert works.plan() == [] or works.only_follows_a_cut(), "planning again"
            works.approve()
        works.receive(today)
        lines = works.plan()
        # What has arrived may free a transfer that was waiting for it.
        assert not checked or [line for line in lines if line[0] != "transfer"] == [], "after receiving"
        works.approve()
        short = works.ship(today)
        assert not checked or works.plan() == [], "after shipping"
        short += works.sell(today)
        assert [key for key in short if today > unavoidable[key]] == [], f"on day {today}"
