"""What a work order takes out of the schedule when it is released, and gives back when it loses units."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal

import numpy as np
from django.db.models import F, Q
from django.utils import timezone

from common.methods.amounts import exact, to_decimal
from common.methods.days import monday
from inventory.methods.timeline import Kind, Orders
from inventory.models import ItemLocation
from inventory.selectors.visible import PLACE
from manufacturing.models import ActionMessage, FirmWeek, MrpRecord, WorkOrder
from manufacturing.selectors.lead_times import start_on
from manufacturing.selectors.records import plan_date
from manufacturing.selectors.schedules import frozen_until
from replenishment.models import Proposal


class Recorded:
    """An item-location's orders from the last run. Inside a time fence the next run starts from them."""

    def __init__(self, where: ItemLocation) -> None:
        self.where, self.record = where, MrpRecord.objects.filter(pk=where.pk).defer("demands").first()
        self.as_of = self.record.as_of if self.record else timezone.localdate()
        self.orders = Orders.from_cells(
            [0], [bytes(self.record.orders if self.record else b"")], *MrpRecord.ORDER_COLUMNS
        )

    def take(self, first: date, after: date, nearest: date, quantity: float) -> Decimal:
        """Up to a quantity of the new orders that are due between two days, and how much that was."""
        orders, left, sizes = self.orders, quantity, self.orders.quantity.copy()
        among = (
            (orders.kind != Kind.WORK_ORDER)
            & (orders.due >= (first - self.as_of).days)
            & (orders.due < (after - self.as_of).days)
        )
        for at in sorted(np.flatnonzero(among), key=lambda at: abs(orders.due[at] - (nearest - self.as_of).days)):
            sizes[at], left = max(sizes[at] - left, 0), max(left - sizes[at], 0)
        self.orders = replace(orders, quantity=sizes.round(6)).where(sizes > 1e-6)
        return to_decimal((orders.quantity - sizes).sum())

    def add(self, due_on: date, quantity: Decimal, kind: Kind) -> None:
        if self.record:
            due, start = ((day - self.as_of).days for day in (due_on, start_on(self.where, due_on, quantity)))
            self.orders = Orders.joined(
                [self.orders, Orders.of(row=[0], due=due, start=start, quantity=quantity, kind=kind)]
            )

    def save(self) -> None:
        MrpRecord.objects.filter(pk=self.where.pk).update(orders=self.orders.cells(1, *MrpRecord.ORDER_COLUMNS)[0])


def _take(rows: Iterable[FirmWeek | ActionMessage], quantity: Decimal) -> Decimal:
    left = quantity
    for row in rows:
        if used := min(left, row.quantity or 0):
            row.quantity, left = (row.quantity or Decimal(0)) - used, left - used
            row.save()
    return quantity - left


def _use_messages(order: WorkOrder, quantity: Decimal, day: date, weeks: tuple[date, date]) -> Decimal:
    """Those of its own week first, then any that stand for no firm or frozen week."""
    where, (first, after) = order.item_location, weeks
    asked = ActionMessage.objects.filter(item_location=where, kind="release")
    if not (messages := list(asked)):
        return quantity
    typed = set(FirmWeek.objects.filter(item_location=where, draft=None).values_list("week", flat=True))
    fence = frozen_until(where, plan_date(timezone.localdate())) or date.min
    own = [one for one in messages if first <= one.due_on < after]
    own.sort(
        key=lambda one: (
            one.customer_line_id != order.customer_line_id,
            abs(one.due_on - day),
            one.quantity != quantity,
        )
    )
    loose = [
        one for one in messages if one not in own and monday(one.due_on) not in typed and monday(one.due_on) >= fence
    ]
    if own and order.customer_line_id is None and own[0].customer_line_id:
        order.customer_line = where.customer_orders.filter(pk=own[0].customer_line_id).first()
    used = _take([*own, *loose], quantity)
    asked.filter(quantity=0).delete()
    return used


def _use_proposals(where: ItemLocation, quantity: Decimal) -> None:
    """MRP's lines keep what the order does not cover. An order point's goes, and the next plan looks again."""
    for line in Proposal.objects.filter(item_location=where, kind="make", status="open").order_by("due_on", "id"):
        used, quantity = min(line.quantity, quantity), max(quantity - line.quantity, Decimal(0))
        if line.origin != Proposal.Origin.MRP or used == line.quantity:
            line.delete()
        elif used:
            line.quantity, line.version = line.quantity - used, line.version + 1
            line.value = to_decimal(line.quantity * (line.unit_cost or 0))
            line.working.append(["Released", exact(used), "Taken off this line."])
            line.save()


def schedule_use_up(order: WorkOrder, quantity: Decimal, planned_on: date | None = None) -> None:
    """So much of the order takes the place of what was firm or planned in one week: that of `planned_on`, or its own.

    This week stands for all that is past due as well. The caller saves the order.
    """
    where, day, this_week = order.item_location, planned_on or order.due_on, monday(plan_date(timezone.localdate()))
    first, after = date.min if monday(day) <= this_week else monday(day), date.fromordinal(monday(day).toordinal() + 7)
    firm = list(
        FirmWeek.objects.filter(item_location=where, draft=None, week__gte=first, week__lt=after).order_by("-week")
    )
    came_from = next((week.due_on for week in firm if week.quantity), day)
    typed, recorded = _take(firm, quantity), Recorded(where)
    planned = recorded.take(first, after, day, float(quantity))
    recorded.add(order.due_on, quantity, Kind.WORK_ORDER)
    recorded.save()
    if taken := typed if typed or any(week.week == monday(day) for week in firm) else planned:
        order.planned_on, order.planned_quantity = order.planned_on or came_from, order.planned_quantity + taken
    _use_proposals(where, _use_messages(order, quantity, day, (first, after)))


def schedule_give_back(order: WorkOrder) -> None:
    """Return newly scrapped or cancelled units to the week that they came from. The caller saves the order."""
    cancelled = order.status == WorkOrder.Status.CANCELLED
    lost = max(order.quantity - order.completed_quantity, Decimal(0))
    lost = lost if cancelled else min(order.scrapped_quantity, lost)
    back, order.lost_quantity = min(lost - order.lost_quantity, order.planned_quantity), max(lost, order.lost_quantity)
    if back <= 0 or order.planned_on is None:
        return
    order.planned_quantity -= back
    week = FirmWeek.objects.filter(
        item_location=order.item_location_id, draft=None, week=monday(order.planned_on)
    ).first()
    if week:
        week.quantity = (week.quantity or 0) + back
        week.save()
    recorded = Recorded(order.item_location)
    recorded.add(week.due_on if week else order.planned_on, back, Kind.FIRM if week else Kind.PLANNED)
    recorded.save()


def imported_losses_give_back() -> None:
    """After an import, which may have scrapped or cancelled anything."""
    lost = Q(status=WorkOrder.Status.CANCELLED) | Q(scrapped_quantity__gt=F("lost_quantity"))
    for order in WorkOrder.objects.filter(lost, planned_quantity__gt=0).select_related(*PLACE):
        schedule_give_back(order)
        order.save(update_fields=["planned_quantity", "lost_quantity"])
