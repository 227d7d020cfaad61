"""How far each open work order is, and when the shop will finish it."""

from dataclasses import dataclass
from datetime import date
from math import ceil

from django.utils import timezone

from inventory.models import WorkCenter
from manufacturing.methods.finite.clock import DAY
from manufacturing.methods.finite.waits import PART
from manufacturing.models import WorkOrder
from manufacturing.selectors.dispatch import Shop
from manufacturing.selectors.floor import DONE
from manufacturing.selectors.standing import Standing, published_standing


@dataclass(frozen=True)
class Progress:
    """In days from the plan's date."""

    #: When it was released; 0 if it has yet to be, and None if that happened in another system.
    began: int | None
    #: If it is on a dispatch list: the centre that keeps it longest, when it is done, and the work that is left.
    centre: WorkCenter | None = None
    finish: int = 0
    working_days: int = 0
    #: If it is on the published schedule: when it starts, and whether it waits longest for its parts.
    starts: int | None = None
    waits_for_parts: bool = False
    #: Released and scheduled, so it is counted on even before its due date.
    may_be_early: bool = False
    #: For a planned order: its item-location and its due day.
    planned: tuple[int, int] | None = None


def progress_unscheduled(as_of: date) -> dict[int, Progress]:
    """By work order, with no regard to machines. A schedule's own parts are dated from this, never from a schedule."""
    orders = WorkOrder.objects.filter(status__in=WorkOrder.OPEN).values_list("pk", "status", "imported", "released_at")
    return {
        pk: Progress(0 if status == "firm" else None if imported else min((timezone.localdate(at) - as_of).days, 0))
        for pk, status, imported, at in orders
    }


def _by_the_rules(as_of: date) -> dict[int, Progress]:
    shop, found = Shop(as_of), {}
    finishes = shop.finishes()
    for order, job in zip(shop.orders, shop.jobs, strict=True):
        finish, centre = finishes[order.pk]
        found[order.pk] = Progress(None, centre, finish, ceil(sum(step.days for step in job.operations) - 1e-6))
    return found


def _working_days(standing: Standing, steps: range) -> int:
    days = 0.0
    for at in steps:
        place, on = standing.station(at).centre.location, standing.timing.machine[at]
        a_week = standing.shop.machines[on].clock.share * 7 * DAY
        days += standing.shop.steps[at].takes[on] / a_week * (len(set(place.working_days)) if place else 5)
    # The share of open hours is a mean over years, with their holidays.
    return ceil(days * 0.95)


def _by_the_schedule(standing: Standing, as_of: date) -> dict[int, Progress]:
    found = {
        one.order.pk: Progress(None, one.routing[-1].work_center, starts=0, may_be_early=True)
        for one, why in standing.floor.left_out
        if why == DONE
    }
    for number, outcome in enumerate(standing.outcomes, 1):
        one, order = outcome.of, outcome.of.order
        found[-number if one.planned else order.pk] = Progress(
            began=None,
            centre=outcome.centre,
            finish=(outcome.done_on - as_of).days,
            working_days=_working_days(standing, outcome.steps),
            starts=(outcome.start.date() - as_of).days,
            waits_for_parts=bool(outcome.wait and outcome.wait.kind == PART),
            may_be_early=one.status == WorkOrder.Status.RELEASED and not outcome.new,
            planned=(order.item_location_id, (order.due_on - as_of).days) if one.planned else None,
        )
    return found


def progress_of(standing: Standing | None, as_of: date) -> dict[int, Progress]:
    """By work order. The schedule's planned orders have keys below zero."""
    return progress_unscheduled(as_of) | (_by_the_schedule(standing, as_of) if standing else _by_the_rules(as_of))


def progress_load(as_of: date) -> dict[int, Progress]:
    return progress_of(published_standing(as_of), as_of)
