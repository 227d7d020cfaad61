"""Predecessors' stock that is to be sold before their successors are bought."""

from collections import defaultdict
from dataclasses import replace
from datetime import timedelta

import numpy as np
from django.db.models import F, Sum
from django.db.models.functions import Coalesce

from common.selectors.bulk import listed
from common.selectors.prepared import prepared
from forecasting.models import ItemLink
from inventory.methods.projection import Projection
from inventory.methods.timeline import Dated, Timeline
from inventory.models import CustomerOrderLine, OrderLine, Stock, TimelineOptions
from inventory.selectors.catalogue import Catalogue

#: Needs are looked for this far beyond the lead time.
AHEAD_DAYS = 30


def _spare(items: list[int], timeline: Timeline, options: TimelineOptions) -> dict[tuple[int, int], float]:
    """By item and location: free stock and open purchases, less what is booked. The item may be retired."""
    coming = OrderLine.objects.alias(day=Coalesce("expected_on", "due_on")).filter(
        status="open", order__kind="purchase", day__gte=timeline.as_of - timedelta(options.doubt_days)
    )
    found: dict[tuple[int, int], float] = defaultdict(float)
    for rows, amount in (
        (Stock.objects.all(), F("on_hand") - F("held")),
        (coming, F("quantity") - F("received_quantity")),
        (CustomerOrderLine.objects.filter(status="open"), F("shipped_quantity") - F("quantity")),
    ):
        theirs = rows.filter(item_location__item__in=listed(items)).order_by()
        for item, place, total in theirs.values_list("item_location__item", "item_location__location").annotate(
            total=Sum(amount)
        ):
            found[item, place] += float(total)
    return found


def with_predecessors_stock(timeline: Timeline, catalogue: Catalogue, options: TimelineOptions) -> Timeline:
    """Until its successor takes over, a predecessor is taken to sell as fast as that then will."""
    links = prepared(lambda: ItemLink.objects.filter(use_up=True).exclude(predecessor=None))
    if not (by_item := {link.item_id: link for link in links}):
        return timeline
    spare = _spare([link.predecessor_id or 0 for link in by_item.values()], timeline, options)
    rows, left = np.flatnonzero(np.isin(catalogue.item_id, list(by_item))), []
    for row in rows.tolist():
        link, month = by_item[catalogue.item_id[row]], int((timeline.monthly[row] > 0).argmax())
        daily = timeline.monthly[row, month] / np.diff(timeline.edges)[month]
        # The factor shares out, or converts, its stock as it does its demand.
        stock = spare[link.predecessor_id or 0, catalogue.location_id[row]] * float(link.factor)
        left.append(np.floor(stock - daily * max(timeline.edges[month], 0) + 1e-6))
    spared = Dated.of(row=rows, day=0, quantity=np.array(left, float))
    return _but_for_branches(replace(timeline, inherited=spared.where(spared.quantity > 0)), catalogue)


def _but_for_branches(timeline: Timeline, catalogue: Catalogue) -> Timeline:
    """Branches are sent the successor. While one needs any, its supplier counts old stock only for its own sales."""
    source, lead, spared = catalogue.source_row, catalogue.lead_time_days.astype(np.int64), timeline.inherited
    branches = np.flatnonzero((source >= 0) & np.isin(catalogue.item_id, catalogue.item_id[spared.row]))
    if not len(branches):
        return timeline
    demand, asked = Projection(timeline).demand, np.zeros(len(catalogue), bool)
    needy = branches[demand(branches, lead[branches] + lead[source[branches]] + AHEAD_DAYS) > timeline.free[branches]]
    while len(needy := source[needy][source[needy] >= 0]):
        asked[needy] = True
    own = np.where(asked[spared.row], np.floor(demand(spared.row, lead[spared.row] + AHEAD_DAYS)), np.inf)
    counted = np.minimum(spared.quantity, own)
    stranded = replace(spared, quantity=spared.quantity - counted)
    return replace(timeline, inherited=replace(spared, quantity=counted), stranded=stranded)
