"""A vendor abroad, order days, a closure, a price rise, a retired item, orders under way and a year of figures."""

from datetime import timedelta
from decimal import Decimal

import numpy as np
from django.db.models import F

from common.models import Company
from fillrate.demo.context import Demo
from fillrate.demo.trade import demand_series, record_demand
from inventory.documents.ubl import NAMESPACES, PREFIX
from inventory.models import ExchangeRate, Item, ItemLocation, LedgerEntry, Threshold, Vendor, VendorClosure, VendorItem
from inventory.services.ledger import ledger_post
from inventory.services.order_changes import order_line_split
from inventory.services.revisions import order_mark_sent
from inventory.services.vendor_documents import document_read
from replenishment.models import Proposal, Snapshot
from replenishment.services.approval import proposals_approve

#: The code, the name, the price in pounds, the units a month, the vendor's minimum and the shelf life.
SEALANTS = [
    ("SLT-10", "Thread sealant, 50 ml", 7, 90, 0, 180),
    ("SLT-20", "Flange sealant, 300 ml", 19, 40, 0, 120),
    ("SLT-30", "Pump paste, 1 kg", 31, 4, 120, 365),
    ("SLT-40", "Gasket cement, 125 ml", 9, 55, 0, 0),
]


def build(demo: Demo) -> None:
    Company.objects.update(currency_code="USD")
    for age, rate in [(-400, "1.24"), (-90, "1.29"), (-10, "1.27")]:
        ExchangeRate.objects.create(currency="GBP", first_day=demo.day(age), rate=Decimal(rate))
    abroad = demo.vendors["WOLD"] = Vendor.objects.create(
        code="WOLD", name="Example Wold Sealants", email="orders@wold.example", currency="GBP", takes_ubl=True
    )
    VendorClosure.objects.create(vendor=abroad, first_day=demo.day(45), last_day=demo.day(58))
    for kind, measure, size in [("minimum", "value", 400), ("container", "volume", 2), ("container", "weight", 900)]:
        Threshold.objects.create(vendor=abroad, kind=kind, measure=measure, size=size)
    random, central = demo.random("buying"), demo.locations["CENTRAL"]
    for sku, name, price, monthly, least, life in SEALANTS:
        sizes = {"weight": Decimal(price) / 25, "volume": Decimal(price) / 9000, "shelf_life_days": life or None}
        item = Item.objects.create(sku=sku, name=name, category="Sealants", unit_price=price * 2, **sizes)
        terms = {"unit_cost": price, "lead_time_days": 21, "min_quantity": least, "vendor_sku": f"WS/{sku[-2:]}0"}
        VendorItem.objects.create(vendor=abroad, item=item, **terms)
        where = ItemLocation.objects.create(item=item, location=central)
        record_demand(demo, where, demand_series(demo, random, "steady", monthly))
        ledger_post([LedgerEntry(item_location=where, kind="count", quantity=Decimal(monthly * 2 // 3 - 1))])
    old = Item.objects.create(sku="SLT-05", name="Jointing compound, withdrawn", unit_cost=11, active=False)
    where = ItemLocation.objects.create(item=old, location=central)
    ledger_post([LedgerEntry(item_location=where, kind="count", quantity=Decimal(340))])
    Vendor.objects.filter(code="CORVUS").update(order_days="25")
    Vendor.objects.filter(code__in=["ALDER", "BRIGHT", "DELTA", "WOLD"]).update(buyer=demo.users["buyer"])
    VendorItem.objects.filter(item__sku__startswith="HOS-", vendor__code="DELTA").update(
        unit_cost=F("unit_cost") * Decimal("1.25")
    )


def _despatch_advice(demo: Demo, order: str, line: str, quantity: Decimal) -> bytes:
    spaces = " ".join(f'xmlns:{name}="{address}"' for name, address in NAMESPACES.items())
    return f"""<DespatchAdvice xmlns="{PREFIX}DespatchAdvice-2" {spaces}>
        <cbc:ID>DN-4471</cbc:ID><cbc:IssueDate>{demo.today}</cbc:IssueDate>
        <cac:OrderReference><cbc:ID>{order}</cbc:ID></cac:OrderReference>
        <cac:DespatchLine><cbc:ID>1</cbc:ID><cbc:DeliveredQuantity>{quantity}</cbc:DeliveredQuantity>
        <cac:OrderLineReference><cbc:LineID>{line}</cbc:LineID></cac:OrderLineReference></cac:DespatchLine>
    </DespatchAdvice>""".encode()


def after_plan(demo: Demo) -> None:
    buyer, lines = demo.users["buyer"], Proposal.objects.filter(item_location__item__sku__in=["SLT-10", "SLT-40"])
    if versions := dict(lines.filter(status="open").values_list("pk", "version")):
        (order,) = proposals_approve(user=buyer, versions=versions).orders
        order_mark_sent(user=buyer, order=order)
        first = order.lines.all()[0]
        later = order_line_split(
            user=buyer, line=first, quantity=first.quantity // 2, due_on=first.due_on + timedelta(14)
        )
        advice = _despatch_advice(demo, order.number, first.line, first.quantity - later.quantity)
        document_read(user=buyer, content=advice)
    _earlier_weeks(demo)


def _earlier_weeks(demo: Demo) -> None:
    """Stock has come down over the year, while service rose."""
    random, weeks = demo.random("snapshots"), np.arange(1, 52)
    Snapshot.objects.bulk_create(
        Snapshot(
            day=demo.day(-7 * week),
            location_id=now.location_id,
            stock=now.stock * (1 + week / 300 + random.normal(0, 0.015)),
            excess=now.excess * (1 + week / 90 + random.normal(0, 0.04)),
            yearly_demand=now.yearly_demand * (1 - week / 900),
            asked=now.asked,
            served=now.asked * min(0.975 - week / 1300 + random.normal(0, 0.008), 1),
            late=now.late * random.uniform(0.5, 1.6),
            awaiting=now.awaiting * random.uniform(0.6, 1.2),
        )
        for now in list(Snapshot.objects.filter(day=demo.today))
        for week in weeks.tolist()
    )
