"""Choosing a work centre's rule, and moving work orders along their routings."""

from django.db import transaction
from django.utils import timezone

from common.methods.errors import Forbidden, Refused
from common.models import User
from common.models.roles import SCHEDULERS, require_role
from common.services.audit import audit
from inventory.models import WorkCenter
from manufacturing.methods.dispatching import RULES
from manufacturing.models import DispatchRule, WorkOrder
from manufacturing.selectors.dispatch import steps_left
from manufacturing.selectors.visible import visible_centres
from manufacturing.services.claims import work_order_claim

MOVES = ["start", "finish", "back"]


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


@transaction.atomic
def work_order_move(*, user: User | None, order: WorkOrder, move: str, version: int | None = None) -> str:
    """Start or finish the order's present step, or go `back` on the last such move. Returns what happened, in words."""
    order = work_order_claim(user, order, version)
    if order.status != WorkOrder.Status.RELEASED:
        raise Refused(f"Release {order} first.")
    routing = list(order.item_location.item.routing.select_related("work_center"))
    left = steps_left(order, routing)
    if move == "back" and not order.running:
        whole = steps_left(WorkOrder(item_location=order.item_location), routing)
        if not (done := [step for step in whole if step not in left]):
            raise Refused(f"No step of {order} has been started or finished.")
        step, order.step_done = done[-1], done[-2].step if done[1:] else None
    elif not left:
        raise Refused(f"{order} has no step left. Report it as made.")
    else:
        step, order.running = left[0], move == "start"
        if move == "finish":
            order.step_done, order.arrived_at = step.step, timezone.now()
    order.version += 1
    order.save()
    verb = {"start": "has started", "finish": "has finished", "back": "is back in the queue for"}[move]
    summary = f"{order} {verb} step {step.step} at {step.work_center}"
    audit(user, f"work_order.{move}", order, summary, location_id=order.item_location.location_id)
    return summary
