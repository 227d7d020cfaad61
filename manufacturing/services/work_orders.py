"""Releasing, changing, splitting and reporting work orders."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import count
from math import ceil

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact, figure, to_decimal
from common.methods.errors import Refused
from common.methods.wording import dated
from common.models import Company, User
from common.services.audit import audit
from inventory.models import CustomerOrderLine, ItemLocation, LedgerEntry
from inventory.selectors.ownership import require_own_order
from inventory.services.ledger import ledger_post
from manufacturing.models import ActionMessage, OrderPart, Programme, Rebuild, WorkOrder
from manufacturing.selectors.limits import is_made_here
from manufacturing.selectors.order_parts import parts_by_the_bill, picks
from manufacturing.services.claims import work_order_claim, work_order_save
from manufacturing.services.firming import schedule_give_back, schedule_use_up
from manufacturing.services.mps import schedule_changed, schedule_claim
from manufacturing.services.parts import (
    parts_fix,
    parts_resize,
    parts_save,
    parts_scale,
    parts_split,
    parts_take_back,
    parts_use,
)
from manufacturing.services.replanning import plan_follow

Status = WorkOrder.Status


def _require_material(order: WorkOrder, parts: list[OrderPart]) -> None:
    if short := sorted((pick for pick in picks(order, parts) if pick.short), key=lambda p: -p.short / p.part.to_issue):
        allows = order.open_quantity * (short[0].part.to_issue - short[0].short) / short[0].part.to_issue
        raise Refused(
            f"Material allows {figure(allows // 1 if order.item_location.item.in_pieces else allows)} of "
            f"{exact(order.open_quantity)}; short: {', '.join(pick.item.sku for pick in short[:5])}. "
            "Release fewer, or release it short."
        )


@transaction.atomic
def work_order_release(
    *,
    user: User | None,
    where: ItemLocation,
    quantity: Decimal,
    due_on: date,
    allow_short: bool = False,
    version: int | None = None,
    planned_on: date | None = None,
    customer_line: int | None = None,
) -> WorkOrder:
    """It gets its own parts list, and takes the place of as much in the week of `planned_on`, or else of `due_on`."""
    schedule_claim(user, where, version, "release work orders")
    if Programme.objects.filter(item_location=where).exists():
        raise Refused(f"{where} is rebuilt from cores. Schedule it under Rebuilds.")
    if customer_line and not CustomerOrderLine.objects.filter(pk=customer_line, item_location=where).exists():
        raise Refused(f"{where} has no such customer order line any more. Run MRP again.")
    order = WorkOrder(item_location=where, quantity=Decimal(quantity), due_on=due_on, customer_line_id=customer_line)
    return work_order_open(user, order, allow_short=allow_short, planned_on=planned_on)


def _require_day(due_on: date) -> date:
    if not 1900 <= due_on.year <= 2200:
        raise Refused("The due date must lie between 1900 and 2200.")
    return due_on


def due_after(lead_time_days: float) -> date:
    if lead_time_days > 3650:
        raise Refused(f"A lead time of {lead_time_days:,.0f} days is above ten years. Correct it first.")
    return timezone.localdate() + timedelta(ceil(lead_time_days))


def _next_number() -> str:
    numbers = (f"WO-{n:05}" for n in count(WorkOrder.last_number() + 1))
    return next(n for n in numbers if not WorkOrder.objects.filter(number__iexact=n).exists())


def work_order_open(
    user: User | None, order: WorkOrder, *, allow_short: bool = True, planned_on: date | None = None
) -> WorkOrder:
    """Release an unsaved order. The caller has checked the person's rights, and holds the stock lock."""
    where = order.item_location
    if not is_made_here(where) or order.quantity <= 0:
        raise Refused(
            f"A work order needs a quantity above zero, and an item that is made and stocked at {where.location}."
        )
    _require_day(order.due_on)
    parts = parts_by_the_bill(order)
    if not allow_short:
        _require_material(order, parts)
    schedule_use_up(order, order.quantity, planned_on)
    order.number = _next_number()
    order.save()
    parts_save(order, parts)
    summary = f"Released {order} for {exact(order.quantity)} {where}, due {dated(order.due_on)}"
    schedule_changed(user, where, "mps.release", summary)
    audit(user, "work_order.release", order, summary, location_id=where.location_id)
    return order


def _save(user: User | None, order: WorkOrder, action: str, summary: str) -> None:
    schedule_give_back(order)
    ActionMessage.objects.filter(work_order_id=order.pk).delete()
    work_order_save(user, order, action, summary)


def _require_no_rebuild(order: WorkOrder) -> None:
    if Rebuild.objects.filter(order=order).exists():
        raise Refused(f"{order} is a rebuild, whose cores are counted. Cancel it, and schedule another batch.")


def _resize(user: User | None, order: WorkOrder, parts: list[OrderPart], quantity: Decimal) -> str:
    _require_no_rebuild(order)
    if quantity <= (done := order.completed_quantity + order.scrapped_quantity):
        raise Refused(
            f"The quantity must be above the {exact(done)} that are reported. To make no more, cancel the rest."
        )
    if quantity > order.quantity:
        schedule_use_up(order, quantity - order.quantity, order.planned_on)
    note = parts_resize(user, order, parts, (quantity - done) / order.open_quantity) if order.open_quantity else ""
    order.quantity = quantity
    return note


@transaction.atomic
def work_order_change(
    *,
    user: User | None,
    order: WorkOrder,
    version: int | None = None,
    due_on: date | None = None,
    quantity: Decimal | None = None,
    status: str = "",
    allow_short: bool = False,
    follow: bool = True,
) -> bool:
    """Change its due date or quantity, release a firm one, or cancel what is left, which takes unused parts back.

    Returns whether the plan of its parts has followed, which a caller with more changes leaves until the last.
    """
    order = work_order_claim(user, order, version)
    require_own_order(order, "change it")
    before, note = (order.due_on, order.quantity), ""
    keeps_list = (order.status == Status.RELEASED and status != Status.CANCELLED) or order.parts.exists()
    parts = parts_fix(order) if keeps_list else []
    order.due_on = _require_day(due_on) if due_on else order.due_on
    if status == Status.CANCELLED:
        note = parts_take_back(user, order, {part: part.unused for part in parts})
        if ActionMessage.objects.filter(work_order_id=order.pk, kind=ActionMessage.Kind.CANCEL).exists():
            # The plan has no use for it, so a frozen week must not ask for it again.
            order.planned_quantity = Decimal(0)
        parts_scale(parts, Decimal(0))
    elif quantity is not None and quantity != order.quantity:
        note = _resize(user, order, parts, quantity)
    if status == Status.RELEASED and order.status == Status.FIRM:
        parts = parts or parts_by_the_bill(order)
        if not allow_short:
            _require_material(order, parts)
        order.released_at = order.arrived_at = timezone.now()
    if order.lost_its_customer and status != Status.CANCELLED:
        # Saving it confirms that it is still wanted.
        waiting = order.item_location.customer_orders.filter(status="open", work_orders=None)
        order.customer_line = waiting.order_by("due_on", "pk").first()
    state, order.status = f"{status}," if status else "now", status or order.status
    parts_save(order, parts)
    _save(
        user,
        order,
        "change",
        f"{order} is {state} for {exact(order.quantity)}, due {dated(order.due_on)}{note}",
    )
    if before == (order.due_on, order.quantity) and status != Status.CANCELLED:
        return True
    return follow and plan_follow([order.item_location.item_id, *(part.item_location.item_id for part in parts)])


@transaction.atomic
def work_order_split(
    *, user: User | None, order: WorkOrder, quantity: Decimal, due_on: date | None = None, version: int | None = None
) -> WorkOrder:
    """Move some of what is open to a new order, with its share of the parts and the steps that are done."""
    order = work_order_claim(user, order, version)
    require_own_order(order, "split it")
    _require_no_rebuild(order)
    if not 0 < quantity < order.open_quantity or (order.item_location.item.in_pieces and quantity % 1):
        raise Refused(
            f"Split off more than none and fewer than the {exact(order.open_quantity)} open, and no part of a piece."
        )
    parts = parts_fix(order) if order.status == Status.RELEASED or order.parts.exists() else []
    same = "item_location", "status", "step_done", "released_at", "arrived_at", "customer_line", "planned_on"
    new = WorkOrder.objects.create(
        number=_next_number(),
        quantity=quantity,
        lateness_weight=order.lateness_weight,
        due_on=_require_day(due_on or order.due_on),
        planned_quantity=min(quantity, order.planned_quantity),
        **{name: getattr(order, name) for name in same},
    )
    parts_split(user, order, new, parts, quantity / order.open_quantity)
    order.quantity, order.planned_quantity = order.quantity - quantity, order.planned_quantity - new.planned_quantity
    parts_save(order, parts)
    summary = f"Split {exact(quantity)} off {order} as {new}, due {dated(new.due_on)}"
    _save(user, order, "split", summary)
    audit(user, "work_order.split", new, summary, location_id=order.item_location.location_id)
    plan_follow([order.item_location.item_id])
    return new


@transaction.atomic
def work_order_complete(
    *, user: User | None, order: WorkOrder, good: Decimal, scrap: Decimal = Decimal(0), version: int | None = None
) -> None:
    """Receive the good units. Scrapped units use their parts too, and are planned again."""
    order = work_order_claim(user, order, version)
    if Rebuild.objects.filter(order=order).exists():
        raise Refused(f"{order} is a rebuild. Report it under Rebuilds, which takes its cores and parts too.")
    work_order_receive(user, order, good, scrap, Company.current().receipt_tolerance)
    if scrap:
        plan_follow([order.item_location.item_id])


def _by_products(order: WorkOrder, good: Decimal) -> list[tuple[ItemLocation, Decimal]]:
    """Pieces come once a whole one has built up over the order."""
    found = []
    for one in order.item_location.item.by_products.select_related("item"):
        before, after = (one.quantity * n for n in (order.completed_quantity, order.completed_quantity + good))
        quantity = after // 1 - before // 1 if one.item.in_pieces else to_decimal(after - before)
        found.append(
            (ItemLocation.objects.get_or_create(item=one.item, location=order.item_location.location)[0], quantity)
        )
    return found


def work_order_receive(
    user: User | None, order: WorkOrder, good: Decimal, scrap: Decimal, tolerance: Decimal = Decimal(0)
) -> None:
    """The caller has claimed the order. It may come to a `tolerance` share more than its quantity."""
    if order.status != Status.RELEASED:
        raise Refused(f"Release {order} first.")
    most = order.open_quantity + to_decimal(order.quantity * tolerance)
    if not order.open_quantity or not 0 < good + scrap <= most:
        most = most // 1 if order.item_location.item.in_pieces else most
        over = f", or {exact(most)} with the tolerance. For more, raise the order's quantity" * bool(tolerance)
        raise Refused(
            "Good and scrapped units together must be above zero, "
            f"and at most the {exact(order.open_quantity)} open{over}."
        )
    parts = parts_fix(order)
    parts_use(user, order, parts, good + scrap)
    made = [(order.item_location, good), *_by_products(order, good)]
    ledger_post(
        [
            LedgerEntry(item_location=where, kind="production", quantity=n, user=user, reference=order.number)
            for where, n in made
            if n
        ]
    )
    order.completed_quantity += good
    order.scrapped_quantity += scrap
    if not order.open_quantity:
        order.status = Status.COMPLETED
    parts_save(order, parts)
    also = "".join(f"; it yielded {exact(n)} {where.item}" for where, n in made[1:] if n)
    _save(user, order, "complete", f"Completed {exact(good)} on {order}, and scrapped {exact(scrap)}{also}")
