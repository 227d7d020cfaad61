from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from common.errors import Refused
from common.jobs import Job, job
from common.roles import PLANNERS
from replenishment.models import NetworkScenario
from replenishment.services.scenarios import scenario_result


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
