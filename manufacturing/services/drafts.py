"""What-if: a draft of firm weeks, compared with the live plan before it is applied."""

from datetime import date, timedelta

import numpy as np
from django.db import transaction

from common.methods.amounts import to_decimal
from common.methods.days import monday
from common.methods.errors import Conflict, Forbidden, Refused
from common.models import User
from common.models.roles import SCHEDULERS, require_role
from common.services.audit import audit
from inventory.models import ItemLocation, WorkCenter
from inventory.services.ledger import lock_stock
from manufacturing.methods.capacity import level_load
from manufacturing.methods.mrp import WORK_ORDER
from manufacturing.models import Draft, FirmWeek, ScheduleVersion
from manufacturing.planning.drafts import supplies_under
from manufacturing.planning.loads import detailed_loads, hours_at
from manufacturing.planning.schedule import WEEKS, by_week
from manufacturing.selectors.visible import visible_centres
from manufacturing.services.mps import require_own, schedule_claim, week_set


def draft_create(*, user: User, name: str) -> Draft:
    require_role(user, SCHEDULERS, "make drafts")
    return Draft.objects.create(name=name[:100], created_by=user)


def draft_level(*, user: User, centre: WorkCenter, as_of: date) -> Draft:
    """A draft in which the centre's orders are moved between weeks to fit its hours. Work orders stay put."""
    require_role(user, SCHEDULERS, "level a work centre")
    if not visible_centres(user).filter(pk=centre.pk).exists():
        raise Forbidden(f"{centre} is not at one of your locations.")
    (result,) = supplies_under(as_of, None)
    catalogue, o = result.now.catalogue, result.now.orders
    setup, per_unit = next(hours_at([centre], catalogue))
    # No one releases a phantom or an item that cards or cores order, so its weeks cannot be moved.
    movable = (setup + per_unit > 0) & ~result.facts.phantom & ~result.now.pulled & catalogue.by_mrp
    rows, moves = np.flatnonzero(movable), movable[o.row] & (o.kind != WORK_ORDER)
    if not detailed_loads([centre], catalogue, o, as_of)[0].over.any():
        raise Refused(f"{centre} is not overloaded in the next {WEEKS} weeks.")
    if not moves.any():
        raise Refused(f"All the load on {centre} is work orders, kanban or rebuilds, which levelling does not move.")
    fixed, loose = detailed_loads([centre], catalogue, o.where(~moves), as_of)[0], o.where(moves)
    before = np.array([by_week(as_of, loose.start.astype(float), loose.quantity * (loose.row == row)) for row in rows])
    lots = result.lots
    step = np.where((lots.rule == "fixed_quantity") & (lots.size > 0), lots.size, 1)[rows]
    after = level_load(before, setup[rows], per_unit[rows], fixed.capacity - fixed.hours, step)
    versions, weeks = dict(ScheduleVersion.objects.values_list("pk", "version")), []
    for row, quantities in zip(rows[before.any(axis=1)], after[before.any(axis=1)], strict=True):
        pk, lead = int(catalogue.ids[row]), int(catalogue.lead_time_days[row])
        planned: dict[date, tuple[date, float]] = {}
        for week, quantity in enumerate(quantities):
            due_on = max(monday(as_of) + timedelta(7 * week), as_of) + timedelta(lead)
            if quantity > 1e-9:
                first, total = planned.get(monday(due_on), (due_on, 0))
                planned[monday(due_on)] = first, total + quantity
        for week in range(WEEKS + lead // 7):
            start = monday(as_of) + timedelta(7 * week)
            due_on, quantity = planned.get(start, (start, 0))
            weeks.append(
                FirmWeek(
                    item_location_id=pk,
                    week=start,
                    due_on=due_on,
                    quantity=to_decimal(quantity),
                    based_on=versions.get(pk, 0),
                )
            )
    with transaction.atomic():
        draft = draft_create(user=user, name=f"Level {centre}")
        for firm in weeks:
            firm.draft = draft
        FirmWeek.objects.bulk_create(weeks)
    return draft


def _claim(user: User, draft: Draft) -> None:
    require_role(user, SCHEDULERS, "change drafts")
    require_own(user, draft)
    lock_stock()
    if not Draft.objects.filter(pk=draft.pk).exists():
        raise Conflict("This draft has already been applied or discarded.")


@transaction.atomic
def draft_apply(*, user: User, draft: Draft, reason: str = "") -> int:
    """Make the draft's weeks firm. Returns how many are frozen, and so wait for a manager."""
    _claim(user, draft)
    weeks = list(draft.weeks.select_related("item_location__item", "item_location__location"))
    seen: dict[ItemLocation, int] = {}
    for week in weeks:
        seen[week.item_location] = max(week.based_on, seen.get(week.item_location, 0))
    for where, version in seen.items():
        schedule_claim(user, where, version, "apply drafts")
    waiting = sum(not week_set(user, w.item_location, w.week, w.due_on, w.quantity, reason) for w in weeks)
    audit(user, "draft.apply", draft, f"Applied the draft {draft}")
    draft.delete()
    return waiting


@transaction.atomic
def draft_discard(*, user: User, draft: Draft) -> None:
    _claim(user, draft)
    draft.delete()
