from datetime import date

from django.utils import timezone

from common.jobs import PLAN_LOCK, Job, job
from common.roles import PLANNERS
from fillrate import plan


@job("plan", roles=PLANNERS, lock=PLAN_LOCK)
def run_plan(job: Job) -> None:
    as_of = job.params.get("as_of")
    plan.carry_out(
        job,
        as_of=date.fromisoformat(as_of) if as_of else timezone.localdate(),
        horizon=job.params.get("horizon", plan.HORIZON),
        steps=job.params.get("steps", plan.STEPS),
    )
