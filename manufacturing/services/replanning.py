"""Bringing the last plan up to date for a few items, so that their parts follow a change at once."""

from collections.abc import Collection
from dataclasses import replace

from common.selectors.bulk import listed
from common.services.bulk import insert_objects, insert_rows
from inventory.selectors.scope import Scope
from manufacturing.models import MrpRecord
from manufacturing.planning.mrp import mrp_compute
from manufacturing.planning.needs import RELEASE_DAYS, mrp_needs
from manufacturing.planning.supply import Supply, supply_of
from manufacturing.selectors.relatives import with_ancestors, with_descendants
from manufacturing.services.mrp import mrp_publish
from replenishment.models import LineAdvice, Outlook
from replenishment.planning.outlook import OUTLOOK_FIELDS, line_advice, outlook_rows
from replenishment.planning.proposals import proposals_compute
from replenishment.planning.workings import Workings
from replenishment.selectors.outlook import outlook_date
from replenishment.services.proposing import proposals_publish

#: More would keep a person waiting, and everyone else behind the stock lock.
MOST_ITEMS = 2000


def _buying_follow(supply: Supply, ids: set[int]) -> None:
    now, workings = supply.now, Workings(supply.now)
    renewal = proposals_compute(
        workings, [need for need in mrp_needs(supply, workings) if need.item_location_id in ids]
    )
    stored = {line.pk for line in now.decisions.pending if line.item_location_id in ids}
    new, kept, pinned = (
        [line for line in lines if line.item_location_id in ids]
        for lines in (renewal.new, renewal.kept, renewal.pinned)
    )
    proposals_publish(
        replace(renewal, new=new, kept=kept, pinned=pinned, gone=[pk for pk in renewal.gone if pk in stored])
    )
    for model in (Outlook, LineAdvice):
        model.objects.filter(item_location__in=listed(ids)).delete()
    at = OUTLOOK_FIELDS.index("item_location")
    insert_rows(
        Outlook, OUTLOOK_FIELDS, (row for row in outlook_rows(now, RELEASE_DAYS, renewal.withheld) if row[at] in ids)
    )
    insert_objects([advice for advice in line_advice(now) if advice.item_location_id in ids])


def plan_follow(items: Collection[int]) -> bool:
    """Plan these items and all below them again, as of the last run. Call it under `lock_stock`.

    Returns False where that is too many, and is left to the next run. Late orders always are.
    """
    if not items or (as_of := MrpRecord.objects.values_list("as_of", flat=True).first()) is None:
        return True
    if len(with_ancestors(below := with_descendants(items))) > MOST_ITEMS:
        return False
    supply = supply_of(as_of, below)
    ids = {pk for pk, item in supply.now.catalogue.records("ids", "item_id") if item in below}
    mrp_publish(mrp_compute(supply, whole_plant=False), Scope(frozenset(ids), inside=True))
    if outlook_date() == as_of:
        _buying_follow(supply, ids)
    return True
