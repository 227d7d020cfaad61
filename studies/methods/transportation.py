import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from common.methods.amounts import figure
from common.methods.arrays import Floats
from common.methods.errors import Refused


def least_cost_flows(cost: Floats, supply: Floats, demand: Floats) -> Floats:
    """Meet every demand (columns) within each supply (rows) at least cost. A cost of NaN closes a route."""
    if demand.sum() > supply.sum() * (1 + 1e-12):
        raise Refused(f"Demand is {figure(demand.sum())}, but supply is only {figure(supply.sum())}.")
    sources, sinks = cost.shape
    best = linprog(
        np.nan_to_num(cost).ravel(),
        sparse.kron(sparse.eye(sources), np.ones((1, sinks))),
        supply,
        sparse.kron(np.ones((1, sources)), sparse.eye(sinks)),
        demand,
        [(0, 0 if closed else None) for closed in np.isnan(cost).ravel()],
    )
    if best.status != 0:
        raise Refused("The open routes cannot carry enough to every destination. Give a cost for more of them.")
    return best.x.reshape(cost.shape)
