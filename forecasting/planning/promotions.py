"""What promotions did, and what planned ones are expected to do."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from common.models import User
from common.selectors.access import allowed_locations
from forecasting.methods.near_term import statistical_on
from forecasting.models import Promotion
from forecasting.selectors.inputs import inputs_load
from inventory.selectors.catalogue import load_catalogue


@dataclass(frozen=True)
class Effect:
    """Lifts are sales over the base: what would have sold without the promotion."""

    expected_lift: float | None = None
    #: The rest are of the weeks or months that have ended.
    measured_lift: float | None = None
    base: float | None = None
    extra: float | None = None


def effects(promotions: Sequence[Promotion], user: User | None, as_of: date) -> dict[int, Effect]:
    """By promotion id, at the user's locations."""
    found = {promotion.pk: Effect() for promotion in promotions}
    catalogue = load_catalogue({promotion.item_id for promotion in promotions})
    if allowed := allowed_locations(user):
        catalogue = catalogue.where(np.isin(catalogue.location_id, list(allowed)))
    if not len(catalogue) or (inputs := inputs_load(catalogue, as_of, pooled=True)).dated is None:
        return found
    made, spans = statistical_on(inputs, as_of, 1), inputs.dated.promotions
    for pk in found:
        if (its := (spans.id == pk) & (spans.row < len(catalogue))).any():
            seen = made.outcomes.where(its[made.outcomes.promotion])
            base, extra = float(seen.base @ seen.share), float((seen.sold - seen.base).sum())
            expected = float(made.lift[its].mean())
            found[pk] = Effect(expected, 1 + extra / base, base, extra) if base else Effect(expected)
    return found
