from datetime import date, timedelta

from celery import shared_task
from django.db.models import Q
from django.utils import timezone

from common.models import Company, Run
from common.models.roles import PLANNERS
from common.selectors.installation import require_known_version
from common.services.jobs import PLAN_LOCK, Job, job, kinds_sharing
from common.services.parts import WORK
from common.services.runs import run_start
from fillrate import plan
from fillrate.selectors.changes import touched_since
from replenishment.models import PlannedUpTo

WORK["plan"] = WORK["changes"] = plan.PART
PAUSE = timedelta(minutes=15)
#: After planning changes, it waits so many times as long as that took. A busy company is not planned without end.
REST = 2


@job("plan", roles=PLANNERS, lock=PLAN_LOCK)
def run_plan(job: Job) -> None:
    as_of = job.params.get("as_of")
    plan.carry_out(
        job,
        as_of=date.fromisoformat(as_of) if as_of else timezone.localdate(),
        horizon=job.params.get("horizon", plan.HORIZON),
        steps=job.params.get("steps", plan.STEPS),
    )


job("changes", roles=PLANNERS, lock=PLAN_LOCK)(plan.carry_out_changes)


@shared_task
def plan_changes() -> None:
    """The scheduler asks twice a minute. A plan for another day is left as it is."""
    require_known_version()
    last, runs = PlannedUpTo.objects.filter(as_of=timezone.localdate()).first(), Run.objects.filter(kind="changes")
    if not last or not Company.current().plans_changes or touched_since(last.mark) == set():
        return
    busy = Q(kind__in=kinds_sharing(PLAN_LOCK), status__in=[Run.Status.QUEUED, Run.Status.RUNNING])
    just_failed = Q(kind="changes", status=Run.Status.FAILED, finished_at__gt=timezone.now() - PAUSE)
    latest = runs.filter(status=Run.Status.SUCCEEDED).first()
    if latest and latest.finished_at and timezone.now() < latest.finished_at + REST * timedelta(0, latest.seconds or 0):
        return
    if not Run.objects.filter(busy | just_failed).exists():
        # There are hundreds a day, which would bury every other run.
        runs.filter(status=Run.Status.SUCCEEDED, requested_by=None).delete()
        run_start(user=None, **plan.request(changes=True))
