"""What guards an item's master schedule: its version and its time fence."""

from datetime import date, timedelta

from django.db.models import F, Q

from inventory.models import ItemLocation
from manufacturing.models import ScheduleVersion, TimeFence


def schedule_version(where: ItemLocation) -> ScheduleVersion:
    return ScheduleVersion.objects.filter(pk=where.pk).first() or ScheduleVersion(item_location=where)


def frozen_until(where: ItemLocation, as_of: date) -> date | None:
    """A week that starts before this day is frozen."""
    fences = TimeFence.objects.filter(Q(item=where.item_id) | Q(item=None)).order_by(
        F("item").asc(nulls_last=True), "-id"
    )
    fence = fences.first()
    return as_of + timedelta(fence.frozen_days) if fence and fence.frozen_days else None
