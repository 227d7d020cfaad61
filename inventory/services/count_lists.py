"""The day's list of items to count."""

from datetime import date

import numpy as np
from django.db import transaction
from django.db.models import Count, Max, Q

from common.methods.arrays import ratio
from common.methods.errors import Conflict
from common.methods.wording import counted
from common.models import User
from common.models.roles import STAFF, require_role
from common.services.audit import audit
from inventory.methods import cycle_counts as select
from inventory.models import CountPlan, CycleCount, ItemLocation, Location
from inventory.selectors.access import require_location
from inventory.selectors.counts import _usage_value, count_plan
from inventory.services.ledger import lock_stock

OPEN = (CycleCount.Status.LISTED, CycleCount.Status.PENDING)


@transaction.atomic
def count_list_make(*, user: User | None, location: Location, today: date) -> list[CycleCount]:
    require_role(user, STAFF, "make count lists")
    require_location(user, location.pk)
    lock_stock()
    counts = CycleCount.objects.filter(item_location__location=location).order_by()
    if counts.filter(listed_on=today, status=CycleCount.Status.LISTED).exists():
        raise Conflict(f"{location} still has items to count on today's list.")
    plan = count_plan(location.pk)
    kept = ItemLocation.objects.filter(location=location, active=True, item__active=True).order_by("pk")
    rows = list(kept.exclude(counts__status__in=OPEN).values_list("pk", "item_id"))
    done = counts.values_list("item_location").annotate(
        times=Count("id", filter=Q(status="posted")), last=Max("listed_on")
    )
    past = {pk: (times, (today - last).days) for pk, times, last in done}
    # An item that was never counted is taken to be a year older than any other.
    never = 0, max((days for _, days in past.values()), default=0) + 365
    times, days_since = np.array([past.get(pk, never) for pk, _ in rows], float).reshape(-1, 2).T
    if plan.method in (CountPlan.Method.RANDOM, CountPlan.Method.DIMINISHING):
        random = np.random.default_rng([today.toordinal(), location.pk, int(times.sum())])
        chosen = select.random_selection(times.astype(int), plan.per_day, random, diminishing=plan.method != "random")
    elif plan.method == CountPlan.Method.PARETO:
        intervals = select.pareto_intervals(_usage_value(location, rows, today), plan.per_day)
        chosen = select.most_overdue(days_since, intervals, plan.per_day)
    else:
        classes = select.classes_by_rank(_usage_value(location, rows, today))
        yearly = np.array([plan.a_per_year, plan.b_per_year, plan.c_per_year], float)[classes]
        chosen = select.most_overdue(days_since, ratio(np.array(365.0), yearly, np.inf), select.counts_per_day(yearly))
    listed = CycleCount.objects.bulk_create(CycleCount(item_location_id=rows[at][0], listed_on=today) for at in chosen)
    audit(
        user,
        "count.list",
        location,
        f"Listed {counted(len(listed), 'item')} to count at {location}",
        location_id=location.pk,
    )
    return listed


@transaction.atomic
def count_add(*, user: User, item_location: ItemLocation, today: date) -> CycleCount:
    """Put one item on the list, unless it is there already."""
    require_role(user, STAFF, "make count lists")
    require_location(user, item_location.location_id)
    lock_stock()
    waiting = item_location.counts.filter(status__in=OPEN).first()
    return waiting or CycleCount.objects.create(item_location=item_location, listed_on=today)
