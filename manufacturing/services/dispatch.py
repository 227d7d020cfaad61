"""Choosing a work centre's rule."""

from django.db import transaction

from common.methods.errors import Forbidden, Refused
from common.models import User
from common.models.roles import SCHEDULERS, require_role
from common.services.audit import audit
from inventory.models import WorkCenter
from manufacturing.methods.dispatching import RULES
from manufacturing.models import DispatchRule
from manufacturing.selectors.visible import visible_centres


@transaction.atomic
def dispatch_rule_set(*, user: User, centres: list[WorkCenter], rule: str) -> None:
    require_role(user, SCHEDULERS, "choose dispatch rules")
    if rule not in RULES:
        raise Refused(f"Choose one of these rules: {', '.join(RULES)}.")
    own = set(visible_centres(user))
    for centre in centres:
        if centre not in own:
            raise Forbidden(f"{centre} is not at one of your locations.")
        DispatchRule.objects.update_or_create(work_center=centre, defaults={"rule": rule})
        audit(user, "dispatch.rule", centre, f"{centre} goes by {RULES[rule].lower()}", location_id=centre.location_id)
