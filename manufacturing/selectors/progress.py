"""How far each open work order is, and when the shop will finish it."""

from dataclasses import dataclass
from datetime import date
from math import ceil

from django.utils import timezone

from inventory.models import WorkCenter
from manufacturing.models import WorkOrder
from manufacturing.selectors.dispatch import Shop


@dataclass(frozen=True)
class Progress:
    """In days from the plan's date."""

    #: When it was released; 0 if it has yet to be, and None if that happened in another system.
    began: int | None
    #: If it is on a dispatch list: the centre that keeps it longest, when it is done, and the work that is left.
    centre: WorkCenter | None = None
    finish: int = 0
    working_days: int = 0


def progress_load(as_of: date) -> dict[int, Progress]:
    """By work order."""
    orders = WorkOrder.objects.filter(status__in=WorkOrder.OPEN).values_list("pk", "status", "imported", "released_at")
    found = {
        pk: Progress(0 if status == "firm" else None if imported else min((timezone.localdate(at) - as_of).days, 0))
        for pk, status, imported, at in orders
    }
    shop = Shop(as_of)
    finishes = shop.finishes()
    for order, job in zip(shop.orders, shop.jobs, strict=True):
        finish, centre = finishes[order.pk]
        found[order.pk] = Progress(None, centre, finish, ceil(sum(step.days for step in job.operations) - 1e-6))
    return found
