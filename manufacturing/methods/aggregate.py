"""Sales and operations planning for one family, by period."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from common.methods.arrays import Floats


@dataclass(frozen=True)
class Rates:
    """Wages, hiring and layoffs are per worker; the other costs are per unit. Overtime is a share of regular output."""

    workers: float
    units_per_worker: float
    wage: float
    hire: float
    layoff: float
    overtime: float
    most_overtime: float
    subcontract: float
    most_subcontract: float
    holding: float
    backorder: float
    #: Charge holding on the mean of opening and closing stock, rather than on closing stock.
    mean_stock: bool = False


@dataclass(frozen=True)
class Plan:
    workers: Floats
    regular: Floats
    overtime: Floats
    subcontract: Floats
    stock: Floats
    backorders: Floats
    costs: dict[str, float]

    @property
    def total(self) -> float:
        return sum(self.costs.values())

    @property
    def output(self) -> Floats:
        return self.regular + self.overtime + self.subcontract


def production_plan(forecast: Floats, stock: Floats, backlog: Floats) -> Floats:
    """P = F + rise in stock - rise in backlog. `stock` and `backlog` start with today's, so they are one longer."""
    return forecast + np.diff(stock) - np.diff(backlog)


def cost_plan(
    need: Floats,
    rates: Rates,
    workers: Floats,
    regular: Floats,
    overtime: Floats,
    subcontract: Floats,
    opening: float = 0,
) -> Plan:
    balance = opening + np.cumsum(regular + overtime + subcontract - need)
    stock, change = np.maximum(balance, 0), np.diff(workers, prepend=rates.workers)
    held = stock.sum() + rates.mean_stock * (opening - stock[-1]) / 2
    costs = {
        "Wages": rates.wage * workers.sum(),
        "Hiring": rates.hire * np.maximum(change, 0).sum(),
        "Layoffs": rates.layoff * np.maximum(-change, 0).sum(),
        "Overtime": rates.overtime * overtime.sum(),
        "Subcontracting": rates.subcontract * subcontract.sum(),
        "Stock": rates.holding * held,
        "Backorders": rates.backorder * (stock - balance).sum(),
    }
    return Plan(
        workers, regular, overtime, subcontract, stock, stock - balance, {k: float(v) for k, v in costs.items()}
    )


def chase(need: Floats, rates: Rates) -> Plan:
    """Hire and lay off so that regular time makes each period's need."""
    none = np.zeros(len(need))
    return cost_plan(need, rates, np.ceil(need / rates.units_per_worker - 1e-9), need, none, none)


def level(need: Floats, rates: Rates) -> Plan:
    """The smallest constant workforce that meets the peak with full overtime; it builds no stock."""
    workers = np.full(len(need), np.ceil(need.max() / rates.units_per_worker / (1 + rates.most_overtime) - 1e-9))
    regular = np.minimum(need, workers * rates.units_per_worker)
    return cost_plan(need, rates, workers, regular, need - regular, np.zeros(len(need)))


def least_cost(need: Floats, rates: Rates) -> Plan | None:
    """The cheapest mix in whole workers, by HiGHS, with no backorders left at the end."""
    size, r = len(need), rates
    one, none, step = np.eye(size), np.zeros((size, size)), np.eye(size) - np.eye(size, k=-1)
    # Blocks: workers, hires, layoffs, regular, overtime, subcontract, stock, backorders.
    staff = np.append(r.workers, np.zeros(size - 1))
    rules = [
        LinearConstraint(np.hstack([step, -one, one, *[none] * 5]), staff, staff),
        LinearConstraint(np.hstack([*[none] * 3, one, one, one, -step, step]), need, need),
        LinearConstraint(np.hstack([-r.units_per_worker * one, none, none, one, *[none] * 4]), ub=0),
        LinearConstraint(np.hstack([-r.units_per_worker * r.most_overtime * one, *[none] * 3, one, *[none] * 3]), ub=0),
    ]
    most = np.repeat([*[np.inf] * 5, r.most_subcontract, np.inf, np.inf], size)
    most[-1] = 0
    cost = np.repeat(
        [r.wage, r.hire, r.layoff, 0, r.overtime, r.subcontract, r.holding + 1e-7, r.backorder + 1e-7], size
    )
    whole = np.repeat([1, *[0] * 7], size)
    best = milp(cost, constraints=rules, integrality=whole, bounds=Bounds(0, most), options={"time_limit": 5})
    if best.x is None:
        return None
    workers, _, _, regular, overtime, subcontract, *_ = best.x.reshape(8, size).round(6)
    return cost_plan(need, rates, workers.round(), regular, overtime, subcontract)
