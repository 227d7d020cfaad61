from celery import shared_task
from django.utils import timezone

from common.jobs import PLAN_LOCK, job
from common.roles import ADMINS
from common.services.parts import parts_help
from common.services.runs import run_execute, runs_tend
from common.services.schedules import schedules_start_due
from common.services.upload_runs import upload_carry_out
from common.services.uploads import uploads_prune

job("import", roles=ADMINS, lock=PLAN_LOCK)(upload_carry_out)


@shared_task
def execute(run_id: int) -> None:
    run_execute(run_id)


@shared_task
def help_run(run_id: int) -> None:
    parts_help(run_id)


@shared_task
def tick() -> None:
    runs_tend()
    uploads_prune()
    schedules_start_due(now=timezone.now())
