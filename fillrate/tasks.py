from datetime import date

from django.utils import timezone

from common.models.roles import PLANNERS
from common.services.jobs import PLAN_LOCK, Job, job
from common.services.parts import WORK
from fillrate import plan

WORK["plan"] = plan.PART


@job("plan", roles=PLANNERS, lock=PLAN_LOCK)
def run_plan(job: Job) -> None:
    as_of = job.params.get("as_of")
    plan.carry_out(
        job,
        as_of=date.fromisoformat(as_of) if as_of else timezone.localdate(),
        horizon=job.params.get("horizon", plan.HORIZON),
        steps=job.params.get("steps", plan.STEPS),
    )
