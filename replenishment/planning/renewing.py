"""The proposals step for a few items, as they stand this moment."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date

import numpy as np

from common.selectors.declared import from_above
from replenishment.planning.proposals import Renewal, proposals_compute
from replenishment.planning.situation import Situation


def renewal_of(items: Collection[int], as_of: date) -> tuple[Situation, Renewal]:
    """Their parents are read too, but not with all their other parts, so only their own lines are renewed."""
    workings, needs = from_above("needs")(as_of, items)
    now, renewal = workings.now, proposals_compute(workings, needs)
    own = set(now.catalogue.ids[np.isin(now.catalogue.item_id, list(items))].tolist())
    theirs = {line.pk for line in now.decisions.pending if line.item_location_id in own}
    return now, replace(
        renewal,
        new=[line for line in renewal.new if line.item_location_id in own],
        kept=[line for line in renewal.kept if line.pk in theirs],
        pinned=[line for line in renewal.pinned if line.pk in theirs],
        gone=[pk for pk in renewal.gone if pk in theirs],
    )
