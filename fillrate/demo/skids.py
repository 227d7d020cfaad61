"""Pump skids that are made to order, with parts at a coater, an alternate, a by-product and a kit made elsewhere."""

from decimal import Decimal

from common.services.runs import run_now
from fillrate import plan
from fillrate.demo.context import Demo
from fillrate.demo.plant import CUSTOMERS, add_item, next_monday, route, uses
from fillrate.demo.trade import demand_series, record_demand
from inventory.models import CustomerOrderLine, ItemLocation, Order, OrderLine, WorkCenter
from manufacturing.models import Alternate, ByProduct, RoutingStep
from manufacturing.services.issuing import parts_issue
from manufacturing.services.work_orders import work_order_release


def _order(demo: Demo, number: str, where: ItemLocation, quantity: int, days: int) -> CustomerOrderLine:
    customer = CUSTOMERS[quantity % len(CUSTOMERS)]
    return CustomerOrderLine.objects.create(
        order=number, customer=customer, item_location=where, quantity=quantity, due_on=demo.day(days)
    )


def _coated_frames(demo: Demo) -> None:
    add_item(demo, "FRM-RAW", "Skid frame, bare", "Skid parts", 85, 14, 10, "FERRO")
    coated = add_item(demo, "FRM-COAT", "Skid frame, coated", "Skid parts", 22, 6, 7, "HOLT")
    uses(demo, "FRM-COAT", ("FRM-RAW", "1", "0"))
    order = Order.objects.create(number="P-COAT", kind="purchase", vendor=demo.vendors["HOLT"], imported=True)
    line = OrderLine.objects.create(
        order=order,
        line="1",
        item_location=coated,
        quantity=10,
        unit_cost=22,
        ordered_on=demo.day(-2),
        due_on=demo.day(9),
    )
    parts_issue(user=demo.users["scheduler"], order=line, parts=[("FRM-RAW", Decimal(6))])


def _skids(demo: Demo) -> None:
    user, plant = demo.users["scheduler"], demo.locations["PLANT"]
    skid = add_item(
        demo,
        "SKID-2",
        "Twin pump skid",
        "Pump skids",
        1450,
        0,
        10,
        unit_price=2300,
        lead_from_routing=True,
        work_days=2,
    )
    ItemLocation.objects.filter(pk=skid.pk).update(make_to_order=True, forecast_parts=True)
    record_demand(demo, skid, demand_series(demo, demo.random("skids"), "steady", 6))
    add_item(demo, "CTL-20", "Skid controller", "Skid parts", 310, 12, 42, "EMBER")
    add_item(demo, "CTL-10", "Skid controller, earlier model", "Skid parts", 290, 3, 42, "EMBER")
    add_item(demo, "PIPE-50", "Manifold pipe, 50 mm", "Skid parts", 12, 60, 7, "FERRO", unit="M")
    add_item(demo, "OFFCUT", "Stainless offcuts", "Skid parts", 1.2, 0, 0, unit="KG")
    uses(demo, "SKID-2", ("FRM-COAT", "1", "0"), ("CTL-20", "1", "0"), ("PIPE-50", "2.4", "0.04"))
    Alternate.objects.create(component=demo.items["CTL-20"], alternate=demo.items["CTL-10"], use_up=True)
    ByProduct.objects.create(parent=skid.item, item=demo.items["OFFCUT"], quantity=Decimal("0.6"))
    WorkCenter.objects.create(code="FIT", name="Fitting bay", location=plant, hours_per_week=40)
    WorkCenter.objects.create(
        code="CERT", name="Pressure certification", location=plant, hours_per_week=0, vendor=demo.vendors["CORVUS"]
    )
    route(demo, "SKID-2", ("FIT", "2", "5"), ("CERT", "0", "0"))
    RoutingStep.objects.filter(work_center__code="CERT").update(outside_days=3)
    line = _order(demo, "C2001", skid, 4, 16)
    order = work_order_release(user=user, where=skid, quantity=Decimal(4), due_on=line.due_on, customer_line=line.pk)
    parts_issue(user=user, order=order, parts=[("FRM-COAT", Decimal(4)), ("CTL-10", Decimal(3))])
    _order(demo, "C2002", skid, 3, 19)


def _kits_at_the_centre(demo: Demo) -> None:
    """The distribution centre packs them itself, from what the plant sends."""
    kit = add_item(demo, "KIT-PIPE", "Manifold repair kit", "Pump skids", 30, 0, 2, unit_price=65).item
    uses(demo, "KIT-PIPE", ("PIPE-50", "1.5", "0"))
    centre = demo.locations["CENTRAL"]
    ItemLocation.objects.create(
        item=demo.items["PIPE-50"],
        location=centre,
        source="transfer",
        supplied_by=demo.locations["PLANT"],
        transfer_days=2,
    )
    _order(demo, "C2003", ItemLocation.objects.create(item=kit, location=centre, source="make"), 10, 26)


def build(demo: Demo) -> None:
    _coated_frames(demo)
    _skids(demo)
    _kits_at_the_centre(demo)


def after_plan(demo: Demo) -> None:
    """A rush order inside a time fence, so that the next run has something to ask for and to explain."""
    _order(demo, "C8090", demo.item_locations["PMP-80", "PLANT"], 90, (next_monday(demo) - demo.today).days + 8)
    run_now(user=None, **plan.request(as_of=demo.today, steps=["mrp", "proposals"]))
