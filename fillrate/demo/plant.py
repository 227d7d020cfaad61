"""The pumps that the plant makes: three levels of parts, routings, orders, and a machine shop that is overloaded."""

from datetime import date, timedelta
from decimal import Decimal

from fillrate.demo.context import Demo
from fillrate.demo.trade import demand_series, record_demand
from inventory.models import CustomerOrderLine, Holiday, Item, ItemLocation, LedgerEntry, VendorItem, WorkCenter
from inventory.services.ledger import ledger_post
from manufacturing.models import BomLine, FamilyPlan, FirmWeek, RoutingStep, TimeFence, WorkOrder

CUSTOMERS = ["Marlow Irrigation", "Tidewell Pools", "Oakhaven Farms", "Kestrel Plumbing Supply"]
#: Series, name, family, pattern, units a month.
PUMPS = [
    (40, "Booster pump", "Booster pumps", "steady", 160),
    (50, "Booster pump", "Booster pumps", "trending", 110),
    (65, "Irrigation pump", "Irrigation pumps", "seasonal", 120),
    (80, "Irrigation pump", "Irrigation pumps", "seasonal", 70),
]


def add_item(
    demo: Demo, sku: str, name: str, category: str, cost: float, stock: int, days: int, vendor: str = "", **more: object
) -> ItemLocation:
    item = demo.items[sku] = Item.objects.create(
        sku=sku,
        name=name,
        category=category,
        unit_cost=Decimal(str(cost)),
        lead_time_days=days,
        **{"source": "buy" if vendor else "make"} | more,
    )
    if vendor:
        VendorItem.objects.create(
            vendor=demo.vendors[vendor], item=item, unit_cost=item.unit_cost, multiple=10, preferred=True
        )
    where = demo.item_locations[sku, "PLANT"] = ItemLocation.objects.create(item=item, location=demo.locations["PLANT"])
    if vendor:
        ItemLocation.objects.filter(pk=where.pk).update(lot_rule="periodic", lot_size=3)
    if stock:
        ledger_post(
            [LedgerEntry(item_location=where, kind="count", quantity=Decimal(stock), reference="Opening count")]
        )
    return where


def uses(demo: Demo, parent: str, *parts: tuple[str, str, str]) -> None:
    BomLine.objects.bulk_create(
        BomLine(parent=demo.items[parent], component=demo.items[sku], quantity=Decimal(n), scrap_rate=Decimal(scrap))
        for sku, n, scrap in parts
    )


def route(demo: Demo, sku: str, *steps: tuple[str, str, str]) -> None:
    centres = WorkCenter.objects.in_bulk(field_name="code")
    RoutingStep.objects.bulk_create(
        RoutingStep(
            item=demo.items[sku], step=10 * number, work_center=centres[centre], setup_hours=setup, hours_per_unit=each
        )
        for number, (centre, setup, each) in enumerate(steps, 1)
    )


def next_monday(demo: Demo) -> date:
    """Assembly's work starts from this day, so that it fits however little of this week is left."""
    return demo.day(7 - demo.today.weekday())


def build(demo: Demo) -> None:
    random, plant = demo.random("plant"), demo.locations["PLANT"]
    monday, friday = next_monday(demo), next_monday(demo) + timedelta(4)
    for code, name, hours in [("MACH", "Machine shop", 110), ("ASSY", "Assembly", 240), ("TEST", "Test bay", 100)]:
        WorkCenter.objects.create(code=code, name=name, location=plant, hours_per_week=hours)
    Holiday.objects.create(date=demo.today.replace(year=demo.today.year + 1, month=1, day=1))
    add_item(demo, "RAW-BAR", "Stainless bar, 25 mm", "Pump parts", 19, 260, 14, "FERRO", unit="M")
    add_item(demo, "PRT-SEAL", "Cartridge seal", "Pump parts", 14, 520, 14, "BRIGHT")
    add_item(demo, "PRT-BOLT", "Casing bolt", "Pump parts", 0.4, 4200, 7, "HOLT")
    add_item(demo, "KIT-SEAL", "Seal and bolt kit", "Pump parts", 17, 0, 0, phantom=True)
    uses(demo, "KIT-SEAL", ("PRT-SEAL", "1", "0"), ("PRT-BOLT", "8", "0"))
    add_item(demo, "SHAFT", "Pump shaft, machined", "Pump parts", 24, 240, 4)
    uses(demo, "SHAFT", ("RAW-BAR", "0.35", "0.04"))
    route(demo, "SHAFT", ("MACH", "1.5", "0.25"))
    for series, name, family, pattern, monthly in PUMPS:
        pump, wet, casing = f"PMP-{series}", f"WET-{series}", f"CSG-{series}"
        add_item(
            demo, f"CST-{series}", f"Raw casting, series {series}", "Pump parts", series * 0.9, monthly, 28, "FERRO"
        )
        add_item(
            demo,
            f"MTR-{series}",
            f"Motor, series {series}",
            "Pump parts",
            series * 2.4,
            monthly // (3 if series == 50 else 1),
            21,
            "EMBER",
        )
        add_item(demo, casing, f"Casing, machined, series {series}", "Pump parts", series * 1.6, 0, 5)
        add_item(demo, wet, f"Wet end, series {series}", "Pump parts", series * 2.8, 60, 3)
        where = add_item(
            demo, pump, f"{name}, series {series}", family, series * 6.2, monthly * 3 // 4, 4, unit_price=series * 10
        )
        uses(demo, casing, (f"CST-{series}", "1", "0.03"))
        uses(demo, wet, (casing, "1", "0"), ("SHAFT", "1", "0"), ("KIT-SEAL", "1", "0"))
        uses(demo, pump, (wet, "1", "0"), (f"MTR-{series}", "1", "0"))
        route(demo, casing, ("MACH", "2", "0.7"))
        route(demo, wet, ("ASSY", "0.5", "0.45"))
        route(demo, pump, ("ASSY", "0.5", "0.6"), ("TEST", "0.25", "0.3"))
        ItemLocation.objects.filter(pk=where.pk).update(lot_rule="fixed_quantity", lot_size=20)
        record_demand(demo, where, demand_series(demo, random, pattern, monthly))
        for number, days in enumerate(sorted(random.integers(3, 50, 5)), 1):
            CustomerOrderLine.objects.create(
                order=f"C{series}0{number}",
                customer=CUSTOMERS[(number + series) % 4],
                item_location=where,
                quantity=int(random.integers(5, monthly // 3)),
                due_on=demo.day(int(days)),
            )
        FirmWeek.objects.create(item_location=where, week=monday, due_on=friday, quantity=40 if monthly > 100 else 20)
        for at, (sku, due_on) in enumerate([(pump, friday), (casing, demo.day(series % 7))]):
            WorkOrder.objects.create(
                number=f"W{series}{at}",
                item_location=demo.item_locations[sku, "PLANT"],
                quantity=20 + series // 10 * at,
                due_on=due_on,
            )
    TimeFence.objects.create(item=demo.items["PMP-80"], frozen_days=15)
    FamilyPlan.objects.create(
        family="Irrigation pumps",
        workers=5,
        units_per_worker=40,
        overtime=150,
        subcontract=210,
        most_subcontract=40,
        holding=10,
        backorder=80,
    )
