"""Carriers with a year's record, shipments on their way, and a saved study."""

from decimal import Decimal

from fillrate.demo.context import Demo
from inventory.models import Carrier, Claim, CustomerOrderLine, Order, Shipment, ShipmentEvent, ShipmentLine
from inventory.services.shipments import shipment_create, shipment_dispatch, shipment_update
from studies.planning.filling import study_fill
from studies.planning.frame import studies
from studies.services import study_save

#: Code, name, mode, and how often it damages goods or bills more than it quoted.
CARRIERS = [
    ("RIDGE", "Ridgeway Haulage", "road", 0.03, 0.05),
    ("TERN", "Ternwing Parcels", "parcel", 0.12, 0.1),
    ("PRAIRIE", "Prairielink Rail", "rail", 0.06, 0.35),
]


def build(demo: Demo) -> None:
    random, buyer = demo.random("shipments"), demo.users["buyer"]
    carriers = [Carrier.objects.create(code=code, name=name) for code, name, *_ in CARRIERS]
    arrived = Order.objects.filter(lines__line="1", lines__status="received").select_related("vendor")
    for number, order in enumerate(reversed(arrived.prefetch_related("lines__item_location__item")[:60])):
        _, _, mode, damages, overbills = CARRIERS[number % 3]
        lines, quote = list(order.lines.all()), Decimal(int(random.integers(60, 400)))
        shipment = Shipment.objects.create(
            status="delivered",
            carrier=carriers[number % 3],
            mode=mode,
            party=str(order.vendor),
            destination_id=lines[0].item_location.location_id,
            weight=sum(line.quantity * (line.item_location.item.weight or 0) for line in lines),
            freight_cost=quote,
            billed_cost=quote + 35 * (random.random() < overbills),
            promised_on=lines[0].due_on,
            expected_on=lines[0].due_on,
            delivered_on=lines[0].received_on,
        )
        ShipmentLine.objects.bulk_create(
            ShipmentLine(shipment=shipment, order_line=line, quantity=line.quantity, delivered_quantity=line.quantity)
            for line in lines
        )
        ShipmentEvent.objects.create(shipment=shipment, on=lines[0].received_on or demo.today, text="Delivered")
        if random.random() < damages:
            Claim.objects.create(shipment=shipment, kind="damage", claimed=quote, description="Crushed cartons")
    for order in Order.objects.filter(lines__line="1", lines__status="open", lines__due_on__gte=demo.today)[:2]:
        shipment = shipment_create(
            user=buyer, orders=[order.number], carrier=carriers[0], promised_on=demo.day(3), freight_cost=Decimal(185)
        )
        shipment_dispatch(user=buyer, shipment=shipment)
        shipment_update(user=buyer, shipment=shipment, note="Held by snow", expected_on=demo.day(5))
    where = demo.item_locations["FST-101", "CENTRAL"]
    CustomerOrderLine.objects.create(
        order="C7001", customer="Marlow Irrigation", item_location=where, quantity=40, due_on=demo.day(2)
    )
    shipment_create(user=buyer, orders=["C7001"], carrier=carriers[1], mode="parcel", promised_on=demo.day(2))


def after_plan(demo: Demo) -> None:
    user, study = demo.users["manager"], studies()["pooling"]
    inputs = study_fill(user=user, study=study, sku="ELC-101", location="CENTRAL")
    study_save(user=user, study=study, raw=inputs, name="Keep ELC-101 in one place?")
