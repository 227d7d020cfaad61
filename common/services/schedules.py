from datetime import UTC, date, datetime, timedelta
from itertools import count

from django.db import transaction
from django.utils import timezone

from common.models import Run, Schedule
from common.services.runs import run_start


def _falls_on(schedule: Schedule, day: date) -> bool:
    if schedule.frequency == Schedule.Frequency.MONTHLY:
        return day.day == schedule.day
    return schedule.frequency == Schedule.Frequency.DAILY or day.isoweekday() == schedule.day


def last_due(schedule: Schedule, now: datetime) -> datetime:
    """The latest moment, up to `now`, at which the job should have started.

    Moments are compared in UTC, since local times repeat and go missing when clocks change. A time that is skipped
    comes an hour later, and one that comes twice counts the first time.
    """
    days = (timezone.localdate(now) - timedelta(back) for back in count())
    zone = timezone.get_current_timezone()
    moments = (datetime.combine(day, schedule.at, zone).astimezone(UTC) for day in days if _falls_on(schedule, day))
    return next(moment for moment in moments if moment <= now)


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
