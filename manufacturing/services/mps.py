"""Changing the master schedule."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import LARGEST, exact
from common.methods.days import monday
from common.methods.errors import Conflict, Forbidden, Refused
from common.methods.wording import dated
from common.models import User
from common.models.roles import MANAGERS, SCHEDULERS, require_role
from common.services.audit import audit
from inventory.models import ItemLocation
from inventory.selectors.access import require_location
from inventory.services.ledger import lock_stock
from manufacturing.models import DeclinedChange, Draft, FirmWeek, MpsChange, WorkOrder
from manufacturing.planning.schedule import Schedule
from manufacturing.planning.supply import supply_of
from manufacturing.selectors.records import plan_date
from manufacturing.selectors.schedules import frozen_until, schedule_version
from manufacturing.services.firming import Recorded
from manufacturing.services.replanning import plan_follow

FURTHEST = timedelta(days=500)
MOST_CELLS = 4000


@dataclass(frozen=True)
class Edited:
    schedule: Schedule
    #: Read under the edit's lock, so that it is the version of `schedule` and of no later change.
    version: int
    #: The week is frozen, and the change waits for a manager.
    waits: bool


def schedule_claim(user: User | None, where: ItemLocation, version: int | None, action: str) -> None:
    require_role(user, SCHEDULERS, action)
    require_location(user, where.location_id)
    lock_stock()
    current = schedule_version(where)
    if version not in (None, current.version):
        raise Conflict(f"{where} changed since you saw it. {current.last_change}. Reload to see it; nothing was saved.")


def schedule_changed(user: User | None, where: ItemLocation, action: str, summary: str) -> None:
    current = schedule_version(where)
    current.version, current.last_change = current.version + 1, f"{summary}, by {user or 'Fillrate'}"
    current.save()
    audit(user, action, where, summary, location_id=where.location_id)


def _words(where: ItemLocation, week: date, quantity: Decimal | None) -> str:
    return f"{where} in the week of {dated(week)}: {'back to the plan' if quantity is None else exact(quantity)}"


def _firm(user: User, where: ItemLocation, week: date, due_on: date, quantity: Decimal | None, why: str = "") -> None:
    FirmWeek.objects.filter(item_location=where, week=week, draft=None).delete()
    if week == monday(plan_date(timezone.localdate())):
        # The first column shows past-due firm orders too, so typing over it replaces them.
        FirmWeek.objects.filter(item_location=where, week__lt=week, draft=None).delete()
        if quantity is not None:
            recorded = Recorded(where)
            recorded.take(date.min, week, week, float(LARGEST))
            recorded.save()
    # The week now says what is wanted, so orders released from it before have nothing to give back.
    WorkOrder.objects.filter(item_location=where, planned_on__range=(week, week + timedelta(6))).update(
        planned_quantity=0
    )
    if quantity is not None:
        FirmWeek.objects.create(item_location=where, week=week, due_on=due_on, quantity=quantity)
    schedule_changed(user, where, "mps.edit", f"Set {_words(where, week, quantity)}{why and f' ({why})'}")


def week_set(user: User, where: ItemLocation, week: date, due_on: date, quantity: Decimal | None, reason: str) -> bool:
    """Firm the week, or in the frozen zone ask a manager to. Returns whether it is firm now."""
    as_of = plan_date(timezone.localdate())
    fence = frozen_until(where, as_of)
    if fence is None or week >= fence:
        _firm(user, where, week, due_on, quantity)
        return True
    if not reason.strip():
        raise Refused(
            f"The week of {dated(week)} is in the frozen zone of {where}. Give a reason, and a manager will decide."
        )
    values = {"due_on": due_on, "quantity": quantity, "reason": reason.strip(), "requested_by": user}
    # A new row, so that a manager who was looking at the old request cannot approve this one unseen.
    MpsChange.objects.filter(item_location=where, week=week).delete()
    MpsChange.objects.create(item_location=where, week=week, **values)
    schedule_changed(user, where, "mps.request", f"Asked for {_words(where, week, quantity)} ({reason.strip()})")
    return False


@transaction.atomic
def mps_edit(
    *,
    user: User,
    where: ItemLocation,
    week: date,
    quantity: Decimal | None,
    version: int | None = None,
    reason: str = "",
    draft: Draft | None = None,
) -> Edited:
    """Make `quantity` what is due in a week; `None` hands the week back to the plan."""
    schedule_claim(user, where, version, "change the master schedule")
    as_of = plan_date(timezone.localdate())
    week, schedule = _week_of(week, as_of), Schedule(where, as_of, draft)
    done = _type(user, schedule, week, quantity, reason, draft)
    return Edited(schedule.under(draft), schedule_version(where).version, waits=not done)


def _week_of(day: date, as_of: date) -> date:
    if not monday(as_of) <= day <= as_of + FURTHEST:
        raise Refused(f"Choose a day from this week to {FURTHEST.days} days ahead.")
    return monday(day)


def _type(
    user: User, schedule: Schedule, week: date, quantity: Decimal | None, reason: str, draft: Draft | None
) -> bool:
    where, due_on = schedule.where, schedule.due_day(week)
    if where.item.in_pieces and (quantity or 0) % 1:
        raise Refused(f"{_words(where, week, quantity)} is not whole pieces. Nothing was saved.")
    if draft is None:
        return week_set(user, where, week, due_on, quantity, reason)
    require_own(user, draft)
    values = {"due_on": due_on, "quantity": quantity, "based_on": schedule_version(where).version}
    FirmWeek.objects.update_or_create(item_location=where, week=week, draft=draft, defaults=values)
    return True


@dataclass(frozen=True)
class Cell:
    where: ItemLocation
    week: date
    quantity: Decimal | None
    #: Of the item's schedule, as the person saw it.
    version: int | None = None


@transaction.atomic
def mps_edit_many(
    *, user: User, cells: Sequence[Cell], reason: str = "", draft: Draft | None = None
) -> tuple[list[Cell], int]:
    """All of them or none. Returns the cells that undo it, and how many wait for a manager.

    A frozen week that is given what it has already withdraws the person's own request for it.
    """
    if not 0 < len(cells) <= MOST_CELLS:
        raise Refused(f"Change 1 to {MOST_CELLS:,} weeks at a time.")
    for where, version in {(cell.where, cell.version) for cell in cells}:
        schedule_claim(user, where, version, "change the master schedule")
    as_of, places = plan_date(timezone.localdate()), {cell.where for cell in cells}
    supply = supply_of(as_of, [where.item_id for where in places], draft)
    schedules = {where: Schedule(where, as_of, draft, supply) for where in places}
    typed = {(week.item_location_id, week.week): week.quantity for week in supply.facts.firm_weeks}
    undo: dict[tuple[int, date], Cell] = {}
    waiting = 0
    for cell in cells:
        where, week = cell.where, _week_of(cell.week, as_of)
        if (key := (where.pk, week)) in undo:
            raise Refused(f"{where} is given twice for the week of {dated(week)}. Nothing was saved.")
        undo[key] = Cell(where, week, typed.get(key))
        if cell.quantity != typed.get(key):
            waiting += not _type(user, schedules[where], week, cell.quantity, reason, draft)
        elif not draft and MpsChange.objects.filter(item_location=where, week=week, requested_by=user).delete()[0]:
            schedule_changed(
                user, where, "mps.withdraw", f"Withdrew the request for {where} in the week of {dated(week)}"
            )
    return list(undo.values()), waiting


def require_own(user: User, draft: Draft) -> None:
    if draft.created_by_id != user.pk:
        require_role(user, MANAGERS, f"change a draft of {draft.created_by}")


@transaction.atomic
def mps_change_decide(*, user: User, change: MpsChange, approve: bool) -> None:
    require_role(user, MANAGERS, "decide changes in the frozen zone")
    where = change.item_location
    schedule_claim(user, where, None, "decide changes in the frozen zone")
    if approve and change.requested_by_id == user.pk:
        raise Forbidden("You asked for this change, so someone else must approve it.")
    if not MpsChange.objects.filter(pk=change.pk).delete()[0]:
        raise Conflict("This request has already been decided or replaced.")
    if approve:
        _firm(
            user,
            where,
            change.week,
            change.due_on,
            change.quantity,
            f"asked for by {change.requested_by or 'MRP'}: {change.reason}",
        )
        plan_follow([where.item_id])
    else:
        if change.requested_by is None:
            DeclinedChange.objects.create(item_location=where, week=change.week, quantity=change.quantity or 0)
        schedule_changed(user, where, "mps.reject", f"Turned down {_words(where, change.week, change.quantity)}")
