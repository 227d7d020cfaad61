"""The papers that go with an order. Import this only to print: ReportLab is slow to load."""

from collections.abc import Sequence
from typing import Any

from reportlab.graphics.barcode import createBarcodeDrawing
from reportlab.lib.units import mm

from common.documents.pdf import WIDTH, blocks, document, grid, text
from common.methods.amounts import exact, figure
from common.methods.wording import counted, dated
from inventory.models import OrderLine
from manufacturing.models import RoutingStep, WorkOrder
from manufacturing.models.parts import Taker
from manufacturing.selectors.order_parts import Pick, order_start

BLANK = "\n\n"


def _heading(order: Taker) -> list[Any]:
    item, number = order.item_location.item, order.order.number if isinstance(order, OrderLine) else order.number
    facts = {
        "Item": f"{order.item_location}\n{item.name}",
        "Quantity": f"{exact(order.quantity)} {item.unit}, {exact(order.open_quantity)} open",
        "Dates": f"Start {dated(order_start(order))}\nDue {dated(order.due_on)}",
    }
    if isinstance(order, OrderLine) and (vendor := order.order.vendor):
        facts["Send to"] = f"{vendor}\n{vendor.address}"
    elif isinstance(order, WorkOrder) and (line := order.customer_line):
        facts["For"] = f"{line}\n{line.customer}"
    if not (number.isascii() and number.isprintable()):
        return [blocks(facts)]
    bars = createBarcodeDrawing("Code128", value=number, barHeight=11 * mm, barWidth=0.35 * mm, quiet=False)
    bars.scale(min(1, WIDTH / bars.width), 1)
    return [bars, text("", after=4 * mm), blocks(facts)]


def pick_list_pdf(order: Taker, picks: Sequence[tuple[Pick, str]]) -> bytes:
    """Each pick with where on the shelf it is."""
    rows = [
        [
            pick.item.sku,
            pick.item.name + (f"\nIn place of {pick.part.stands_for}" if pick.part.stands_for else ""),
            place,
            f"{exact(pick.part.to_issue)} {pick.item.unit}",
            exact(pick.on_shelf) + " (short)" * (pick.on_shelf < pick.part.to_issue),
            BLANK,
        ]
        for pick, place in picks
    ]
    table = grid(
        ["Part", "Name", "Bin and lot", "To pick", "On the shelf", "Picked"], rows, [3, 5, 4, 2.2, 2.4, 2], {3, 4}
    )
    signed = text("Picked by ______________________    Date ______________")
    return document(
        f"Pick list {order}", [*_heading(order), *([table, signed] if rows else [text("Nothing is left to pick.")])]
    )


def traveller_pdf(order: WorkOrder, steps: Sequence[tuple[RoutingStep, bool]], picks: Sequence[Pick]) -> bytes:
    """Each step with whether it is done."""
    route = [
        [
            step.step,
            f"{step.work_center} {step.work_center.name}"
            + (f"\nOutside, at {vendor}" if (vendor := step.work_center.vendor) else ""),
            counted(step.outside_days, "day")
            if vendor
            else figure(step.hours_for(order.open_quantity or order.quantity), 1),
            *(BLANK, BLANK, "Done" if done else BLANK),
        ]
        for step, done in steps
    ]
    parts = [
        [p.item.sku, p.item.name, f"{exact(p.part.quantity)} {p.item.unit}", exact(p.part.issued_quantity)]
        for p in picks
    ]
    return document(
        f"Traveller {order}",
        [
            *_heading(order),
            grid(["Step", "Work centre", "Hours", "Good", "Scrap", "By, and date"], route, [1.2, 6, 2, 2, 2, 4], {2})
            if route
            else text("It has no routing.", after=4 * mm),
            grid(["Part", "Name", "Needs", "Issued"], parts, [3, 7, 2.5, 2.5], {2, 3})
            if parts
            else text("It has no parts."),
        ],
    )
