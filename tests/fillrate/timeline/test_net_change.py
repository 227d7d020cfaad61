"""In random companies and plants, planning what changed gives what a whole plan gives."""

import random

import pytest

from inventory.models import ItemLocation
from inventory.services.receiving import order_receive
from manufacturing.models import ActionMessage
from replenishment.models import LineAdvice, Policy, Proposal
from tests import make
from tests.fillrate.timeline import test_random_companies, test_random_plants
from tests.fillrate.timeline.conftest import booked, day, on_order, stocked
from tests.replenishment.conftest import run_plan
from tests.visitor import undone


def published():
    tables = [make.export(name) for name in ("forecasts", "policies", "planned_orders", "purchase_plan", "late_orders")]
    lines = Proposal.objects.values_list("item_location", "kind", "quantity", "due_on", "runs_out_on")
    advice = LineAdvice.objects.values_list("order_line", "action", "quantity", "act_on")
    messages = ActionMessage.objects.values_list("item_location", "kind", "quantity", "due_on")
    return [sorted(map(str, rows)) for rows in (*tables, lines, advice, messages)]


@pytest.mark.parametrize("seed", range(3 * test_random_companies.MORE))
@pytest.mark.parametrize("kind", [test_random_companies, test_random_plants], ids=["company", "plant"])
def test_the_same_as_a_whole_plan(kind, seed):
    kind.build(seed)
    before, (counted, sold) = published(), random.Random(seed).choices(list(ItemLocation.objects.order_by("pk")), k=2)
    make.load(stock=f"sku,location,on_hand\n{counted.item.sku},{counted.location.code},333")
    booked(sold, 900, 12, "Rush")
    with undone():
        run_plan()
        expected = published()
    run_plan(changes=True)
    assert published() == expected != before


@pytest.mark.parametrize("imported", [False, True])
def test_a_late_delivery_plans_all_its_vendors_items_again(imported):
    late, other = (stocked(sku, on_hand=300, safety_stock=None) for sku in "AB")
    lines = [on_order(late, 10, -20 - at, f"P{at}") for at in range(6)]
    run_plan()
    before = Policy.objects.get(pk=other.pk).safety_stock
    if imported:
        rows = [f"{line.order},V,A,MAIN,10,{line.due_on},{day(0)}" for line in lines]
        make.load(purchase_orders="\n".join(["order,vendor,sku,location,quantity,due_on,received_on", *rows]))
    for line in [] if imported else lines:
        order_receive(user=None, order=line.order)
    with undone():
        run_plan()
        expected = published()
    run_plan(changes=True)
    assert published() == expected and Policy.objects.get(pk=other.pk).safety_stock > before


def test_sales_that_were_imported_on_their_own_day_count_from_the_next(clock):
    stocked(daily=0)
    make.load(demand=f"sku,location,date,quantity\nA,MAIN,{day(0)},6")
    run_plan()
    clock(1)
    run_plan(steps=["mrp", "proposals"])
    with undone():
        run_plan()
        expected = published()
    run_plan(changes=True)
    assert published() == expected and Proposal.objects.exists()
