"""Which item-locations the bills need, and which are therefore planned by MRP."""

from collections import defaultdict
from datetime import date

from django.db.models import Q

from common.selectors.bulk import raw_rows
from inventory.methods.sourcing import OWN_SOURCES
from inventory.models import Item, ItemLocation
from inventory.selectors.catalogue import Pair
from inventory.selectors.pairs import StoredPairs
from manufacturing.models import BomLine, ByProduct, OrderPart, WorkOrder
from manufacturing.selectors.plant import lines_in_force


class Bills:
    """What each item takes at a location, by the rules of `Catalogue.takes_parts`."""

    def __init__(self, pairs: StoredPairs, as_of: date | None) -> None:
        self.pairs, self.parts, self.yields = pairs, defaultdict(list), defaultdict(list)
        lines = (lines_in_force(as_of) if as_of else BomLine.objects.order_by()).filter(parent__active=True)
        for parent, component in raw_rows(lines.values_list("parent", "component")):
            self.parts[parent].append(component)
        for parent, item in raw_rows(ByProduct.objects.filter(parent__active=True).values_list("parent", "item")):
            self.yields[parent].append(item)
        self.made = set(Item.objects.filter(source="make").order_by().values_list("pk", flat=True))
        typed = pairs.network.typed.items()
        self._made_anywhere = self.made | {
            pair[0] for pair, (source, _) in typed if source == "make" and pair not in pairs.retired
        }
        said = ItemLocation.objects.exclude(subcontracted=None).values_list("item", "location", "subcontracted")
        self._subcontracted = {(item, place): bool(yes) for item, place, yes in said}

    def is_made(self, pair: Pair) -> bool:
        source = self.pairs.network.typed.get(pair, ("",))[0]
        return source == "make" if source in OWN_SOURCES else pair[0] in self.made and not self.pairs.supplier(*pair)

    def takes_parts(self, pair: Pair) -> bool:
        if pair[0] not in self.parts or self.is_made(pair):
            return self.is_made(pair)
        return not self.pairs.supplier(*pair) and self._subcontracted.get(pair, pair[0] not in self._made_anywhere)

    def below(self, pair: Pair) -> list[int]:
        if pair in self.pairs.retired or not self.takes_parts(pair):
            return []
        return self.parts.get(pair[0], []) + (self.yields.get(pair[0], []) if self.is_made(pair) else [])


def components_add(pairs: StoredPairs, as_of: date | None = None) -> set[Pair]:
    """Components must exist where their parent is made, and what is transferred where it comes from.

    Returns each pair that is made, subcontracted, used or yielded.
    """
    bills, found = Bills(pairs, as_of), set[Pair]()
    in_bills = bills.made | bills.parts.keys()
    new = {
        pair
        for pair in pairs.active()
        if (pair[0] in in_bills or pair in pairs.network.typed) and bills.takes_parts(pair)
    }
    drawn = OrderPart.objects.filter(Q(work_order__status__in=WorkOrder.OPEN) | Q(order_line__status="open")).order_by()
    new |= set(drawn.values_list("item_location__item", "item_location__location")) & pairs.modes.keys()
    senders = set[Pair]()
    while new:
        found |= new - senders
        parts = defaultdict[int, set[int]](set)
        for pair in new:
            parts[pair[1]] |= set(bills.below(pair))
        below = {(part, place) for place, own in parts.items() for part in own} - found
        sending = {(pair[0], place) for pair in new if (place := pairs.supplier(*pair))} - found - senders
        senders = (senders | {pair for pair in sending if not bills.takes_parts(pair)}) - below
        new = below | sending
    pairs.require(found | senders)
    return found


def mode_changes(pairs: StoredPairs, in_bills: set[Pair]) -> dict[Pair, str]:
    """Each is planned as set, or else by MRP if it is in a bill. What is made to order always is."""
    to_order = set(ItemLocation.objects.filter(make_to_order=True).values_list("item", "location"))
    return {
        pair: wanted
        for pair, (typed, mode) in pairs.modes.items()
        if (wanted := "mrp" if pair in to_order else typed or ("mrp" if pair in in_bills else "order_point")) != mode
    }
