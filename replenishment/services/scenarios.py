"""Adding and removing scenarios for the network study."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction

from common.methods.errors import Refused
from common.models import Run, User
from common.models.roles import PLANNERS
from common.services.audit import audit
from common.services.runs import run_start
from inventory.models import Location
from inventory.selectors.access import require_whole_company
from replenishment.models import NetworkScenario


@transaction.atomic
def scenario_add(*, user: User, sites: Sequence[Location], **values: Any) -> tuple[NetworkScenario, Run]:
    require_whole_company(user, PLANNERS, "study the network")
    if values["master"] not in sites:
        raise Refused("The master must be one of the locations that hold stock.")
    scenario = NetworkScenario.objects.create(created_by=user, **values)
    scenario.sites.set(sites)
    audit(user, "network_scenario.add", scenario, f"Added the network scenario {scenario}")
    return scenario, run_start(
        user=user, kind="network", title=f"Network study: {scenario}", params={"id": scenario.pk}
    )


@transaction.atomic
def scenario_delete(*, user: User, scenario: NetworkScenario) -> None:
    require_whole_company(user, PLANNERS, "study the network")
    audit(user, "network_scenario.delete", scenario, f"Removed the network scenario {scenario}")
    scenario.delete()
