from inventory.models import Vendor
from inventory.selectors.prices import PriceList
from manufacturing.models import KanbanLoop
from manufacturing.selectors.limits import is_made_here


def kanban_cards_print(loop: KanbanLoop) -> bytes:
    from manufacturing.documents.cards import cards_pdf

    if loop.item_location.location.supplied_by:
        source = str(loop.item_location.location.supplied_by)
    elif is_made_here(loop.item_location):
        step = loop.item_location.item.routing.first()
        source = str(step.work_center.name or step.work_center) if step else "Made here"
    else:
        vendor_id = PriceList([loop.item_location.item_id]).usual(loop.item_location.item_id).vendor_id
        source = str(Vendor.objects.filter(pk=vendor_id or 0).first() or "The buyer")
    return cards_pdf(loop, source)
