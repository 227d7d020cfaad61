from typing import Any

from celery import shared_task, signals
from django.utils import timezone

from common.models import Sign
from common.models.roles import ADMINS
from common.selectors.installation import require_known_version
from common.services.backups import backup_carry_out
from common.services.jobs import PLAN_LOCK, job
from common.services.parts import parts_help
from common.services.runs import run_execute, runs_tend
from common.services.schedules import schedules_start_due
from common.services.signs import sign_leave, signs_keep_leaving
from common.services.upload_runs import upload_carry_out
from common.services.uploads import uploads_prune

job("import", roles=ADMINS, lock=PLAN_LOCK)(upload_carry_out)
job("backup", roles=ADMINS)(backup_carry_out)


@shared_task
def execute(run_id: int) -> None:
    require_known_version()
    run_execute(run_id)


@shared_task
def help_run(run_id: int) -> None:
    require_known_version()
    parts_help(run_id)


@shared_task
def tick() -> None:
    require_known_version()
    runs_tend()
    uploads_prune()
    schedules_start_due(now=timezone.now())


@signals.worker_ready.connect
def worker_started(**_: Any) -> None:
    signs_keep_leaving(Sign.Name.WORKER)


@signals.after_task_publish.connect(sender="common.tasks.tick")
def tick_sent(**_: Any) -> None:
    sign_leave(Sign.Name.SCHEDULER)
