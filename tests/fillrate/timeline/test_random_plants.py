"""The plan of a real plant against a plain simulation, and then followed. FILLRATE_SEEDS tries that many times more."""

import os
from collections import defaultdict
from contextlib import suppress
from decimal import Decimal

import pytest

from common.methods.errors import Refused
from inventory.models import CustomerOrderLine, Holiday, OrderLine, Stock
from inventory.services.customer_shipping import customer_lines_ship
from manufacturing.models import Alternate, BomLine, ByProduct, TimeFence, WorkOrder
from tests import make
from tests.fillrate.timeline import plant_simulation
from tests.fillrate.timeline.conftest import booked, day, exported, sells
from tests.fillrate.timeline.crew import Crew, ledger_faults
from tests.replenishment.conftest import run_plan

MORE = int(os.environ.get("FILLRATE_SEEDS", 1))


def exactly(fraction):
    return Decimal(fraction.numerator) / fraction.denominator


def build(seed):
    parts = plant_simulation.plants(seed)
    Holiday.objects.bulk_create(Holiday(date=day(n)) for n in plant_simulation.SHUTDOWN)
    for part in reversed(parts):
        settings = {"source": part.source, "make_to_order": part.to_order}
        if part.sender:
            settings |= {"supplied_by": make.location(part.sender.plant), "transfer_days": part.lead}
        else:
            item = make.item(
                part.sku,
                unit="EA" if part.pieces else "KG",
                unit_cost=1,
                **{"work_days" if part.working_days else "lead_time_days": part.lead},
            )
            for below, each, scrap in part.bill:
                BomLine.objects.create(
                    parent=item, component=make.item(below.sku), quantity=exactly(each), scrap_rate=Decimal(scrap) / 100
                )
            for extra, each in part.yields:
                ByProduct.objects.create(parent=item, item=make.item(extra.sku), quantity=exactly(each))
            if part.earlier:
                Alternate.objects.create(component=item, alternate=make.item(part.earlier.sku), use_up=True)
        if part.source == "buy":
            make.terms(part.sku, unit_cost=1)
        settings |= {"lot_rule": "fixed_quantity", "lot_size": part.lot} if part.lot else {}
        where = make.item_location(*part.key, part.on_hand, **settings)
        if part.to_order:
            sells(where, 3)
        for number, (due, quantity) in enumerate(part.booked):
            booked(where, quantity, due, f"{where} {number}")
    run_plan()
    return parts


@pytest.mark.parametrize("seed", range(8 * MORE))
def test_one_plan_is_what_a_plain_loop_finds(seed):
    parts, found = build(seed), defaultdict(list)
    for sku, at, *order in exported("planned_orders", "sku", "location", "start_on", "due_on", "quantity"):
        found[sku, at] += order
    expected = plant_simulation.planned(parts)
    for part in parts:
        assert found[part.key] == pytest.approx([float(n) for order in expected[part.key] for n in order], abs=1e-4), (
            part.key
        )


@pytest.mark.parametrize("seed", range(101, 101 + MORE))
@pytest.mark.long
def test_following_the_plan_ships_every_order_and_buys_nothing_twice(seed, clock):
    parts, crew = build(seed), Crew(seed)
    TimeFence.objects.create(frozen_days=10 * (seed % 2))
    for today in range(0, 200, 7):
        clock(today)
        crew.plan()
        crew.order()
        crew.issue_all()
        for _ in range(3):
            crew.receive()
        for line in CustomerOrderLine.objects.filter(status="open", due_on__lte=day(today)):
            with suppress(Refused):
                customer_lines_ship(user=None, quantities={line.pk: line.open_quantity}, day=day(today))
        assert crew.plan() == [], f"on day {today}"
        if not CustomerOrderLine.objects.filter(status="open").exists():
            break
    assert (today < 150, ledger_faults()) == (True, [])
    expected = plant_simulation.planned(parts)
    for part in parts:
        here = {"item_location__item__sku": part.sku, "item_location__location__code": part.plant}
        ordered = sum(one.quantity for model in (OrderLine, WorkOrder) for one in model.objects.filter(**here))
        assert float(ordered) <= sum(order[2] for order in expected[part.key]) + 1e-4, part.key
        assert not part.pieces or all(row.on_hand % 1 == 0 for row in Stock.objects.filter(**here))
