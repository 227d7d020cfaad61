"""One item's dated supplies and demands with their pegging, and its bill."""

from itertools import islice
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from common.methods.errors import Refused
from common.selectors.access import allowed_locations
from common.views.pages import Request
from inventory.methods.timeline import Kind
from inventory.models import CustomerOrderLine, Item, ItemLocation
from inventory.selectors.visible import visible_item_locations
from manufacturing.planning.supply import Supply, supply_of
from manufacturing.selectors.explosion import MOST_ROWS, explode, where_used
from manufacturing.selectors.late_orders import late_lines_count
from manufacturing.selectors.order_parts import alternates_for
from manufacturing.selectors.records import plan_date
from manufacturing.views.listing import listing_context

MOST_PEGS = 3000


def supply_around(where: ItemLocation) -> tuple[Supply, int]:
    supply = supply_of(plan_date(timezone.localdate()), [where.item_id])
    if (row := int(supply.now.catalogue.rows_of([where.pk])[0])) < 0:
        raise Refused(f"{where} is retired.")
    return supply, row


def shortages(supply: Supply, row: int, allowed: frozenset[int]) -> dict[str, Any]:
    """The chain from each shortage up to the customer orders that it puts at risk."""
    pegging, now = supply.pegging, supply.now
    pegs = list(islice(pegging.upward(row, pegging.short(row)), MOST_PEGS))
    pegs = [peg for peg in pegs if not allowed or now.catalogue.location_id[peg.row] in allowed]
    sold = list(dict.fromkeys(peg.source for peg in pegs if peg.kind == Kind.CUSTOMER))
    lines = CustomerOrderLine.objects.select_related("item_location__item").in_bulk(sold)
    return {
        "pegs": [
            {
                "depth": peg.depth,
                "sku": now.catalogue.sku[peg.row],
                "day": now.timeline.date_of(peg.day),
                "quantity": peg.quantity,
                "what": pegging.words_for(peg.kind, peg.source, peg.supply),
            }
            for peg in pegs[:200]
        ],
        "at_risk": [lines[pk] for pk in sold if pk in lines],
    }


def record_page(request: Request, pk: int) -> HttpResponse:
    where = get_object_or_404(visible_item_locations(request.user), pk=pk)
    supply, row = supply_around(where)
    context = (
        {"where": where, "late_orders": late_lines_count(request.user, where)}
        | shortages(supply, row, allowed_locations(request.user))
        | listing_context(request, supply, row)
    )
    return render(request, "manufacturing/record.html", context)


def bill_page(request: Request, pk: int) -> HttpResponse:
    where, day = get_object_or_404(visible_item_locations(request.user), pk=pk), plan_date(timezone.localdate())
    item: Item = where.item
    parts, cost = explode(item, day)
    context = {
        "where": where,
        "parts": parts,
        "cost": cost,
        "used": where_used(item, day),
        "alternates": alternates_for(item, [row.item for row in parts if not row.depth]),
        "yields": item.by_products.select_related("item"),
        "cut": len(parts) == MOST_ROWS,
    }
    return render(
        request, "manufacturing/bill.html", context | {"steps": item.routing.select_related("work_center__vendor")}
    )
