"""Item-locations that kanban cards or a rebuild schedule order. Plans still see their needs, but ask for nothing."""

import numpy as np

from common.methods.arrays import Bools
from common.selectors.prepared import prepared
from inventory.selectors.catalogue import Catalogue
from manufacturing.models import KanbanLoop, Programme


def pulled_rows(catalogue: Catalogue) -> Bools:
    looped = prepared(lambda: KanbanLoop.objects.filter(active=True).values_list("item_location", flat=True))
    rebuilt = [pk for pair in prepared(lambda: Programme.objects.values_list("core", "item_location")) for pk in pair]
    return np.isin(catalogue.ids, [*looped, *rebuilt])
