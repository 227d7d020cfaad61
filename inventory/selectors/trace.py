"""Following a lot through the ledger: back to the vendors' lots, and forward to customers.

Lots are joined by documents. What a work order or a subcontractor was given, less what came back, is in all that was
received under the same number.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Max, Q, QuerySet, Sum
from django.utils import timezone

from common.methods.amounts import to_decimal
from common.methods.batches import batches
from common.models import User
from common.selectors.bulk import listed
from inventory.models import LedgerEntry, Lot, LotStock, OrderLine
from inventory.selectors.access import within

Kind = LedgerEntry.Kind
#: Positive entries of these kinds are parts that were given back.
INPUTS = (Kind.CONSUMPTION, Kind.SUBCONTRACT, Kind.RETURN)
OUTPUTS = (Kind.PRODUCTION, Kind.RECEIPT)
#: Each kind of whereabouts in words, and how urgent it is in a recall.
PLACES = {
    "vendor": ("From a vendor", ""),
    "customer": ("With a customer", "bad"),
    "stock": ("In stock", "info"),
    "transit": ("In transit", "warn"),
    "scrapped": ("Scrapped", "good"),
    "returned": ("Returned to the vendor", "good"),
    "missing": ("Counted off", "warn"),
}


@dataclass(frozen=True)
class Link:
    """One step of a trace: under `document`, `quantity` of the part's lot went into the product's."""

    depth: int
    document: str
    part_sku: str
    part_lot_id: int | None
    part_lot: str
    quantity: Decimal
    product_sku: str
    product_lot_id: int | None
    product_lot: str


@dataclass(frozen=True)
class Whereabouts:
    """Where some of a lot came from, is, or went. `party` is a vendor, a location or a customer."""

    kind: str
    party: str
    document: str
    sku: str
    lot_id: int
    lot: str
    quantity: Decimal
    on: date | None = None
    order_id: int | None = None
    shipment_id: int | None = None
    #: In a recall list, whether the lot is on hold.
    held: bool = False

    @property
    def label(self) -> str:
        return PLACES[self.kind][0]

    @property
    def tone(self) -> str:
        return PLACES[self.kind][1]


@dataclass
class Trace:
    links: list[Link] = field(default_factory=list)
    ends: list[Whereabouts] = field(default_factory=list)
    #: Where the trail stops, in words.
    gaps: list[str] = field(default_factory=list)


def in_transit(lot_ids: Collection[int]) -> dict[tuple[int, int], Decimal]:
    """By lot and transfer line, what has left and not arrived."""
    moving = {}
    for batch in batches(lot_ids):
        entries = LedgerEntry.objects.filter(lot_id__in=listed(batch), kind__in=[Kind.TRANSFER_OUT, Kind.TRANSFER_IN])
        for lot_id, line_id, net in entries.order_by().values_list("lot_id", "order_line_id").annotate(Sum("quantity")):
            if line_id and to_decimal(net) < 0:
                moving[lot_id, line_id] = -to_decimal(net)
    return moving


class Tracer:
    """A person who is limited to some locations follows a lot only through those."""

    def __init__(self, user: User | None) -> None:
        self.user = user

    def _entries(self, name: str, values: Collection[Any]) -> Iterator[QuerySet[LedgerEntry]]:
        for batch in batches(values):
            chosen = listed(batch) if name == "lot_id" else batch
            yield within(LedgerEntry.objects.filter(**{f"{name}__in": chosen}), self.user).order_by()

    def sums(self, name: str, values: Collection[Any], *, inputs: bool) -> dict[str, list[tuple[Any, ...]]]:
        """By document, the (SKU, lot id, lot, quantity) of what it used or, if not `inputs`, of what it brought."""
        kinds = Q(kind__in=INPUTS) if inputs else Q(kind__in=OUTPUTS, reversal=None)
        found = defaultdict(list)
        for entries in self._entries(name, values):
            rows = entries.filter(kinds).values_list("reference", "item_location__item__sku", "lot_id", "lot__code")
            for document, sku, lot_id, code, net in rows.annotate(Sum("quantity")):
                if document and (quantity := to_decimal(-net if inputs else net)) > 0:
                    found[document].append((sku, lot_id, code or "", quantity))
        return found

    def walk(self, lot_ids: Collection[int], *, forward: bool) -> tuple[Trace, set[int]]:
        """The steps, and every lot that they reach, with those at which they begin."""
        trace, seen, frontier, depth = Trace(), set(lot_ids), set(lot_ids), 0
        while frontier:
            near = self.sums("lot_id", frontier, inputs=forward)
            far, reached = self.sums("reference", near, inputs=not forward), set()
            for document in sorted(near):
                parts, products = (near, far) if forward else (far, near)
                made = sorted(products[document], key=str) or [("", None, "", 0)]
                for part in sorted(parts[document], key=str):
                    trace.links += [Link(depth, document, *part, *product[:3]) for product in made]
                reached |= {lot_id for _, lot_id, _, _ in far[document] if lot_id}
            frontier, depth = reached - seen, depth + 1
            seen |= frontier
        return trace, seen

    def forward(self, lot_ids: Collection[int]) -> Trace:
        """The recall list: every customer, shelf and lorry that has the lots, or anything made from them."""
        trace, lots = self.walk(lot_ids, forward=True)
        trace.gaps = sorted(
            {
                f"{link.document} made {link.product_sku}, which is not kept by lot. The trail ends there."
                if link.product_sku
                else f"{link.document} has taken some, and has made nothing yet. It is on the shop floor."
                for link in trace.links
                if link.product_lot_id is None
            }
        )
        ends = [*self._customers(lots), *self._shelves(lots), *self._on_the_road(lots), *self._counted_off(lots)]
        held = set(Lot.objects.exclude(hold_reason="").values_list("pk", flat=True))
        trace.ends = [replace(end, held=True) if end.lot_id in held else end for end in ends]
        return trace

    def back(self, lot_ids: Collection[int]) -> Trace:
        """Every vendor's delivery that is in the lots."""
        trace, lots = self.walk(lot_ids, forward=False)
        if lotless := sorted({link.part_sku for link in trace.links if link.part_lot_id is None}):
            trace.gaps = [f"These parts had no lot, so their deliveries are not known: {', '.join(lotless)}."]
        names = "order_line__order__vendor__name", "order_line__order__vendor__code", "order_line__order_id"
        for (name, code, order), row in self._grouped(lots, Q(kind=Kind.RECEIPT, reversal=None), names):
            trace.ends.append(Whereabouts("vendor", name or code or "", *row, order_id=order))
        return trace

    def _grouped(
        self, lots: set[int], kinds: Q, names: Sequence[str]
    ) -> Iterator[tuple[Any, tuple[str, str, int, str, Decimal, date]]]:
        """Each group's `names`, and its document, SKU, lot id, lot, quantity without a sign, and last day."""
        rows: list[Any] = []
        for entries in self._entries("lot_id", lots):
            groups = entries.filter(kinds).values_list("reference", "lot__item__sku", "lot_id", "lot__code", *names)
            rows += groups.annotate(Sum("quantity"), Max("at"))
        zone = timezone.get_current_timezone()
        for row in sorted(rows, key=lambda row: (row[-1], row[:4])):
            yield row[4:-2], (*row[:4], abs(to_decimal(row[-2])), row[-1].astimezone(zone).date())

    def _customers(self, lots: set[int]) -> Iterator[Whereabouts]:
        names = "customer_line__customer", "shipment_id"
        for (customer, shipment), row in self._grouped(lots, Q(kind=Kind.SHIPMENT), names):
            yield Whereabouts("customer", customer or "", *row, shipment_id=shipment)

    def _counted_off(self, lots: set[int]) -> Iterator[Whereabouts]:
        """So that a recall adds up. Beside an ERP, this is all that is known of what left."""
        gone = Q(kind__in=[Kind.COUNT, Kind.ADJUSTMENT, Kind.SCRAP, Kind.VENDOR_RETURN], quantity__lt=0, reversal=None)
        for (kind, place), row in self._grouped(lots, gone, ["kind", "item_location__location__code"]):
            yield Whereabouts(
                {Kind.SCRAP: "scrapped", Kind.VENDOR_RETURN: "returned"}.get(kind, "missing"), place, *row
            )

    def _shelves(self, lots: set[int]) -> Iterator[Whereabouts]:
        names = "item_location__location__code", "bin", "lot__item__sku", "lot_id", "lot__code", "quantity"
        for batch in batches(lots):
            for row in within(LotStock.objects.filter(lot_id__in=listed(batch)), self.user).values_list(*names):
                yield Whereabouts("stock", *row)

    def _on_the_road(self, lots: set[int]) -> Iterator[Whereabouts]:
        if not (moving := in_transit(lots)):
            return
        lines = within(OrderLine.objects.select_related("order", "item_location__location"), self.user)
        by_id = lines.in_bulk({line_id for _, line_id in moving})
        known = Lot.objects.select_related("item").in_bulk({lot_id for lot_id, _ in moving})
        for (lot_id, line_id), quantity in moving.items():
            if line := by_id.get(line_id):
                lot, to = known[lot_id], line.item_location.location.code
                yield Whereabouts(
                    "transit", to, str(line), lot.item.sku, lot_id, lot.code, quantity, None, line.order_id
                )
