"""A seal kit that is made from a perishable grease and an inspected O-ring, with lots from vendor to customer."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from common.methods.months import add_months
from fillrate.demo.context import Demo
from inventory.methods.barcodes import check_digit
from inventory.methods.picking import LotPart
from inventory.models import (
    Carrier,
    CustomerOrderLine,
    Demand,
    Item,
    ItemLocation,
    LedgerEntry,
    Order,
    OrderLine,
    VendorItem,
)
from inventory.services.ledger import ledger_post
from inventory.services.lots import lot_ensure
from inventory.services.receiving import Part, order_receive
from inventory.services.shipments import shipment_create, shipment_dispatch


def _item(demo: Demo, number: int, sku: str, name: str, cost: int, sold: int, **more: object) -> ItemLocation:
    # GS1 keeps the prefix 952 for examples.
    gtin = f"952000000{number:03}"
    item = demo.items[sku] = Item.objects.create(
        sku=sku,
        name=name,
        category="Service kits",
        unit_cost=cost,
        unit_price=2 * cost,
        barcode=f"{gtin}{check_digit(gtin)}",
        lot_tracked=True,
        **more,
    )
    vendor = demo.items["SEL-301"].terms.get(preferred=True).vendor
    VendorItem.objects.create(item=item, vendor=vendor, unit_cost=cost, lead_time_days=14, preferred=True)
    where = demo.item_locations[sku, "CENTRAL"] = ItemLocation.objects.create(
        item=item, location=demo.locations["CENTRAL"]
    )
    Demand.objects.bulk_create(
        Demand(item_location=where, date=add_months(demo.today, at - 18), whole_month=True, quantity=quantity)
        for at, quantity in enumerate(demo.random(sku).poisson(sold, 18).tolist())
    )
    return where


def ordered(demo: Demo, number: str, where: ItemLocation, quantity: int, days: int) -> OrderLine:
    order = Order.objects.create(number=number, kind="purchase", vendor=where.item.terms.get().vendor, imported=True)
    return OrderLine.objects.create(
        order=order,
        line="1",
        item_location=where,
        quantity=quantity,
        unit_cost=where.item.unit_cost,
        ordered_on=demo.day(min(days - 14, 0)),
        due_on=demo.day(days),
    )


def received(demo: Demo, number: str, where: ItemLocation, *lots: LotPart) -> None:
    line = ordered(demo, number, where, int(sum(lot.quantity for lot in lots)), 0)
    order_receive(user=demo.users["buyer"], order=line.order, parts=[Part(line.pk, Decimal(line.quantity), lots=lots)])


def build(demo: Demo) -> None:
    grease = _item(demo, 1, "KIT-GRS", "Silicone grease, 50 g tube", 4, 90, shelf_life_days=180)
    ring = _item(demo, 2, "KIT-ORG", "O-ring 40 × 3, nitrile", 1, 600)
    kit = _item(demo, 3, "KIT-100", "Seal service kit", 12, 40)
    soon, later = LotPart(Decimal(200), "G2411", demo.day(21), "C-01"), LotPart(Decimal(120), "G2502", bin="C-02")
    received(demo, "P9801", grease, soon, later)
    received(demo, "P9802", ring, LotPart(Decimal(800), "N7731", bin="A-14"))
    ordered(demo, "P9803", grease, 120, 45)
    old, counted = lot_ensure(grease.item, "G2403", demo.day(-4)), timezone.now() - timedelta(30)
    ledger_post(
        [LedgerEntry(item_location=grease, kind="count", quantity=Decimal(18), lot=old, bin="C-01", at=counted)]
    )
    ledger_post(
        [
            LedgerEntry(item_location=where, kind=kind, quantity=Decimal(quantity), reference="KITTING-12")
            for where, kind, quantity in [
                (grease, "consumption", -60),
                (ring, "consumption", -120),
                (kit, "production", 60),
            ]
        ]
    )
    for number, customer, quantity in [("C9801", "Example Waterworks", 12), ("C9802", "Example Farm Supplies", 8)]:
        CustomerOrderLine.objects.create(
            order=number, customer=customer, item_location=kit, quantity=quantity, due_on=demo.today
        )
        buyer, carrier = demo.users["buyer"], Carrier.objects.first()
        shipment = shipment_create(user=buyer, orders=[number], carrier=carrier, promised_on=demo.day(2))
        shipment_dispatch(user=buyer, shipment=shipment)
