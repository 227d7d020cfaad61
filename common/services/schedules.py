from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from common.methods.months import add_months
from common.models import Run, Schedule
from common.services.runs import run_start


def last_due(schedule: Schedule, now: datetime) -> datetime:
    """The latest moment, up to `now`, at which the job should have started."""
    now = timezone.localtime(now)
    due = datetime.combine(now.date(), schedule.at, now.tzinfo)
    if schedule.frequency == Schedule.Frequency.MONTHLY:
        due = due.replace(day=schedule.day)
        earlier = add_months(due.date(), -1)
        return due if due <= now else due.replace(year=earlier.year, month=earlier.month)
    if schedule.frequency == Schedule.Frequency.WEEKLY:
        due -= timedelta(days=(now.isoweekday() - schedule.day) % 7)
        return due if due <= now else due - timedelta(days=7)
    return due if due <= now else due - timedelta(days=1)


def schedules_start_due(*, now: datetime) -> list[Run]:
    started = []
    for schedule in Schedule.objects.filter(enabled=True):
        if schedule.last_started_at >= last_due(schedule, now):
            continue
        with transaction.atomic():
            # Of two schedulers, only the one that moves the mark starts the job.
            unchanged = Schedule.objects.filter(pk=schedule.pk, last_started_at=schedule.last_started_at)
            if unchanged.update(last_started_at=now):
                started.append(
                    run_start(user=None, kind=schedule.kind, title=schedule.name, params=schedule.params, retry=True)
                )
    return started
