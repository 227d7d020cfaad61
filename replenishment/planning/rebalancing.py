"""Move before buying: transfers of excess that stand in for buys."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import timedelta
from decimal import Decimal
from functools import cache

import numpy as np
from django.db.models import Q

from common.methods.amounts import exact, figure
from common.methods.arrays import Floats
from inventory.methods.timeline import COMMITTED_DEMAND, OPEN_SUPPLY
from inventory.models import OrderLine
from inventory.selectors.prices import PriceList
from replenishment.methods.needs import Step
from replenishment.methods.rebalance import rebalance
from replenishment.models import Proposal
from replenishment.planning.drafts import Draft
from replenishment.planning.situation import Situation
from replenishment.planning.workings import Workings
from replenishment.selectors.places import distance_km, transfer_days

#: Stock that went one way does not go back within this time.
NO_RETURN = timedelta(days=60)


def spare_stock(now: Situation) -> Floats:
    """What each row can give away: it keeps its order level and a month's demand, and its order point on the shelf."""
    policies = now.policies
    by_position = now.position - np.maximum(policies.order_level, 0) - np.maximum(now.rate, now.order_points.credit)
    on_shelf = now.free - np.maximum(now.today.for_branches, 0) - np.maximum(policies.order_point, 0)
    # Nor does it give away what is booked further ahead, only to buy it again.
    unbooked = now.timeline.free + now.timeline.total(*OPEN_SUPPLY) - now.timeline.total(*COMMITTED_DEMAND)
    on_shelf = np.minimum.reduce([on_shelf, unbooked, now.unclaimed])
    return np.where(now.catalogue.by_mrp, 0, np.nan_to_num(np.maximum(np.minimum(by_position, on_shelf), 0)))


def rebalancing_drafts(workings: Workings, short: Collection[int], prices: PriceList) -> Iterator[Draft]:
    now = workings.now
    catalogue, spare = now.catalogue, spare_stock(now)
    place = [now.places[pk] for pk in catalogue.location_id.tolist()]
    recent = OrderLine.objects.filter(order__kind="transfer").exclude(status="cancelled")
    recent = recent.filter(Q(status="open") | Q(received_on__gte=now.as_of - NO_RETURN))
    came_from = set(recent.values_list("item_location_id", "order__source_id"))
    between = cache(distance_km)

    def distance(sender: int, receiver: int) -> float | None:
        going_back = (catalogue.ids[sender], place[receiver].pk) in came_from
        days = transfer_days(place[sender], place[receiver])
        too_late = now.today.booked[receiver] and days > max(
            now.rule.lead_days[receiver], now.projection.runs_out[receiver]
        )
        return None if going_back or too_late else between(place[sender], place[receiver])

    by_item = defaultdict(list)
    for row in sorted(short, key=lambda row: (now.projection.runs_out[row], row)):
        if place[row].shares_stock:
            by_item[int(catalogue.item_id[row])].append(row)
    for item_id, rows in by_item.items():
        senders = {row: spare[row] for row in now.item_rows[item_id] if spare[row] and place[row].shares_stock}
        if not senders:
            continue
        pack = prices.usual(item_id).pack_size or Decimal(1)
        for move in rebalance({row: float(workings.need(row)) for row in rows}, senders, distance, float(pack)):
            sender, receiver = place[move.sender], place[move.receiver]
            km = between(sender, receiver)
            away = f", {figure(km, 0)} km away," if np.isfinite(km) else ""
            note = (
                f"{sender}{away} has {exact(now.free[move.sender])} free. It keeps its order level of "
                f"{figure(now.policies.order_level[move.sender])} and a month's demand."
            )
            yield Draft(
                row=move.receiver,
                kind=Proposal.Kind.TRANSFER,
                origin=Proposal.Origin.REBALANCE,
                quantity=move.packs * pack,
                working=[
                    *workings.of(move.receiver),
                    Step(f"Excess at {sender}", figure(np.floor(spare[move.sender])), note, (sender.pk,)),
                    Step("Transfer", exact(move.packs * pack), "Moved in whole packs, in place of buying it."),
                ],
                lead_time_days=transfer_days(sender, receiver),
                source_id=sender.pk,
            )
