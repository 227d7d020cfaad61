"""Item-locations that kanban cards or a rebuild schedule order. Plans still see their needs, but ask for nothing."""

from dataclasses import replace

import numpy as np

from common.methods.arrays import Bools
from inventory.selectors.catalogue import Catalogue
from manufacturing.models import KanbanLoop, Programme
from replenishment.methods.policy import Policies


def pulled_rows(catalogue: Catalogue) -> Bools:
    looped = KanbanLoop.objects.filter(active=True).values_list("item_location", flat=True)
    rebuilt = [pk for pair in Programme.objects.values_list("core", "item_location") for pk in pair]
    return np.isin(catalogue.ids, [*looped, *rebuilt])


def without_pulled(catalogue: Catalogue, policies: Policies) -> Policies:
    """The policies with no order point for these rows."""
    return replace(policies, order_point=np.where(pulled_rows(catalogue), np.nan, policies.order_point))
