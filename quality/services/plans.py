"""Sampling plans."""

from typing import Any

from django.db import transaction

from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import INSPECTORS, require_role
from common.services.audit import audit
from inventory.models import InspectionWaiver, Item
from quality.methods.sampling import LARGEST_SAMPLE, smallest_plan
from quality.models import InspectionPlan
from quality.services.changes import lock_quality

#: How long an inspection takes where no one has said.
USUAL_DAYS = 1


def plan_settle(plan: InspectionPlan) -> None:
    """Design the plan from its two qualities, unless it has a sample size."""
    if not plan.sample_size:
        if plan.acceptable is None or plan.rejectable is None:
            raise Refused("Give the acceptable and the rejectable quality, or a sample size and an acceptance number.")
        try:
            designed = smallest_plan(plan.acceptable, plan.producer_risk, plan.rejectable, plan.consumer_risk)
        except ValueError as error:
            raise Refused(str(error)) from None
        plan.sample_size, plan.accept_number = designed.sample, designed.accept
    if plan.accept_number is None or not 0 <= plan.accept_number < plan.sample_size <= LARGEST_SAMPLE:
        raise Refused(f"Give an acceptance number below the sample size, which is at most {LARGEST_SAMPLE:,}.")
    if plan.skip and plan.skip_after < 1:
        raise Refused("Lots can be skipped only after at least one was accepted.")


def item_inspect(item: Item, days: int | None) -> None:
    if item.inspection_days != days:
        item.inspection_days = days
        item.save(update_fields=["inspection_days"])


@transaction.atomic
def plan_save(
    *, user: User | None, item: Item, days: int | None = USUAL_DAYS, version: int | None = None, **values: Any
) -> InspectionPlan:
    """From now on the item's receipts wait `days` in quarantine; with None they no longer do."""
    require_role(user, INSPECTORS, "set sampling plans")
    lock_quality()
    plan = InspectionPlan.objects.filter(item=item).first() or InspectionPlan(item=item, version=0)
    if plan.pk and version != plan.version:
        raise Conflict(f"{item} has a plan already, or it was changed while you were editing. Open it again.")
    skipping = plan.skip, plan.skip_after
    vars(plan).update({"sample_size": None, "accept_number": None} | values, version=plan.version + 1)
    plan_settle(plan)
    plan.save()
    item_inspect(item, days)
    if skipping != (plan.skip, plan.skip_after):
        InspectionWaiver.objects.filter(item=item).delete()
    words = f"Sample {plan.sample_size:,} of {item}, and accept with {plan.accept_number:,}"
    audit(user, "inspection_plan.save", plan, words if days is not None else f"Stopped inspecting {item}")
    return plan
