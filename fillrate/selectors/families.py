"""Items whose plans depend on one another. A family planned alone gets what the whole plan would give it."""

from collections import defaultdict
from collections.abc import Collection
from datetime import timedelta
from itertools import pairwise

import numpy as np
from django.db.models import Q
from django.utils import timezone

from common.methods.arrays import Ints, connected
from common.models import AuditEntry
from forecasting.models import ItemLink
from manufacturing.models import CorePart, Programme, RoutingStep, WorkOrder
from manufacturing.selectors.relatives import every_link, with_ancestors, with_descendants


def _forecast_ties() -> list[set[int]]:
    ties, styles = [], defaultdict(set)
    # History too: a link that has been taken away still changes the item at its other end.
    for item, like, predecessor, style in ItemLink.history.values_list("item", "like", "predecessor", "style"):
        ties.append({item, like or item, predecessor or item})
        if style:
            styles[style.casefold()].add(item)
    return [*ties, *styles.values()]


def _rebuild_ties() -> list[set[int]]:
    programmes = Programme.objects.values_list("item", "core__item", "item_location__item")
    parts = CorePart.objects.values_list("programme__item", "item_location__item")
    return [set(tie) for tie in (*programmes, *parts)]


def _on_the_machines() -> set[int]:
    """A change to one order in the shop makes others earlier or later."""
    routed = WorkOrder.objects.filter(item_location__item__in=RoutingStep.objects.values("item")).order_by()
    # One that has just been finished or cancelled has left room for the rest.
    lately = AuditEntry.objects.filter(subject_type=WorkOrder._meta.label_lower, at__gt=timezone.now() - timedelta(1))
    concerned = routed.filter(Q(status__in=WorkOrder.OPEN) | Q(pk__in=lately.values("subject_id")))
    return set(concerned.values_list("item_location__item", flat=True))


def families_of(items: Collection[int], most: float) -> tuple[set[int], set[int]] | None:
    """The items whose forecasts go with those of `items`, and their whole families. None if these exceed `most`."""
    forecast_ties = _forecast_ties()
    ties, alike, found = [*forecast_ties, *_rebuild_ties(), _on_the_machines()], set(items), set[int]()
    while more := set[int]().union(*(tie for tie in forecast_ties if tie & alike)) - alike:
        alike |= more
    new = set(alike)
    while new:
        found |= new
        if len(found) > most:
            return None
        new = (with_ancestors(new) | with_descendants(new)).union(*(tie for tie in ties if tie & new)) - found
    return alike, found


def cut_by_family(item_id: Ints, most: int) -> list[Ints]:
    """Rows for each part of a plan: about `most` of them, unless one family has more."""
    if len(item_id) <= most:
        return [np.arange(len(item_id))]
    ties = [*_forecast_ties(), *_rebuild_ties(), _on_the_machines()]
    pairs = np.array([*every_link(), *(pair for tie in ties for pair in pairwise(tie))], np.int64).reshape(-1, 2)
    _, first, family, sizes = np.unique(connected(item_id, pairs), True, True, True)
    # Neighbours stay together, so that a part reads stretches of each table.
    order, part = np.argsort(first), np.empty(len(sizes), np.int64)
    part[order] = (np.cumsum(sizes[order]) - sizes[order]) // most
    part[sizes > most] = -1 - np.flatnonzero(sizes > most)
    rows = np.argsort(part[family], kind="stable")
    return np.split(rows, np.flatnonzero(np.diff(part[family][rows])) + 1)
