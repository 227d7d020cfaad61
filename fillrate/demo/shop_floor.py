"""The shop floor: a queue in the machine shop, kanban loops, and worn pumps that come back to be rebuilt."""

from datetime import timedelta
from decimal import Decimal
from functools import partial

from django.utils import timezone

from fillrate.demo.context import Demo
from fillrate.demo.plant import CUSTOMERS, add_item, next_monday, route, uses
from fillrate.demo.trade import demand_series, record_demand
from manufacturing.models import Programme, WorkOrder
from manufacturing.services.kanban import kanban_card_empty, kanban_loop_save
from manufacturing.services.programmes import core_part_set, programme_create
from manufacturing.services.rebuilds import rebuild_start
from manufacturing.services.returns import return_decide, return_receive
from manufacturing.services.steps import work_order_move

#: Item, quantity, days ago, reason, and what was decided.
RETURNS = [
    ("PMP-40", 15, 58, "Exchanged in a dealer's service campaign", {"remanufacture": 14, "scrap": 1}),
    ("PMP-65", 16, 41, "Worn, traded in at the season's end", {"remanufacture": 14, "donate": 2}),
    ("PMP-50", 2, 19, "Ordered in error, unopened", {"restock": 2}),
    ("PMP-80", 1, 9, "Dented in transit", {"refurbish": 1}),
    ("PMP-40", 3, 2, "Leaks at the shaft seal", {}),
    ("PMP-65", 4, 0, "Noisy bearings", {}),
]


def _queue(demo: Demo) -> None:
    """Orders that came in another order than they are due, so that the rules differ."""
    for at, order in enumerate(WorkOrder.objects.order_by("-quantity", "id")):
        order.released_at = order.arrived_at = timezone.now() - timedelta(days=6 - at // 2, hours=at)
        order.save()
    for number, move in (("W401", "start"), ("W400", "finish")):
        work_order_move(user=demo.users["scheduler"], order=WorkOrder.objects.get(number=number), move=move)


def _kanban(demo: Demo) -> None:
    user = demo.users["scheduler"]
    ring = add_item(demo, "PRT-RING", "Casing O-ring", "Pump parts", 0.8, 400, 7, "BRIGHT")
    uses(demo, "KIT-SEAL", ("PRT-RING", "2", "0"))
    shaft, save = demo.item_locations["SHAFT", "PLANT"], partial(kanban_loop_save, user=user, used_at="Wet end bench")
    for loop in (
        save(where=ring, container=Decimal(100), safety=Decimal("0.5"), cards=4),
        save(where=shaft, container=Decimal(60), daily_demand=15, lead_time_days=14),
    ):
        kanban_card_empty(user=user, code=loop.cards.all()[0].code)


def _programme(demo: Demo, series: int, stock: int) -> Programme:
    pump, user = demo.items[f"PMP-{series}"], demo.users["scheduler"]
    core, rebuilt, impeller = f"{pump}-CORE", f"{pump}-R", f"IMP-{series}"
    add_item(demo, core, f"{pump.name}, core", "Cores", series, 0, 0, source="buy")
    where = add_item(
        demo, rebuilt, f"{pump.name}, rebuilt", "Rebuilt pumps", series * 3, stock, 7, unit_price=series * 7
    )
    add_item(demo, impeller, f"Service impeller, series {series}", "Pump parts", series * 0.5, 2, 7, "FERRO")
    route(demo, rebuilt, ("ASSY", "1", "1.2"), ("TEST", "0.25", "0.3"))
    record_demand(demo, where, demand_series(demo, demo.random(rebuilt), "steady", 7))
    programme = programme_create(
        user=user, sku=pump.sku, core_sku=core, rebuilt_sku=rebuilt, location="PLANT", lot_size=12
    )
    for sku, quantity, *figures in (
        (impeller, 1, "0.2", "0.3", "1"),
        ("SRV-BRG", 2, "0.4", "0", "2"),
        (f"MTR-{series}", 1, "0.6", "0.25", "1"),
    ):
        as_is, rework, safety = map(Decimal, figures)
        core_part_set(
            user=user, programme=programme, sku=sku, quantity=quantity, as_is=as_is, rework=rework, safety_stock=safety
        )
    return programme


def build(demo: Demo) -> None:
    _queue(demo)
    _kanban(demo)
    add_item(demo, "SRV-BRG", "Service bearing", "Pump parts", 6, 17, 7, "CORVUS")
    _programme(demo, 40, stock=5)
    irrigation = _programme(demo, 65, stock=4)
    for at, (sku, quantity, days, reason, outcomes) in enumerate(RETURNS):
        back = return_receive(
            user=demo.users["inspector"],
            sku=sku,
            location="PLANT",
            quantity=Decimal(quantity),
            reason=reason,
            customer=CUSTOMERS[at % len(CUSTOMERS)],
            received_on=demo.day(-days),
        )
        for outcome, decided in outcomes.items():
            return_decide(user=demo.users["inspector"], back=back, outcome=outcome, quantity=Decimal(decided))
    rebuild_start(user=demo.users["scheduler"], programme=irrigation, due_on=next_monday(demo) + timedelta(10))
