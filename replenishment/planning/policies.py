"""The policy step of a plan."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.methods.amounts import LARGEST
from common.methods.arrays import Floats, Ints
from common.methods.warnings import Warnings
from forecasting.methods.forecasts import Forecasts
from forecasting.methods.hindsight import Hindsight
from forecasting.selectors.inputs import inputs_load
from inventory.selectors.catalogue import Catalogue
from replenishment.methods.circumstances import Circumstances
from replenishment.methods.echelon import roll_up, tiers
from replenishment.methods.policy import Policies
from replenishment.methods.policy_steps import set_policies
from replenishment.methods.promise import Decisions, terms_from_samples
from replenishment.methods.sharing import Evidence, Goals, Terms
from replenishment.selectors.circumstances import circumstances_load
from replenishment.selectors.goals import goals_load, may_share, supplies_others
from replenishment.selectors.policies import policies_load


def _echelon_shape(catalogue: Catalogue, forecasts: Forecasts) -> NDArray[np.float32] | None:
    """A supplier's days are the sum of its own and its branches'. A row without a shape adds its months evenly."""
    if forecasts.shape is None or (catalogue.source_row < 0).all():
        return forecasts.shape
    lengths = np.diff(forecasts.edges).astype(np.int64)
    month = np.repeat(np.arange(len(lengths)), lengths)[: forecasts.shape.shape[2]]
    shaped = forecasts.shape.any(axis=(1, 2))
    reached = roll_up(shaped.astype(float), catalogue.source_row) > 0
    even = ~shaped & (reached | reached[catalogue.source_row] & (catalogue.source_row >= 0))
    variance = np.diff(forecasts.cumulative_sigma[even] ** 2, axis=1, prepend=0)
    days: Any = forecasts.shape.copy()
    days[even] = (np.stack([forecasts.monthly[even], variance], axis=1) / lengths)[:, :, month]
    days = roll_up(days, catalogue.source_row)
    days[~reached] = 0
    return days


def echelon_forecasts(catalogue: Catalogue, forecasts: Forecasts) -> Forecasts:
    """Forecasts in which a supplying location also carries its branches' demand, with independent errors.

    Booked orders are left out: they count on their own dates, and must not raise the order point or the lot.
    """
    forecasts = forecasts.without_orders()
    return replace(
        forecasts,
        before_orders=None,
        shape=_echelon_shape(catalogue, forecasts),
        monthly=roll_up(forecasts.monthly, catalogue.source_row),
        cumulative_sigma=np.sqrt(roll_up(forecasts.cumulative_sigma**2, catalogue.source_row)),
    )


def _witness(catalogue: Catalogue, given: Circumstances, goals: Goals, as_of: date, rows: Ints) -> Evidence | None:
    hindsight = Hindsight(inputs_load(catalogue.where(rows), as_of, pooled=True), as_of)
    own = np.arange(len(rows))
    return Decisions(given.where(rows), goals.where(rows), hindsight, own).before(as_of, own)


@dataclass(frozen=True)
class Agreed(Terms):
    """What the whole company has settled for each row, and the target that it had then."""

    target: Floats

    def lined_up(self, rows: Ints) -> "Agreed":
        """A row of -1 was not there, and meets its target alone."""
        stranger = Agreed(**vars(Terms.alone(1)), target=np.array([np.nan]))
        return Agreed.joined([self, stranger]).where(rows)


def terms_agree(catalogue: Catalogue, sold: Floats, forecast: Callable[[Catalogue], Forecasts], as_of: date) -> Agreed:
    """For the whole company, since items meet their targets together. `sold` is each row's own, of the last year."""
    given = circumstances_load(catalogue, as_of)
    goals = goals_load(catalogue, given, as_of)

    def forecaster(rows: Ints) -> Forecasts:
        wanted = np.zeros(len(catalogue), bool)
        wanted[rows] = True
        for branches in reversed(tiers(catalogue.source_row)):
            wanted[branches] |= wanted[catalogue.source_row[branches]]
        part = catalogue.take(taken := np.flatnonzero(wanted))
        return echelon_forecasts(part, forecast(part)).where(np.searchsorted(taken, rows))

    size = roll_up(np.maximum(sold, 0), catalogue.source_row) * goals.worth
    witness = partial(_witness, catalogue, given, goals, as_of)
    terms = terms_from_samples(given, goals, size, forecaster, as_of, witness, ~supplies_others(catalogue))
    return Agreed(**vars(terms), target=given.settings.service_target)


def published_terms(catalogue: Catalogue) -> Agreed:
    published = policies_load(catalogue)
    assert published.terms is not None
    return Agreed(**vars(published.terms), target=published.service_target)


def _on_terms(catalogue: Catalogue, agreed: Agreed, as_of: date) -> Circumstances:
    """A row whose target has changed since the terms were agreed meets the new one alone."""
    given = circumstances_load(catalogue, as_of)
    same = np.isclose(agreed.target, given.settings.service_target, atol=2e-4) & may_share(catalogue, given)
    return replace(given, terms=Terms(agreed.least_gain * same, agreed.floor, agreed.correction))


def on_published_terms(catalogue: Catalogue, as_of: date) -> Circumstances:
    return _on_terms(catalogue, published_terms(catalogue), as_of)


def policies_compute(
    catalogue: Catalogue, forecasts: Forecasts, agreed: Agreed, as_of: date
) -> tuple[Policies, Warnings]:
    given = _on_terms(catalogue, agreed, as_of)
    return _usable(catalogue, set_policies(given, echelon_forecasts(catalogue, forecasts), as_of))


def _usable(catalogue: Catalogue, policies: Policies) -> tuple[Policies, Warnings]:
    unusable = np.flatnonzero(~(np.abs(policies.order_level) + policies.order_quantity < float(LARGEST)))
    policies.order_point[unusable] = policies.order_level[unusable] = np.nan
    why = "has no policy: its demand or settings give no usable order level."
    messages = [f"{catalogue.name(row)} {why}" for row in unusable.tolist()]
    return policies, Warnings.of(message=messages, location_id=catalogue.location_id[unusable])
