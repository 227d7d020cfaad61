"""Carrying out many of the plan's actions at once."""

from collections.abc import Collection
from dataclasses import dataclass, field

from django.db import transaction

from common.methods.amounts import exact
from common.methods.errors import Refused
from common.methods.wording import dated
from common.models import User
from common.models.roles import SCHEDULERS, require_role
from inventory.models import OrderLine
from inventory.selectors.access import within
from inventory.selectors.visible import PLACE
from inventory.services.ledger import lock_stock
from manufacturing.models import ActionMessage, WorkOrder
from manufacturing.services.issuing import parts_issue
from manufacturing.services.replanning import plan_follow
from manufacturing.services.work_orders import work_order_change, work_order_release

Kind = ActionMessage.Kind
MOST_ACTIONS = 500


@dataclass
class CarriedOut:
    done: int = 0
    #: Why each of the others was left.
    left: list[str] = field(default_factory=list)
    #: The plan of the parts has followed the orders that were moved or cancelled.
    followed: bool = True


def _carry_out(user: User | None, message: ActionMessage, allow_short: bool) -> None:
    if message.kind == Kind.RELEASE:
        work_order_release(
            user=user,
            where=message.item_location,
            quantity=message.quantity,
            due_on=message.due_on,
            allow_short=allow_short,
            customer_line=message.customer_line_id,
        )
    elif message.kind == Kind.SEND and (line := OrderLine.objects.filter(pk=message.order_line_id or 0).first()):
        parts_issue(user=user, order=line)
    elif message.kind == Kind.DOUBTED:
        raise Refused("Only a person can tell whether it is still coming. Open it, and move or cancel it.")
    elif order := WorkOrder.objects.filter(pk=message.work_order_id or 0).first():
        status = "cancelled" if message.kind == Kind.CANCEL else ""
        work_order_change(user=user, order=order, due_on=message.needed_on, status=status, follow=False)
    else:
        raise Refused("A purchase or a transfer is changed with its supplier, by a buyer.")


@transaction.atomic
def actions_carry_out(*, user: User | None, ids: Collection[int], allow_short: bool = False) -> CarriedOut:
    """Most urgent first, so that those get the material. One that is refused is left, and does not stop the rest."""
    require_role(user, SCHEDULERS, "carry out actions")
    if not ids:
        raise Refused("No action is chosen. Tick those to carry out.")
    if len(ids) > MOST_ACTIONS:
        raise Refused(f"Choose at most {MOST_ACTIONS} actions at a time.")
    lock_stock()
    messages = list(within(ActionMessage.objects.filter(pk__in=ids).select_related(*PLACE), user))
    result, moved = CarriedOut(), set()
    if gone := len(set(ids)) - len(messages):
        result.left.append(f"{gone:,} had been carried out or planned anew since you saw them.")
    for message in messages:
        try:
            with transaction.atomic():
                _carry_out(user, message, allow_short)
        except Refused as error:
            result.left.append(f"{message}, {exact(message.quantity)} due on {dated(message.due_on)}: {error}")
            continue
        result.done += 1
        moved |= {message.item_location.item_id} if message.work_order_id else set()
    result.followed = plan_follow(moved)
    return result
