from collections.abc import Sequence
from copy import copy
from decimal import Decimal

from common.documents import pdf
from common.methods.amounts import exact, figure
from common.methods.wording import dated
from common.models import Company
from inventory.models import Order, OrderLine


def _price(value: Decimal) -> str:
    return figure(value, 2) if value == round(value, 2) else exact(value)


def _still_ordered(line: OrderLine) -> OrderLine:
    shown = copy(line)
    shown.quantity = line.received_quantity if line.withdrawn else line.quantity
    return shown


def _row(line: OrderLine) -> list[str]:
    item, pack = line.item_location.item, line.pack_size if line.packs else None
    quantity = f"{exact(line.quantity)} {item.unit}"
    if pack:
        quantity = f"{figure(line.quantity / pack)} × pack of {exact(pack)}\n({quantity})"
    price = _price(line.unit_cost * (pack or 1)) if line.unit_cost else ""
    return [line.line, f"{item.sku}\n{item.name}", dated(line.due_on), quantity, price, figure(line.value, 2)]


def order_pdf(order: Order, lines: Sequence[OrderLine]) -> bytes:
    """The order as its supplier reads it: in their packs, with the price of a pack."""
    company, supplier = Company.current(), order.supplier
    state = f", {order.status}" if all(line.withdrawn for line in lines) else ""
    lines = [line for line in map(_still_ordered, lines) if line.quantity]
    places = dict.fromkeys(line.item_location.location for line in lines)
    goods = sum((line.value for line in lines), Decimal(0))
    totals = {"Goods": goods}
    if order.discount:
        totals[f"Discount, {figure(order.discount * 100)}%"] = -goods * order.discount
    if order.freight_cost:
        totals["Freight"] = order.freight_cost
    ordered_on = next((dated(line.ordered_on) for line in lines if line.ordered_on), "–")
    sign = company.currency
    return pdf.document(
        f"{order.get_kind_display()} order {order}{state}",
        [
            pdf.blocks(
                {
                    "Ordered by": f"{company.name}\n{company.address}",
                    "Supplier": f"{supplier.name or supplier.code}\n{supplier.address}" if supplier else "",
                    "Deliver to": "\n\n".join(f"{place.name or place.code}\n{place.address}" for place in places),
                }
            ),
            pdf.blocks(
                {
                    "Date": ordered_on,
                    "Delivery terms": f"{order.incoterm} (Incoterms 2020)" if order.incoterm else "As agreed",
                    "Approved by": str(order.created_by or "–"),
                }
            ),
            pdf.grid(
                ["Line", "Item", "Due", "Quantity", f"Price, {sign}", f"Value, {sign}"],
                [_row(line) for line in lines],
                [1.2, 7, 2.6, 3.6, 2.2, 2.6],
                right=[3, 4, 5],
            ),
            *(pdf.text(f"{name}: {figure(value, 2)}", right=True) for name, value in totals.items() if len(totals) > 1),
            pdf.text(f"Total: {sign}{figure(sum(totals.values()), 2)}", size=11, bold=True, right=True),
        ],
    )
