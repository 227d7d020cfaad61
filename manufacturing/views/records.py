"""One item's dated supplies and demands with their pegging, and its bill."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import accumulate, islice
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from common.methods.errors import Refused
from common.methods.wording import dated
from common.views.pages import Request
from inventory.models import CustomerOrderLine, Item, ItemLocation
from inventory.selectors.visible import visible_item_locations
from manufacturing.planning.mrp import PARENT
from manufacturing.planning.pegging import CUSTOMER, DEMAND_NAMES, STOCK, SUPPLY_NAMES, Pegging
from manufacturing.selectors.explosion import MOST_ROWS, explode, where_used
from manufacturing.selectors.records import plan_date

MOST_LINES = 500
MOST_PEGS = 3000


@dataclass(frozen=True)
class Event:
    day: date
    what: str
    quantity: float
    balance: float


def item_record(where: ItemLocation) -> dict[str, Any]:
    """The dated list, and the chain from each shortage up to the customer orders that it puts at risk."""
    as_of = plan_date(timezone.localdate())
    pegging, row = Pegging.around(where, as_of)
    if row < 0:
        raise Refused(f"{where} is retired.")
    demands, skus = pegging.demands(row), pegging.catalogue.sku
    pegs = list(islice(pegging.upward(row, *pegging.short(row)), MOST_PEGS))
    sold = {int(d[3]) for d in demands[:MOST_LINES] if d[2] == CUSTOMER} | {
        peg.source for peg in pegs if peg.kind == CUSTOMER
    }
    lines = CustomerOrderLine.objects.select_related("item_location__item").in_bulk(sold)

    def name(kind: float, source: float) -> str:
        if kind == PARENT:
            return f"For an order of {skus[int(source)]}"
        return f"Customer order {lines[int(source)]}" if kind == CUSTOMER else DEMAND_NAMES[int(kind)]

    def supply(start: float, kind: float) -> str:
        late = " (past due)" if start < 0 else ""
        return SUPPLY_NAMES[int(kind)] + (f", to start {dated(as_of + timedelta(start))}{late}" if kind < 2 else "")

    moves = [
        (-1e9 if kind == STOCK else due, 0, supply(start, kind), n)
        for due, start, n, kind, _ in pegging.supplies(row).tolist()
    ]
    moves += [(day, 1, name(kind, source), -n) for day, n, kind, source, _ in demands[:MOST_LINES].tolist()]
    moves = sorted(moves, key=lambda move: move[:2])[:MOST_LINES]
    balances = accumulate(move[3] for move in moves)
    return {
        "events": [
            Event(as_of + timedelta(0 if m[0] < -1e8 else m[0]), m[2], m[3], round(b, 6))
            for m, b in zip(moves, balances, strict=True)
        ],
        "pegs": [
            {"depth": p.depth, "sku": skus[p.row], "day": p.day, "quantity": p.quantity, "what": name(p.kind, p.source)}
            for p in pegs[:200]
        ],
        "at_risk": [lines[pk] for pk in dict.fromkeys(peg.source for peg in pegs if peg.kind == CUSTOMER)],
    }


def record_page(request: Request, pk: int) -> HttpResponse:
    where = get_object_or_404(visible_item_locations(request.user), pk=pk)
    return render(request, "manufacturing/record.html", {"where": where} | item_record(where))


def bill_page(request: Request, pk: int) -> HttpResponse:
    where, day = get_object_or_404(visible_item_locations(request.user), pk=pk), plan_date(timezone.localdate())
    item: Item = where.item
    parts, cost = explode(item, day)
    context = {
        "where": where,
        "parts": parts,
        "cost": cost,
        "used": where_used(item, day),
        "cut": len(parts) == MOST_ROWS,
    }
    return render(request, "manufacturing/bill.html", context | {"steps": item.routing.select_related("work_center")})
