from datetime import date

from django.utils import timezone

from common.models import Run
from common.models.roles import PLANNERS
from common.services.jobs import PLAN_LOCK, Job, job
from common.services.parts import WORK
from common.services.runs import run_start
from fillrate import plan
from quality.services.inspections import Replanning
from replenishment.selectors.policies import distant_plan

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


def plan_again() -> None:
    """Queue a plan like the last, if there has been one, because something that it counted on has failed."""
    if last := Run.objects.filter(kind="plan", status=Run.Status.SUCCEEDED).order_by("pk").last():
        as_of = distant_plan(timezone.localdate())
        run_start(user=None, **plan.request(as_of=as_of, horizon=last.params.get("horizon", plan.HORIZON)))


Replanning.ask = plan_again
