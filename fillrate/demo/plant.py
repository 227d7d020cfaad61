"""The pumps that the plant makes: three levels of parts, routings, orders, and a machine shop that is overloaded."""

from decimal import Decimal

from fillrate.demo.context import Demo
from fillrate.demo.trade import demand_series, record_demand
from inventory.models import CustomerOrderLine, Holiday, Item, ItemLocation, LedgerEntry, VendorItem, WorkCenter
from inventory.services.ledger import ledger_post
from manufacturing.models import BomLine, FamilyPlan, RoutingStep, TimeFence, WorkOrder

CUSTOMERS = ["Marlow Irrigation", "Tidewell Pools", "Oakhaven Farms", "Kestrel Plumbing Supply"]
#: Series, name, family, pattern, units a month.
PUMPS = [
    (40, "Booster pump", "Booster pumps", "steady", 160),
    (50, "Booster pump", "Booster pumps", "trending", 110),
    (65, "Irrigation pump", "Irrigation pumps", "seasonal", 120),
    (80, "Irrigation pump", "Irrigation pumps", "seasonal", 70),
]


def _add(
    demo: Demo, sku: str, name: str, category: str, cost: float, stock: int, days: int, vendor: str = "", **more: object
) -> ItemLocation:
    item = demo.items[sku] = Item.objects.create(
        sku=sku,
        name=name,
        category=category,
        unit_cost=Decimal(str(cost)),
        source="buy" if vendor else "make",
        lead_time_days=days,
        **more,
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


def _uses(demo: Demo, parent: str, *parts: tuple[str, str, str]) -> None:
    BomLine.objects.bulk_create(
        BomLine(parent=demo.items[parent], component=demo.items[sku], quantity=Decimal(n), scrap_rate=Decimal(scrap))
        for sku, n, scrap in parts
    )


def build(demo: Demo) -> None:
    random, plant = demo.random("plant"), demo.locations["PLANT"]
    centres = {
        code: WorkCenter.objects.create(code=code, name=name, location=plant, hours_per_week=hours)
        for code, name, hours in [("MACH", "Machine shop", 118), ("ASSY", "Assembly", 200), ("TEST", "Test bay", 80)]
    }

    def route(sku: str, *steps: tuple[str, str, str]) -> None:
        for number, (centre, setup, each) in enumerate(steps, 1):
            RoutingStep.objects.create(
                item=demo.items[sku],
                step=10 * number,
                work_center=centres[centre],
                setup_hours=setup,
                hours_per_unit=each,
            )

    Holiday.objects.create(date=demo.today.replace(year=demo.today.year + 1, month=1, day=1))
    _add(demo, "RAW-BAR", "Stainless bar, 25 mm", "Pump parts", 19, 260, 14, "FERRO", unit="M")
    _add(demo, "PRT-SEAL", "Cartridge seal", "Pump parts", 14, 520, 14, "BRIGHT")
    _add(demo, "PRT-BOLT", "Casing bolt", "Pump parts", 0.4, 4200, 7, "HOLT")
    _add(demo, "KIT-SEAL", "Seal and bolt kit", "Pump parts", 17, 0, 0, phantom=True)
    _uses(demo, "KIT-SEAL", ("PRT-SEAL", "1", "0"), ("PRT-BOLT", "8", "0"))
    _add(demo, "SHAFT", "Pump shaft, machined", "Pump parts", 24, 330, 4)
    _uses(demo, "SHAFT", ("RAW-BAR", "0.35", "0.04"))
    route("SHAFT", ("MACH", "1.5", "0.25"))
    for series, name, family, pattern, monthly in PUMPS:
        pump, wet, casing = f"PMP-{series}", f"WET-{series}", f"CSG-{series}"
        _add(demo, f"CST-{series}", f"Raw casting, series {series}", "Pump parts", series * 0.9, monthly, 28, "FERRO")
        _add(
            demo,
            f"MTR-{series}",
            f"Motor, series {series}",
            "Pump parts",
            series * 2.4,
            monthly // (3 if series == 50 else 1),
            21,
            "EMBER",
        )
        _add(demo, casing, f"Casing, machined, series {series}", "Pump parts", series * 1.6, monthly // 3, 5)
        _add(demo, wet, f"Wet end, series {series}", "Pump parts", series * 2.8, monthly // 3, 3)
        where = _add(
            demo, pump, f"{name}, series {series}", family, series * 6.2, monthly // 2, 4, unit_price=series * 10
        )
        _uses(demo, casing, (f"CST-{series}", "1", "0.03"))
        _uses(demo, wet, (casing, "1", "0"), ("SHAFT", "1", "0"), ("KIT-SEAL", "1", "0"))
        _uses(demo, pump, (wet, "1", "0"), (f"MTR-{series}", "1", "0"))
        route(casing, ("MACH", "2", "0.7"))
        route(wet, ("ASSY", "0.5", "0.45"))
        route(pump, ("ASSY", "0.5", "0.6"), ("TEST", "0.25", "0.3"))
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
        for at, (sku, days) in enumerate([(pump, 5), (casing, 1 + series % 7)]):
            WorkOrder.objects.create(
                number=f"W{series}{at}",
                item_location=demo.item_locations[sku, "PLANT"],
                quantity=20 + series // 10 * at,
                due_on=demo.day(days),
            )
    TimeFence.objects.create(item=demo.items["PMP-80"], frozen_days=14)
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
