"""Bringing the last plan up to date for a few items, so that their parts follow a change at once."""

from collections.abc import Collection

from common.models.locks import serialize_if_free
from inventory.selectors.scope import Scope
from manufacturing.models import MrpRecord
from manufacturing.planning.mrp import mrp_compute
from manufacturing.planning.needs import RELEASE_DAYS, mrp_needs
from manufacturing.planning.supply import Supply, supply_of
from manufacturing.selectors.relatives import with_ancestors, with_descendants
from manufacturing.services.mrp import mrp_publish
from replenishment.planning.outlook import line_advice, outlook_rows
from replenishment.planning.proposals import proposals_compute
from replenishment.planning.workings import Workings
from replenishment.selectors.outlook import outlook_date
from replenishment.services.outlook import LOCK as OUTLOOK
from replenishment.services.outlook import outlook_publish
from replenishment.services.proposing import proposals_publish

#: More would keep a person waiting, and everyone else behind the stock lock.
MOST_ITEMS = 2000


def _buying_follow(supply: Supply, scope: Scope) -> None:
    now, workings = supply.now, Workings(supply.now)
    renewal = proposals_compute(workings, scope.own(mrp_needs(supply, workings)))
    proposals_publish(renewal, scope)
    outlook_publish(outlook_rows(now, RELEASE_DAYS, renewal.withheld), line_advice(now), scope)


def plan_follow(items: Collection[int]) -> bool:
    """Plan these items and all below them again, as of the last run. Call it under `lock_stock`.

    Returns False where that is too many, and is left to the next run. Late orders always are.
    """
    if not items or (as_of := MrpRecord.objects.values_list("as_of", flat=True).first()) is None:
        return True
    if len(with_ancestors(below := with_descendants(items))) > MOST_ITEMS:
        return False
    supply = supply_of(as_of, below)
    scope = Scope(frozenset(pk for pk, item in supply.now.catalogue.records("ids", "item_id") if item in below), True)
    mrp_publish(mrp_compute(supply), scope)
    # A plan that is being published will find this change, and plan for it.
    if outlook_date() == as_of and serialize_if_free(OUTLOOK):
        _buying_follow(supply, scope)
    return True
