"""Sales and operations planning by product family, which is an item category."""

from typing import Any

from django.db import transaction

from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import SCHEDULERS
from common.services.audit import audit
from inventory.selectors.access import require_whole_company
from inventory.services.ledger import lock_stock
from manufacturing.models import FamilyPlan
from manufacturing.planning.families import family_plan


@transaction.atomic
def family_plan_save(
    *, user: User, family: str, version: int, months: dict[str, dict[str, float]], **rates: Any
) -> FamilyPlan:
    require_whole_company(user, SCHEDULERS, "plan a family")
    lock_stock()
    plan = family_plan(family)
    if version != plan.version:
        raise Conflict(f"Someone saved the plan for {family} since you opened it. Open it in another tab to compare.")
    vars(plan).update(rates, months=months, version=version + 1)
    if plan.units_per_worker <= 0:
        raise Refused("A worker must make more than zero units.")
    plan.save()
    audit(user, "family_plan.save", plan, f"Saved the S&OP plan for {family}")
    return plan
