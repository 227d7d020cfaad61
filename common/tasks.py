from celery import shared_task
from django.utils import timezone

from common.services.parts import parts_help
from common.services.runs import run_execute, runs_tend
from common.services.schedules import schedules_start_due


@shared_task
def execute(run_id: int) -> None:
    run_execute(run_id)


@shared_task
def help_run(run_id: int) -> None:
    parts_help(run_id)


@shared_task
def tick() -> None:
    runs_tend()
    schedules_start_due(now=timezone.now())
