"""What is ours at vendors, and what they have yet to be sent."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from math import ceil

import numpy as np
from django.db.models import F, Q, QuerySet

from common.models import User
from common.selectors.prepared import prepared
from inventory.methods.projection import DUST
from inventory.methods.timeline import Kind
from inventory.models import ItemLocation, Order, OrderLine
from inventory.selectors.access import within
from inventory.selectors.catalogue import load_catalogue
from inventory.selectors.timeline import timeline_load
from inventory.selectors.visible import PLACE
from manufacturing.models import BomLine, OrderPart, RoutingStep, WorkOrder
from manufacturing.selectors.dispatch import steps_left
from manufacturing.selectors.lead_times import lead_times_of
from manufacturing.selectors.plant import links_load
from manufacturing.selectors.started import started_load
from manufacturing.selectors.visible import visible_work_orders


def visible_purchase_lines(user: User | None) -> QuerySet[OrderLine]:
    return within(OrderLine.objects.filter(order__kind="purchase").select_related("order__vendor", *PLACE), user)


@dataclass(frozen=True)
class ToSend:
    line: OrderLine
    send_by: date
    #: Each part's SKU, and what is left to send of it.
    parts: list[tuple[str, float]]


def lines_to_send(user: User | None, as_of: date, order: Order | None = None) -> list[ToSend]:
    """Open purchase lines whose vendor has yet to be sent parts, soonest first."""
    lines = visible_purchase_lines(user).filter(status="open", **({"order": order} if order else {}))
    lines = lines.filter(
        Q(item_location__item__in=BomLine.objects.values("parent"))
        | Q(pk__in=OrderPart.objects.exclude(order_line=None).values("order_line"))
    )
    if not (by_id := lines.in_bulk()):
        return []
    items = {line.item_location.item_id for line in by_id.values()}
    below = [*BomLine.objects.filter(parent__in=items).values_list("component", flat=True)]
    below += OrderPart.objects.filter(order_line__in=by_id).values_list("item_location__item", flat=True)
    catalogue = load_catalogue(items | set(below))
    links, events = links_load(catalogue, as_of), timeline_load(catalogue, as_of).events
    started, draws = started_load(catalogue, events, links, lead_times_of(catalogue, as_of), catalogue.whole)
    found = []
    for at in np.flatnonzero((started.kind == Kind.PURCHASE) & np.isin(started.source, list(by_id))).tolist():
        day = max(started.start[at], 0)
        bill = links.where(
            (links.parent == started.row[at]) & (links.first <= day) & (day <= links.last) & ~started.listed[at]
        )
        needs = [*draws.where(draws.order == at).records("row", "quantity")]
        needs += [(row, usage * started.quantity[at]) for row, usage in bill.records("component", "usage")]
        parts = [(catalogue.sku[row], ceil(n - DUST) if catalogue.whole[row] else n) for row, n in needs]
        if parts:
            found.append(ToSend(by_id[started.source[at]], as_of + timedelta(int(started.start[at])), parts))
    return sorted(found, key=lambda one: one.send_by)


@dataclass(frozen=True)
class AtVendor:
    line: OrderLine
    part: OrderPart

    @property
    def value(self) -> Decimal:
        return self.part.unused * (self.part.item_location.item.unit_cost or 0)


def _sent(parts: QuerySet[OrderPart]) -> QuerySet[OrderPart]:
    sent = parts.filter(order_line__isnull=False, issued_quantity__gt=F("used_quantity"))
    return sent.select_related("order_line__order__vendor", *PLACE)


def parts_at_vendors(parts: QuerySet[OrderPart]) -> list[AtVendor]:
    """Sent, and not yet used up by a receipt."""
    return _unused(_sent(parts))


def parts_of_item_at_vendors(where: ItemLocation) -> list[AtVendor]:
    return _unused(prepared(lambda pk: _sent(OrderPart.objects.filter(item_location=pk)), where.pk))


def _unused(sent: Iterable[OrderPart]) -> list[AtVendor]:
    found = []
    for part in sent:
        part.catch_up(part.order)
        if part.unused and part.order_line:
            found.append(AtVendor(part.order_line, part))
    return found


def outside_steps(user: User) -> list[tuple[WorkOrder, RoutingStep]]:
    """Released work orders whose present step is done by a vendor."""
    routed = RoutingStep.objects.exclude(work_center__vendor=None).values("item")
    orders = visible_work_orders(user).filter(status=WorkOrder.Status.RELEASED, item_location__item__in=routed)
    return [
        (order, step)
        for order in orders.prefetch_related("item_location__item__routing__work_center__vendor")
        for step in steps_left(order, list(order.item_location.item.routing.all()))[:1]
        if step.work_center.vendor_id
    ]
