from collections.abc import Sequence

from common.documents import pdf
from common.methods import amounts
from common.methods.amounts import exact, figure
from common.methods.wording import dated
from common.models import Company
from inventory.documents.wording import wording_of
from inventory.models import Order, OrderLine


def _row(line: OrderLine, code: str) -> list[str]:
    item, pack = line.item_location.item, line.pack_size if line.packs else None
    quantity = f"{exact(line.quantity)} {item.unit}"
    if pack:
        quantity = f"{figure(line.quantity / pack)} × pack of {exact(pack)}\n({quantity})"
    price = amounts.price(line.price * (pack or 1)) if line.price else ""
    named = f"{code}\n{item.name}\nOur code: {item.sku}" if code else f"{item.sku}\n{item.name}"
    return [line.line, named, dated(line.due_on), quantity, price, figure(line.vendor_value, 2)]


def order_pdf(order: Order, lines: Sequence[OrderLine]) -> bytes:
    """The order as its supplier reads it: in their codes, currency and packs, with the price of a pack."""
    company, supplier = Company.current(), order.supplier
    state = f", {order.status}" if all(line.withdrawn for line in lines) else ""
    lines = (said := wording_of(order, lines)).lines
    places = dict.fromkeys(line.item_location.location for line in lines)
    totals = {"Goods": said.goods}
    if order.discount:
        totals[f"Discount, {figure(order.discount * 100)}%"] = -said.discount
    if order.freight_cost:
        totals["Freight"] = said.freight
    ordered_on = next((dated(line.ordered_on) for line in lines if line.ordered_on), "–")
    sign = f"{order.currency} " if order.currency else company.currency
    return pdf.document(
        f"{order.get_kind_display()} order {order.title}{state}",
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
            *(pdf.text(change) for change in said.changes),
            pdf.grid(
                ["Line", "Item", "Due", "Quantity", f"Price, {sign}", f"Value, {sign}"],
                [_row(line, said.codes.get(line.item_location.item_id, "")) for line in lines],
                [1.2, 7, 2.6, 3.6, 2.2, 2.6],
                right=[3, 4, 5],
            ),
            *(pdf.text(f"{name}: {figure(value, 2)}", right=True) for name, value in totals.items() if len(totals) > 1),
            pdf.text(f"Total: {sign}{figure(said.total, 2)}", size=11, bold=True, right=True),
        ],
    )
