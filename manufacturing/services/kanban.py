"""Setting up kanban loops, and what an emptied container orders."""

from decimal import Decimal
from itertools import count, islice
from math import ceil
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from common.methods.amounts import exact, figure
from common.methods.errors import Conflict, Refused
from common.methods.wording import counted, dated
from common.models import User
from common.models.roles import PLANNERS, SCHEDULERS, require_role
from common.services.audit import audit
from inventory.models import ItemLocation
from inventory.selectors.access import require_location
from inventory.services.ledger import lock_stock, stock_rows
from manufacturing.models import KanbanCard, KanbanLoop, Programme
from manufacturing.selectors.kanban import ORDERS, kanban_card_named, loop_sizes
from manufacturing.selectors.limits import is_made_here, order_limits
from manufacturing.selectors.records import plan_date
from manufacturing.services.supplying import supply_propose
from manufacturing.services.withdrawing import plan_requests_withdraw
from manufacturing.services.work_orders import due_after, work_order_release
from replenishment.methods.constraints import constrain
from replenishment.methods.needs import Step

State = KanbanCard.State
MOST_CARDS = 200
LONGEST_LEAD = 999


def _check(loop: KanbanLoop) -> None:
    where = loop.item_location
    if where.item.phantom or Programme.objects.filter(Q(core=where) | Q(item_location=where)).exists():
        raise Refused(f"{where} is a phantom, a core or a rebuilt item, so a card cannot order it.")
    if not (where.active and where.item.active and where.location.active):
        raise Refused(f"{where} is retired.")
    if loop.container <= 0:
        raise Refused("A container must hold more than zero.")
    if (loop.lead_time_days or 0) > LONGEST_LEAD or Decimal(loop.safety) > 10:
        raise Refused(f"The lead time can be at most {LONGEST_LEAD} days, and safety is a fraction: 0.1 is 10%.")
    if changes := constrain(loop.container, order_limits(where)).changes:
        raise Refused(
            f"A container of {exact(loop.container)} cannot be ordered on its own. "
            f"{changes[-1][0]} would make it {exact(changes[-1][1])}."
        )


def _resize(loop: KanbanLoop, wanted: int) -> None:
    """A card that waits for its order stays in the loop. A new one is full if there is spare stock to fill it."""
    cards = list(loop.cards.select_related(*ORDERS))
    idle = [card for state in (State.EMPTY, State.FULL) for card in reversed(cards) if card.state == state]
    if len(cards) - len(idle) > wanted:
        raise Refused(f"{len(cards) - len(idle)} cards wait for their orders. Take them out when those have arrived.")
    KanbanCard.objects.filter(pk__in=[card.pk for card in idle[: max(len(cards) - wanted, 0)]]).delete()
    stock = stock_rows([loop.item_location_id])[loop.item_location_id]
    spare = ceil((stock.on_hand - stock.held) / loop.container) - sum(card.state == State.FULL for card in cards)
    taken = {card.number for card in cards}
    numbers = islice((n for n in count(1) if n not in taken), max(wanted - len(cards), 0))
    KanbanCard.objects.bulk_create(
        KanbanCard(loop=loop, number=number, began_empty=at >= spare) for at, number in enumerate(numbers)
    )


@transaction.atomic
def kanban_loop_save(
    *, user: User | None, where: ItemLocation, version: int = 0, cards: int | None = None, **values: Any
) -> KanbanLoop:
    """Make the item-location's loop (`version` 0) or change it. Without `cards`, the formula gives their number."""
    require_role(user, SCHEDULERS, "set up kanban loops")
    require_location(user, where.location_id)
    lock_stock()
    loop = KanbanLoop.objects.filter(item_location=where).first() or KanbanLoop(item_location=where, version=0)
    if version != loop.version:
        now = f"{counted(loop.cards.count(), 'card')} of {exact(loop.container)}" if loop.pk else "no loop"
        raise Conflict(f"{where} now has {now}. Open its loop afresh; nothing was saved.")
    vars(loop).update(values, version=version + 1)
    if loop.active or loop.container <= 0:
        _check(loop)
    if cards is None:
        cards = loop_sizes([loop], plan_date(timezone.localdate()))[0].cards
    if not 1 <= cards <= MOST_CARDS:
        raise Refused(f"A loop has 1 to {MOST_CARDS} cards, not {cards:,}. Choose a larger container.")
    loop.save()
    _resize(loop, cards)
    if loop.active:
        plan_requests_withdraw(where)
    summary = f"Set {counted(cards, 'card')} of {exact(loop.container)}" if loop.active else "Stopped the loop"
    audit(user, "kanban.save", loop, summary, location_id=where.location_id)
    return loop


@transaction.atomic
def kanban_card_empty(*, user: User, code: str) -> KanbanCard:
    """Order one container: a work order if the item is made here, else a line for the buyer. No stock moves."""
    require_role(user, PLANNERS, "report empty containers")
    lock_stock()
    card = kanban_card_named(code)
    loop, where, today = card.loop, card.loop.item_location, timezone.localdate()
    require_location(user, where.location_id)
    if not loop.active:
        raise Refused(f"The loop for {where} is stopped, and plans order it now.")
    if card.state not in (State.FULL, State.EMPTY):
        raise Conflict(f"{card} is empty already, and its container is ordered: {card.state.label.lower()}.")
    card.work_order = card.proposal = None
    (size,) = loop_sizes([loop], plan_date(today))
    if is_made_here(where):
        due_on = due_after(size.lead_time_days)
        # The container is empty whatever the shelf holds, so the order must exist and show what it lacks.
        card.work_order = work_order_release(
            user=user, where=where, quantity=loop.container, due_on=due_on, allow_short=True
        )
    else:
        uses = f"About {figure(size.daily_demand)} are used a day."
        working = [
            Step("Empty container", card.code, f"Emptied{loop.used_at and f' at {loop.used_at}'} on {dated(today)}."),
            Step("Container", exact(loop.container), f"The loop has {counted(loop.cards.count(), 'card')}. {uses}"),
        ]
        card.proposal = supply_propose(user, where, loop.container, working)
    card.emptied_at = timezone.now()
    card.save()
    summary = f"{card} was emptied, and raised {card.work_order or 'a line for the buyer'}"
    audit(user, "kanban.empty", loop, summary, location_id=where.location_id)
    return card
