"""What supplied locations will ask of those that supply them."""

from datetime import date

import numpy as np

from forecasting.methods.forecasts import Forecasts
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.positions import Dated, Positions
from replenishment.methods.echelon import branch_claims, roll_up
from replenishment.methods.policy import Policies
from replenishment.methods.projection import future_orders


def branch_needs(
    catalogue: Catalogue, forecasts: Forecasts, policies: Policies, positions: Positions, as_of: date
) -> Dated:
    """The transfers that branches will pull from rows planned by MRP, by the day they must leave."""
    source = catalogue.source_row
    rows = np.flatnonzero((source >= 0) & catalogue.by_mrp[source] & np.isfinite(policies.order_level))
    edges = (forecasts.edges - np.datetime64(as_of)).astype(float)
    weeks = np.arange(0, max(edges[-1], 8), 7)
    overlap = np.minimum(edges[1:, None], weeks + 7) - np.maximum(edges[:-1, None], weeks)
    weekly = roll_up(forecasts.monthly, source)[rows] @ (np.maximum(overlap, 0) / np.diff(edges)[:, None])
    claims = branch_claims(positions.position, policies.order_level, np.zeros(len(catalogue)), source)
    at, week, quantity = future_orders(
        (positions.position - claims)[rows],
        policies.order_point[rows],
        policies.order_level[rows],
        weekly,
        np.where(catalogue.pack_size > 0, catalogue.pack_size, 1)[rows],
    )
    # Here `line_id` names the branch's item-location, since there is no order line yet.
    return Dated(catalogue.ids[rows[at]], source[rows[at]], np.datetime64(as_of) + 7 * week, quantity)
