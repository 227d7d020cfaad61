"""Storing what a plan found, for the whole company or for some families of items."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from common.methods.warnings import Warnings
from common.selectors.bulk import listed
from common.services.loading import MOST_TOUCHED
from fillrate.planning.arranging import arrange
from fillrate.planning.ordering import Ordering, ordering_of_part
from fillrate.selectors.changes import Mark, touched_since
from fillrate.selectors.families import families_of
from forecasting.planning.forecasts import forecasts_compute
from forecasting.selectors.forecasts import forecasts_load
from forecasting.services.forecasts import forecasts_publish
from inventory.models import ItemLocation
from inventory.selectors.scope import EVERYWHERE, Scope
from inventory.services.item_locations import arrangement_store
from inventory.services.spoilage import spoilage_publish
from manufacturing.services.mrp import late_orders_publish, mrp_publish
from replenishment.planning.policies import policies_on_published_terms
from replenishment.selectors.policies import policies_load
from replenishment.selectors.stocking import planning_catalogue
from replenishment.services.outlook import outlook_publish
from replenishment.services.policies import policies_publish
from replenishment.services.proposing import proposals_publish


def ordering_publish(ordering: Ordering, scope: Scope = EVERYWHERE) -> None:
    """Call it after `lock_stock`."""
    if ordering.mrp:
        mrp_publish(ordering.mrp, scope)
    if buying := ordering.buying:
        proposals_publish(buying.renewal, scope)
        outlook_publish(buying.outlook, buying.advice, scope)
        late_orders_publish(buying.late, scope)
        spoilage_publish(buying.spoilage, scope)


@dataclass(frozen=True)
class NetChange:
    #: The items that are forecast and given policies again.
    touched: set[int]
    #: Those whose supply is planned again.
    families: set[int]


def net_change(mark: Mark) -> NetChange | None:
    """What to plan again for all that was saved since `mark`. None is the whole company."""
    if (touched := touched_since(mark)) is None:
        return None
    found = families_of(touched, MOST_TOUCHED) if touched else (set(), set())
    return found and NetChange(*found)


def _scope(items: set[int]) -> Scope:
    """Retired item-locations too, whose results must go."""
    return Scope(frozenset(ItemLocation.objects.filter(item__in=listed(items)).values_list("pk", flat=True)), True)


def families_plan(change: NetChange, as_of: date, horizon: int) -> tuple[Scope, Warnings]:
    """Plan and publish them. Call it with the locks of forecasts and of stock."""
    arrangement_store(arrange(as_of, classify=False, items=change.families))
    catalogue, scope = planning_catalogue(as_of, change.families), _scope(change.families)
    # Whatever has been given an item-location just now has no forecast yet.
    planned = policies_load(catalogue)
    touched = change.touched | set(catalogue.item_id[np.isnan(planned.order_level)].tolist())
    own = catalogue.take(np.flatnonzero(np.isin(catalogue.item_id, list(touched))))
    renewed = forecasts_compute(own, as_of, horizon)
    forecasts_publish(renewed)
    policies, unusable = policies_on_published_terms(own, renewed.forecasts, as_of)
    policies_publish(own, policies, as_of, _scope(touched))
    if len(own) == len(catalogue):
        forecasts = renewed.forecasts
    else:
        forecasts, policies = forecasts_load(catalogue, as_of, horizon), policies_load(catalogue)
    ordering = ordering_of_part(catalogue, forecasts, policies, as_of)
    ordering_publish(ordering, scope)
    assert ordering.buying
    return scope, Warnings.joined([unusable, ordering.buying.renewal.warnings])
