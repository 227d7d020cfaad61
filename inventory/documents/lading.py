from django.utils import timezone

from common.documents import pdf
from common.methods.amounts import exact, figure
from common.methods.wording import dated
from common.models import Company
from inventory.models import Location, Shipment
from inventory.selectors.lots import shipment_lots
from inventory.selectors.visible import shipment_lines


def bill_of_lading(shipment: Shipment) -> bytes:
    company = Company.current()

    def end(place: Location | None) -> str:
        return (
            f"{company.name}\n{place.name or place.code}\n{place.address}"
            if place
            else f"{shipment.party}\n{shipment.party_address}"
        )

    rows, lines = [], list(shipment_lines(shipment))
    lots = shipment_lots(shipment, lines, timezone.localdate())
    for line in lines:
        item = line.carried.item_location.item
        weight = figure(line.quantity * item.weight) if item.weight else ""
        named = "".join(f"\nLot {one.code}: {exact(one.quantity)}" for one in lots.get(line.pk, []) if one.code)
        rows.append([str(line), f"{item.sku}\n{item.name}{named}", f"{exact(line.quantity)} {item.unit}", weight])
    signature = "\n\nName, date and signature"
    return pdf.document(
        f"Bill of lading {shipment}",
        [
            pdf.blocks(
                {
                    "Shipper": end(shipment.origin),
                    "Consignee": end(shipment.destination),
                    "Carrier": f"{shipment.carrier}\nBy {shipment.mode}\n{shipment.tracking_number}",
                }
            ),
            pdf.blocks(
                {
                    "Delivery terms": shipment.get_incoterm_display() or "As agreed",
                    "To arrive": dated(shipment.promised_on),
                    "Gross weight and freight": f"{figure(shipment.weight)}\n"
                    + (f"{company.currency}{figure(shipment.freight_cost, 2)}" if shipment.freight_cost else ""),
                }
            ),
            pdf.text("Manifest", size=11, bold=True, after=4),
            pdf.grid(["Order", "Goods", "Quantity", "Weight"], rows, [4, 8, 3, 2], right=[2, 3]),
            pdf.blocks(
                {
                    "Handed over by the shipper": signature,
                    "Taken in good order by the carrier": signature,
                    "Received by the consignee": signature,
                }
            ),
        ],
    )
