"""Releasing, changing and completing work orders. Components are issued as the product is reported."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import count
from math import ceil

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact, figure, to_decimal
from common.methods.days import monday
from common.methods.errors import Conflict, Refused
from common.methods.wording import dated
from common.models import User
from common.models.roles import SCHEDULERS, Roles, require_role
from common.services.audit import audit
from inventory.models import ItemLocation, LedgerEntry
from inventory.selectors.access import require_location
from inventory.selectors.ownership import require_own_order
from inventory.services.item_locations import item_locations_ensure
from inventory.services.ledger import ledger_post, lock_stock
from manufacturing.models import ActionMessage, FirmWeek, Programme, Rebuild, WorkOrder
from manufacturing.selectors.limits import is_made_here
from manufacturing.selectors.materials import issues, material_check
from manufacturing.services.mps import schedule_changed, schedule_claim
from replenishment.models import Proposal

Status = WorkOrder.Status


def _require_material(where: ItemLocation, quantity: Decimal, order: WorkOrder | None = None) -> None:
    today = timezone.localdate()
    used = {item: amounts[0] for item, amounts in issues(where, quantity, today).items()}
    parts = sorted(material_check(where, today, order), key=lambda part: part.allows)
    if short := [p for p in parts if used.get(p.item, 0) > to_decimal(max(p.on_shelf - p.committed, Decimal(0)))]:
        names = ", ".join(part.item.sku for part in short[:5])
        raise Refused(
            f"Material allows {figure(short[0].allows)} of {exact(quantity)}; short: {names}. "
            "Release fewer, or release it short."
        )


def _use_proposals(where: ItemLocation, quantity: Decimal) -> None:
    """MRP's line keeps what the order does not cover. An order point's goes, and the next plan looks again."""
    for line in Proposal.objects.filter(item_location=where, kind="make", status="open"):
        if line.origin != Proposal.Origin.MRP or line.quantity <= quantity:
            line.delete()
            continue
        line.quantity, line.version = line.quantity - quantity, line.version + 1
        line.value = to_decimal(line.quantity * (line.unit_cost or 0))
        line.working.append(["Released", exact(quantity), "Taken off this line."])
        line.save()


@transaction.atomic
def work_order_release(
    *,
    user: User | None,
    where: ItemLocation,
    quantity: Decimal,
    due_on: date,
    allow_short: bool = False,
    version: int | None = None,
) -> WorkOrder:
    """The order takes the place of as much of that week's firm quantity, and of its release messages."""
    schedule_claim(user, where, version, "release work orders")
    if Programme.objects.filter(item_location=where).exists():
        raise Refused(f"{where} is rebuilt from cores. Schedule it under Rebuilds.")
    if not allow_short:
        _require_material(where, quantity)
    return work_order_open(user, where, quantity, due_on)


def _require_day(due_on: date) -> date:
    if not 1900 <= due_on.year <= 2200:
        raise Refused("The due date must lie between 1900 and 2200.")
    return due_on


def due_after(lead_time_days: float) -> date:
    if lead_time_days > 3650:
        raise Refused(f"A lead time of {lead_time_days:,.0f} days is above ten years. Correct it first.")
    return timezone.localdate() + timedelta(ceil(lead_time_days))


def schedule_use_up(where: ItemLocation, quantity: Decimal, due_on: date) -> None:
    """A new work order takes the place of as much firm quantity up to its week, and of what asked for its release."""
    firm = FirmWeek.objects.filter(item_location=where, draft=None, week__lte=monday(due_on), quantity__gt=0)
    for rows in (firm.order_by("-week"), ActionMessage.objects.filter(item_location=where, kind="release")):
        left = quantity
        for row in rows:
            used = min(left, row.quantity or 0)
            row.quantity, left = (row.quantity or 0) - used, left - used
            row.save()
    ActionMessage.objects.filter(item_location=where, kind="release", quantity=0).delete()
    _use_proposals(where, quantity)


def work_order_open(user: User | None, where: ItemLocation, quantity: Decimal, due_on: date) -> WorkOrder:
    """The caller has checked the person's rights, and holds the stock lock."""
    if not is_made_here(where) or quantity <= 0:
        raise Refused(
            f"A work order needs a quantity above zero, and an item that is made and stocked at {where.location}."
        )
    numbers = (f"WO-{n:05}" for n in count(WorkOrder.last_number() + 1))
    number = next(n for n in numbers if not WorkOrder.objects.filter(number__iexact=n).exists())
    order = WorkOrder.objects.create(number=number, item_location=where, quantity=quantity, due_on=_require_day(due_on))
    schedule_use_up(where, quantity, due_on)
    summary = f"Released {order} for {exact(quantity)} {where}, due {dated(due_on)}"
    schedule_changed(user, where, "mps.release", summary)
    audit(user, "work_order.release", order, summary, location_id=where.location_id)
    return order


def work_order_claim(user: User | None, order: WorkOrder, version: int | None, roles: Roles = SCHEDULERS) -> WorkOrder:
    """Lock and return the order as it is now, provided that it is open and as the person saw it."""
    require_role(user, roles, "change work orders")
    require_location(user, order.item_location.location_id)
    lock_stock()
    order = WorkOrder.objects.select_related("item_location__item").get(pk=order.pk)
    if order.status not in WorkOrder.OPEN or version not in (None, order.version):
        raise Conflict(
            f"{order} changed since you saw it: "
            f"it is {order.status}, with {exact(order.open_quantity)} open, due {dated(order.due_on)}."
        )
    return order


def _save(user: User | None, order: WorkOrder, action: str, summary: str) -> None:
    order.version += 1
    order.save()
    ActionMessage.objects.filter(work_order_id=order.pk).delete()
    audit(user, f"work_order.{action}", order, summary, location_id=order.item_location.location_id)


@transaction.atomic
def work_order_change(
    *,
    user: User | None,
    order: WorkOrder,
    version: int | None = None,
    due_on: date | None = None,
    status: str = "",
    allow_short: bool = False,
) -> None:
    """Move its due date, release a firm one, or cancel what is left."""
    order = work_order_claim(user, order, version)
    require_own_order(order, "change it")
    if status == Status.RELEASED and order.status == Status.FIRM:
        if not allow_short:
            _require_material(order.item_location, order.open_quantity, order)
        order.released_at = order.arrived_at = timezone.now()
    order.due_on, order.status = _require_day(due_on) if due_on else order.due_on, status or order.status
    _save(user, order, "change", f"{order} is {order.status}, due {dated(order.due_on)}")


@transaction.atomic
def work_order_complete(
    *, user: User | None, order: WorkOrder, good: Decimal, scrap: Decimal = Decimal(0), version: int | None = None
) -> None:
    """Receive the good units. Scrapped units use their components too, and the next plan makes up for them."""
    order = work_order_claim(user, order, version)
    if Rebuild.objects.filter(order=order).exists():
        raise Refused(f"{order} is a rebuild. Report it under Rebuilds, which takes its cores and parts too.")
    work_order_receive(user, order, good, scrap)


def work_order_receive(user: User | None, order: WorkOrder, good: Decimal, scrap: Decimal) -> None:
    """The caller has claimed the order."""
    where, made = order.item_location, good + scrap
    if order.status != Status.RELEASED:
        raise Refused(f"Release {order} first.")
    if not 0 < made <= order.open_quantity:
        raise Refused(
            f"Good and scrapped units together must be above zero, and at most the {exact(order.open_quantity)} open."
        )
    parts = issues(where, made, timezone.localdate())
    places = item_locations_ensure((item.pk, where.location_id) for item in parts)
    entries = [LedgerEntry(item_location=where, kind="production", quantity=good)] if good else []
    for item, (used, free) in parts.items():
        if used > free:
            raise Refused(f"That takes {exact(used)} of {item}, and {exact(free)} are free. Receive or count it first.")
        entries.append(
            LedgerEntry(item_location_id=places[item.pk, where.location_id], kind="consumption", quantity=-used)
        )
    for entry in entries:
        entry.user, entry.reference = user, order.number
    ledger_post(entries)
    order.completed_quantity += good
    order.scrapped_quantity += scrap
    if not order.open_quantity:
        order.status = Status.COMPLETED
    _save(user, order, "complete", f"Completed {exact(good)} on {order}, and scrapped {exact(scrap)}")
