from django.http import FileResponse
from django.utils import timezone

from common.methods.amounts import exact
from inventory.documents.printing import pdf_response
from inventory.methods.picking import Shelf
from inventory.models import Lot, Vendor
from inventory.selectors.prices import PriceList
from inventory.selectors.shelves import shelves
from manufacturing.models import KanbanLoop, WorkOrder
from manufacturing.models.parts import Taker
from manufacturing.selectors.dispatch import steps_left
from manufacturing.selectors.limits import is_made_here
from manufacturing.selectors.order_parts import Pick, picks


def kanban_cards_print(loop: KanbanLoop) -> bytes:
    from manufacturing.documents.cards import cards_pdf

    if loop.item_location.supplier:
        source = str(loop.item_location.supplier)
    elif is_made_here(loop.item_location):
        step = loop.item_location.item.routing.first()
        source = str(step.work_center.name or step.work_center) if step else "Made here"
    else:
        vendor_id = PriceList([loop.item_location.item_id]).usual(loop.item_location.item_id).vendor_id
        source = str(Vendor.objects.filter(pk=vendor_id or 0).first() or "The buyer")
    return cards_pdf(loop, source)


def _where_to_find(pick: Pick, shelf: Shelf | None) -> str:
    """The bins and lots that an issue would take, first to expire first."""
    parcels = shelf.pick(pick.part.to_issue, usable_on=timezone.localdate()) if shelf else []
    lots = Lot.objects.in_bulk([one.lot_id for one in parcels if one.lot_id])
    places = [
        (", ".join(filter(None, [one.bin, lots[one.lot_id].code if one.lot_id else ""])), one.quantity)
        for one in parcels
    ]
    return "\n".join(f"{place}: {exact(quantity)}" for place, quantity in places if place)


def pick_list_print(order: Taker) -> FileResponse:
    from manufacturing.documents.papers import pick_list_pdf

    left = [pick for pick in picks(order) if pick.part.to_issue]
    stock = shelves(pick.part.item_location.pk or 0 for pick in left)
    found = [(pick, _where_to_find(pick, stock.get(pick.part.item_location.pk))) for pick in left]
    return pdf_response(
        f"pick list {order}", pick_list_pdf(order, sorted(found, key=lambda one: (one[1], one[0].item.sku)))
    )


def traveller_print(order: WorkOrder) -> FileResponse:
    from manufacturing.documents.papers import traveller_pdf

    routing = list(order.item_location.item.routing.select_related("work_center__vendor"))
    left = steps_left(order, routing)
    steps = [(step, step not in left) for step in steps_left(WorkOrder(item_location=order.item_location), routing)]
    return pdf_response(f"traveller {order}", traveller_pdf(order, steps, picks(order)))
