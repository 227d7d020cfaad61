"""Planning and publishing again the families of items that have been touched."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from django.db.models import Q

from common.methods.warnings import Warnings
from common.selectors.bulk import listed
from common.services.loading import MOST_TOUCHED
from fillrate.planning.arranging import arrange
from fillrate.planning.ordering import Ordering, ordering_compute
from fillrate.planning.stocking import STEPS, Brief, stocking_compute
from fillrate.selectors.changes import Mark, touched_since
from fillrate.selectors.families import families_of
from forecasting.selectors.forecasts import forecasts_load
from forecasting.services.forecasts import forecasts_publish
from inventory.models import ItemLocation
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import only
from inventory.selectors.scope import Scope
from inventory.services.item_locations import arrangement_store
from inventory.services.spoilage import spoilage_publish
from manufacturing.services.mrp import late_orders_publish, mrp_publish
from replenishment.planning.policies import Agreed, published_terms
from replenishment.selectors.policies import policies_load
from replenishment.selectors.stocking import planning_catalogue
from replenishment.services.outlook import outlook_publish
from replenishment.services.policies import policies_publish
from replenishment.services.proposing import proposals_publish, unwanted_remove


def _ordering_publish(ordering: Ordering, scope: Scope) -> None:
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


def net_change(mark: Mark, also: Collection[int] = (), most: float = MOST_TOUCHED) -> NetChange | None:
    """What to plan again for all that was saved since `mark`, and for some items `also`. None is the whole company."""
    if (touched := touched_since(mark)) is None:
        return None
    touched |= set(also)
    found = families_of(touched, most) if touched else (set(), set())
    return found and NetChange(*found)


def _scope(items: set[int]) -> Scope:
    """Retired item-locations too, whose results must go."""
    return Scope(frozenset(ItemLocation.objects.filter(item__in=listed(items)).values_list("pk", flat=True)), True)


def families_plan(
    change: NetChange,
    as_of: date,
    horizon: int,
    steps: Sequence[str] = STEPS,
    terms: Callable[[Catalogue], Agreed] = published_terms,
) -> tuple[Scope, Warnings]:
    """Plan and publish them. Call it with the locks of forecasts and of stock."""
    arrangement_store(arrange(as_of, items=change.families))
    catalogue, scope = planning_catalogue(as_of, change.families), _scope(change.families)
    brief = Brief(catalogue, as_of, horizon, list(steps), terms(catalogue) if "policy" in steps else None)
    # Whatever has been given an item-location just now has no forecast yet.
    unplanned = only(ItemLocation.objects.filter(policy=None), catalogue, "pk").values_list("item", flat=True)
    touched = change.touched | (set(unplanned) & change.families)
    own = brief.only(np.flatnonzero(np.isin(catalogue.item_id, list(touched))))
    stocking = stocking_compute(own)
    if stocking.renewed is not None:
        forecasts_publish(stocking.renewed)
    if "policy" in steps:
        policies_publish(own.catalogue, stocking.policies, as_of, _scope(touched))
    forecasts, policies = stocking.forecasts, stocking.policies
    if len(own.catalogue) < len(catalogue):
        forecasts, policies = forecasts_load(catalogue, as_of, horizon), policies_load(catalogue)
    ordering = ordering_compute(brief, forecasts, policies)
    _ordering_publish(ordering, scope)
    if ordering.buying and len(catalogue) < len(scope.ids):
        unwanted_remove(scope, Q(item_location__in=listed(catalogue.ids.tolist())))
    return scope, Warnings.joined(
        [stocking.warnings, ordering.buying.renewal.warnings if ordering.buying else Warnings.of()]
    )
