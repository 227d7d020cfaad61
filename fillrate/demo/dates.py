"""An ordinary Tuesday: big orders, and deliveries that come at the wrong time. Each has a switch of its own."""

from common.methods.months import add_months
from fillrate.demo.context import Demo
from inventory.models import CustomerOrderLine, Demand, Item, ItemLocation, LedgerEntry, Order, OrderLine, VendorItem
from inventory.services.ledger import ledger_post

COST, LEAD_DAYS, MONTHS = 8, 14, 24
#: The switch's setting in bar, and its stock. Each sells about 100 a month.
SWITCHES = [(1, 300), (2, 200), (4, 40), (6, 30), (10, 500), (16, 150), (25, 20)]


def _switch(demo: Demo, number: int, bar: int, on_hand: int) -> ItemLocation:
    sku, name = f"SWI-{number}", f"Pressure switch, {bar} bar"
    item = Item.objects.create(sku=sku, name=name, category="Switches", unit_cost=COST, unit_price=2 * COST)
    vendor = demo.items["VLV-101"].terms.get(preferred=True).vendor
    VendorItem.objects.create(item=item, vendor=vendor, unit_cost=COST, lead_time_days=LEAD_DAYS, preferred=True)
    where = ItemLocation.objects.create(item=item, location=demo.locations["CENTRAL"])
    Demand.objects.bulk_create(
        Demand(item_location=where, date=add_months(demo.today, at - MONTHS), whole_month=True, quantity=sold)
        for at, sold in enumerate(demo.random(sku).poisson(100, MONTHS).tolist())
    )
    ledger_post([LedgerEntry(item_location=where, kind=LedgerEntry.Kind.COUNT, quantity=on_hand)])
    return where


def build(demo: Demo) -> None:
    rush, project, far, dead, early, unwanted, retail = (
        _switch(demo, number, *switch) for number, switch in enumerate(SWITCHES, 101)
    )
    for number, customer, where, quantity, days, extra in [
        ("C9701", "Example Waterworks", rush, 900, 6, False),
        ("C9702", "Example Harbour Project", project, 1000, 150, True),
        ("C9703", "Example Farm Supplies", far, 80, 30, False),
    ]:
        CustomerOrderLine.objects.create(
            order=number, customer=customer, item_location=where, quantity=quantity, due_on=demo.day(days), extra=extra
        )
    for number, where, quantity, days in [
        ("P9701", far, 400, 120),
        ("P9702", dead, 300, -200),
        ("P9703", early, 300, 20),
        ("P9704", unwanted, 6000, 20),
    ]:
        OrderLine.objects.create(
            order=Order.objects.create(
                number=number, kind="purchase", vendor=where.item.terms.get().vendor, imported=True
            ),
            line="1",
            item_location=where,
            quantity=quantity,
            unit_cost=COST,
            ordered_on=demo.day(min(days, 0) - LEAD_DAYS),
            due_on=demo.day(days),
        )
    ItemLocation.objects.filter(pk=retail.pk).update(shortage="lost")
