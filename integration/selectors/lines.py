"""Purchases, transfers and work orders, read alike."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db.models import Max, Q, QuerySet
from django.utils import timezone

from common.methods.batches import batches
from integration.methods.matching import OUR_NUMBER, Line
from integration.models import Book, Match
from inventory.models import OrderLine
from manufacturing.models import WorkOrder

TABLES = {"purchase_orders": Book.PURCHASE, "transfer_orders": Book.TRANSFER, "work_orders": Book.WORK}
PLACE = "item_location__item", "item_location", "item_location__item__sku", "item_location__location__code"


def _order_lines(rows: QuerySet[Any]) -> Iterable[Line]:
    names = "pk order order__number quantity due_on expected_on ordered_on received_on status reference unit_cost"
    supplier = "order__vendor order__source order__vendor__name order__source__code"
    more = "received_quantity date_fixed vendor_price proposal__due_on proposal__lead_time_days"
    for r in rows.values_list(*f"{names} {supplier} {more}".split(), *PLACE, named=True):
        days = [r.ordered_on, r.received_on, r.due_on]
        if r.proposal__due_on:
            days.append(r.proposal__due_on - timedelta(r.proposal__lead_time_days))
        yield Line(
            id=r.pk,
            order_id=r.order,
            number=r.order__number,
            source=r.order__vendor or r.order__source,
            item=r.item_location__item,
            item_location=r.item_location,
            quantity=r.quantity,
            due_on=r.expected_on or r.due_on,
            since=min(filter(None, days)),
            is_open=r.status == "open",
            cancelled=r.status == "cancelled",
            reference=r.reference,
            source_name=r.order__vendor__name or r.order__source__code or "",
            place_name=f"{r.item_location__item__sku} at {r.item_location__location__code}",
            unit_cost=r.vendor_price or r.unit_cost,
            ordered_for=r.due_on if r.expected_on else None,
            date_fixed=r.date_fixed,
            ended_with=r.received_quantity * (r.status == "received" and r.received_quantity < r.quantity),
        )


def _work_orders(rows: QuerySet[Any]) -> Iterable[Line]:
    names = "pk number quantity due_on released_at imported status reference completed_quantity"
    for r in rows.values_list(*names.split(), *PLACE, named=True):
        released: date = r.due_on if r.imported else timezone.localdate(r.released_at)
        yield Line(
            id=r.pk,
            order_id=r.pk,
            number=r.number,
            source=0,
            item=r.item_location__item,
            item_location=r.item_location,
            quantity=r.quantity,
            due_on=r.due_on,
            since=min(released, r.due_on),
            is_open=r.status in WorkOrder.OPEN,
            cancelled=r.status == "cancelled",
            reference=r.reference,
            place_name=f"{r.item_location__item__sku} at {r.item_location__location__code}",
            ended_with=r.completed_quantity * (r.status == "completed" and r.completed_quantity < r.quantity),
        )


@dataclass(frozen=True)
class Lines:
    """The lines of one book."""

    book: str

    @property
    def rows(self) -> QuerySet[Any]:
        return WorkOrder.objects.all() if self.book == Book.WORK else OrderLine.objects.filter(order__kind=self.book)

    @property
    def is_open(self) -> Q:
        return Q(status__in=WorkOrder.OPEN if self.book == Book.WORK else ["open"])

    def of_order(self, **values: Any) -> Q:
        prefix = "" if self.book == Book.WORK else "order__"
        return Q(**{prefix + name: value for name, value in values.items()})

    @property
    def is_waiting(self) -> Q:
        """Ours, and still counted, because no file has shown it."""
        return self.is_open & self.of_order(imported=False, listed=False)

    @property
    def is_theirs(self) -> Q:
        return self.of_order(imported=True)

    def read(self, *conditions: Q) -> list[Line]:
        rows = self.rows.filter(*conditions).order_by("pk")
        return list(_work_orders(rows) if self.book == Book.WORK else _order_lines(rows))

    def among(self, ids: Iterable[int], *conditions: Q) -> list[Line]:
        return [line for batch in batches(ids) for line in self.read(Q(pk__in=batch), *conditions)]

    def in_orders(self, field: str, values: Iterable[Any], *conditions: Q) -> list[Line]:
        chosen = (self.of_order(**{f"{field}__in": batch}) for batch in batches(values))
        return [line for some in chosen for line in self.read(some, *conditions)]

    def matched_to(self, order_id: int, *conditions: Q) -> list[Line]:
        """Their lines that stand, or stood, for one order of ours."""
        own = self.rows.filter(self.of_order(pk=order_id)).values("pk")
        return self.read(Q(pk__in=Match.objects.filter(book=self.book, ours__in=own).values("theirs")), *conditions)

    def in_place_of(self, order_id: int) -> list[Line]:
        """Those that count in its place. One that the ERP renumbered is closed, and gives way to any other."""
        theirs = self.matched_to(order_id)
        still_open = [line for line in theirs if line.is_open]
        return still_open or (self.matched_to(order_id, ~Q(status="closed")) if len(theirs) > 1 else []) or theirs

    def last_id(self) -> int:
        return self.rows.model.objects.aggregate(last=Max("pk"))["last"] or 0

    def naming_ours(self) -> list[Line]:
        """Their lines with a reference to follow: open ones, since it may have changed, and any that never was."""
        to_follow = self.is_open | ~Q(pk__in=self._matched(how=Match.How.REFERENCE))
        return self.read(self.is_theirs, ~Q(reference=""), Q(reference__iregex=OUR_NUMBER), to_follow)

    @property
    def is_unmatched(self) -> Q:
        return self.is_theirs & ~Q(pk__in=self._matched())

    @property
    def stands_for_ours(self) -> Q:
        return Q(pk__in=self._matched())

    def _matched(self, **how: str) -> QuerySet[Any]:
        return Match.objects.filter(book=self.book, **how).exclude(theirs=None).values("theirs")

    def pairs_by_reference(self, theirs: Iterable[int]) -> set[tuple[int, int | None]]:
        matches = Match.objects.filter(book=self.book, how=Match.How.REFERENCE).values_list("ours", "theirs")
        return {pair for batch in batches(theirs) for pair in matches.filter(theirs__in=batch)}
