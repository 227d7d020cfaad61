"""Work centres, holidays and customer orders."""

from collections import defaultdict
from typing import Any

from django.db.models import QuerySet

from common.documents.tables.base import register
from common.documents.tables.columns import Choice, Code, Column, Day, Number, Reference, Whole, YesNo
from common.documents.tables.frame import Cells, Frame
from common.methods.batches import batches
from common.resources.records import RecordTable
from inventory.models import CustomerOrderLine, Holiday, Location, Vendor, WorkCenter
from inventory.models.places import MOST_MACHINES
from inventory.resources.columns import LOCATION, SKU
from inventory.resources.located import LocatedTable
from inventory.resources.qualifiers import DELIVERED, OPEN_QUANTITY, ORDERED, SHIPPED, settle_ended, settle_open
from inventory.resources.row_units import settle_units
from inventory.selectors.access import within_or_nowhere


@register
class WorkCenters(RecordTable):
    name, model, key = "work_centers", WorkCenter, ["code"]
    description = "Machines or crews, with their hours."
    after = ["locations", "vendors"]
    columns = [
        Column("code", Code(), required=True, aliases=["work center", "work centre"]),
        Column("name"),
        Column("location", Reference(Location)),
        Column("hours_per_week", Number(least=0), required=True),
        Column("active", YesNo()),
        Column("vendor", Reference(Vendor), help="For steps that are done outside."),
        Column("machines", Whole(least=1, most=MOST_MACHINES), help="How many orders it can work on at once."),
    ]

    def queryset(self) -> QuerySet[Any]:
        return within_or_nowhere(super().queryset(), self.user, "location")


@register
class Holidays(RecordTable):
    name, model, key = "holidays", Holiday, ["date", "location_id"]
    description = "Days on which a location, or every location, is closed."
    after = ["locations"]
    retired = None
    columns = [Column("date", Day(), required=True), Column("location", Reference(Location))]

    def queryset(self) -> QuerySet[Any]:
        return within_or_nowhere(super().queryset(), self.user, "location")


@register
class CustomerOrders(LocatedTable):
    name, model, key = "customer_orders", CustomerOrderLine, ["order", "line"]
    description = "What customers have ordered, a row per line."
    columns = [
        Column("order", Code(), required=True, aliases=["so", "so number", "sales order"]),
        SKU,
        LOCATION,
        Column("quantity", Number(above=0), required=True, further=ORDERED),
        Column("due_on", Day(), required=True),
        Column("customer"),
        Column("line", Code()),
        Column("status", Choice(CustomerOrderLine.Status.values)),
        Column("shipped_quantity", Number(least=0), further=[*SHIPPED, *DELIVERED]),
        Column("extra", YesNo()),
    ]
    also_reads = [OPEN_QUANTITY]
    looks_aside = True

    def sift(self, cells: Cells) -> None:
        settle_open(self, cells, "shipped_quantity")
        settle_ended(cells)
        settle_units(self, cells, ["quantity", "shipped_quantity"])

    def load(self, frame: Frame, *, replace: bool) -> None:
        """A row without a line number takes that of its order's stored line for the same item, or a new one."""
        names = [order.casefold() for order in frame["order"]]
        labels = frame.columns.setdefault("line", [None] * len(frame))
        given, stored = defaultdict(set), defaultdict(list)
        for name, label in zip(names, labels, strict=True):
            given[name].add(label)
        lines = CustomerOrderLine.objects.order_by("id").values_list("order", "line", "item_location__item", "pk")
        for order, *rest in lines:
            stored[order.casefold()].append(rest)
        for at, name in enumerate(names):
            if labels[at] is None:
                same = (
                    label for label, item, _ in stored[name] if item == frame["sku"][at] and label not in given[name]
                )
                taken = given[name] | {label for label, *_ in stored[name]}
                labels[at] = next(same, None) or next(
                    str(n) for n in range(len(given[name]), 10**9) if str(n) not in taken
                )
                given[name].add(labels[at])
        super().load(frame, replace=replace)
        dropped = [pk for name, kept in given.items() for label, _, pk in stored[name] if label not in kept]
        self._drop(frame, dropped)

    def _drop(self, frame: Frame, ids: list[Any]) -> None:
        """A file replaces the lines of each order that it names. One that has shipped, or is booked to, is closed."""
        for batch in batches(ids):
            lines = CustomerOrderLine.objects.filter(pk__in=batch)
            frame.outcome.closed += lines.filter(shipped_quantity=0, shipment_lines=None).delete()[0]
            frame.outcome.closed += lines.filter(status="open").update(status="closed")
