"""Standing in for what no file gave, so that a first plan can be made."""

from collections.abc import Callable, Iterable
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet

from common.methods.amounts import figure, to_decimal
from common.methods.batches import batches
from common.methods.errors import Refused
from common.methods.wording import counted
from common.models import Company, User
from common.models.roles import ADMINS, require_role
from common.services.audit import audit
from common.services.bulk import history_record, insert_objects, update_objects
from inventory.models import Assumption, Item
from inventory.selectors.gaps import gaps
from inventory.services.ledger import lock_stock

Topic = Assumption.Topic
SMALLEST = Decimal("0.000001")


@transaction.atomic
def gaps_fill(
    *, user: User, lead_time_days: int | None = None, margin: Decimal | None = None, unit_cost: Decimal | None = None
) -> int:
    """Give bought items what they lack, and list it. `margin` is a share of the price; `unit_cost` is for the rest.

    Where no stock is known at all, that is listed too. Returns how many figures were assumed.
    """
    require_role(user, ADMINS, "change master data")
    if margin is not None and not 0 <= margin < 1:
        raise Refused("The margin is a share of the price, from 0 to below 100%.")
    lock_stock()
    lacking, count = gaps(), 0
    if lead_time_days is not None:
        count += _assume(user, lacking.lead_time, Topic.LEAD_TIME, "The usual lead time", lambda _: lead_time_days)
    if margin is not None:
        basis, share = f"Its price less a margin of {figure(margin * 100)}%", 1 - margin
        count += _assume(
            user,
            lacking.cost_with_price,
            Topic.COST,
            basis,
            lambda item: max(to_decimal((item.unit_price or 0) * share), SMALLEST),
        )
    if unit_cost:
        count += _assume(user, lacking.cost, Topic.COST, "The usual cost", lambda _: unit_cost)
    count += _assume(user, lacking.stock, Topic.STOCK, "No stock was given", lambda _: 0)
    if count:
        audit(user, "assume", Company.current(), f"Assumed {counted(count, 'figure')} that no file gave")
    return count


def _assume(user: User, lacking: QuerySet[Item], topic: str, basis: str, value: Callable[[Item], Decimal | int]) -> int:
    items = list(lacking)
    made = [Assumption(item_id=item.pk, topic=topic, value=value(item), basis=basis) for item in items]
    assumptions_drop(topic, [item.pk for item in items])
    insert_objects(made)
    if topic != Topic.STOCK and items:
        for item, assumed in zip(items, made, strict=True):
            setattr(item, topic, assumed.value)
        update_objects(items, [topic])
        history_record(Item, [item.pk for item in items], user, "Assumed", update=True)
    return len(items)


def assumptions_drop(topic: str, item_ids: Iterable[int] | None = None) -> None:
    """A file has given the figure, perhaps the very one that was assumed. Without ids, for every item."""
    assumed = Assumption.objects.filter(topic=topic)
    if item_ids is None:
        assumed.delete()
    elif assumed.exists():
        for batch in batches(item_ids):
            assumed.filter(item__in=batch).delete()
