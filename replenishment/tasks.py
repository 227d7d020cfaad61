from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from common.methods.errors import Refused
from common.models.roles import PLANNERS
from common.services.jobs import Job, job
from replenishment.models import NetworkScenario, Replay
from replenishment.planning.replay_report import replay_report
from replenishment.planning.scenarios import scenario_result
from replenishment.selectors.policies import distant_plan


@job("network", roles=PLANNERS)
def study_network(job: Job) -> None:
    found = NetworkScenario.objects.filter(pk=job.params["id"])
    scenario = found.first()
    if scenario is None:
        raise Refused("The scenario was removed.")
    job.progress(0.1, "Assigning demand to locations")
    result = scenario_result(scenario, timezone.localdate())
    with transaction.atomic():
        found.update(result=result)
        job.succeed(f"Worked out {scenario}.", url=reverse("replenishment:scenarios"))


@job("replay", roles=PLANNERS)
def replay_history(job: Job) -> None:
    today = timezone.localdate()
    report = replay_report(
        distant_plan(today) or today,
        **job.params,
        progress=lambda share: job.progress(share, "Replaying"),
    )
    with transaction.atomic():
        Replay.objects.all().delete()
        Replay.objects.create(report=report)
        found = report["groups"][0]["now"]
        job.succeed(
            f"A target of {found['target']:.1%} delivered {found['fill_rate']:.1%}.",
            url=reverse("replenishment:replay"),
        )
