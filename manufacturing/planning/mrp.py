"""The MRP step of a plan: compute in memory, then publish."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from common.methods.arrays import Floats, Ints, pack
from forecasting.methods.forecasts import Forecasts
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.positions import load_positions
from manufacturing.methods.mrp import FIRM, WORK_ORDER, Orders, need_days, run_mrp
from manufacturing.models import Draft
from manufacturing.selectors.inputs import Inputs, days_from, inputs_load
from manufacturing.selectors.pulling import pulled_rows
from replenishment.methods.policy import Policies
from replenishment.planning.branches import branch_needs

FORECAST, BRANCH, PARENT, REBUILD = 0, 1, 2, 5
#: An order that starts within this many days is due for release.
RELEASE_DAYS = 7
#: An open order that comes no more than this early is left alone.
EARLY_DAYS = 7


@dataclass(frozen=True)
class MrpResult:
    inputs: Inputs
    orders: Orders
    dependent: Floats


def mrp_compute(
    catalogue: Catalogue, forecasts: Forecasts, policies: Policies, as_of: date, draft: Draft | None = None
) -> MrpResult:
    rows = np.flatnonzero(np.isin(catalogue.item_id, catalogue.item_id[catalogue.by_mrp | catalogue.made]))
    catalogue, forecasts, policies = catalogue.take(rows), forecasts.where(rows), policies.where(rows)
    positions = load_positions(catalogue, as_of)
    branches = branch_needs(catalogue, forecasts, policies, positions, as_of)
    inputs = inputs_load(catalogue, forecasts, policies.safety_stock, positions, branches, as_of, draft)
    return MrpResult(inputs, *run_mrp(inputs.plant))


def _packed(row: Ints, size: int, *columns: Any) -> list[bytes]:
    """Each row's part of the columns, which are sorted by the first within a row."""
    order = np.argsort(row * 2**20 + np.clip(columns[0], -(2**18), 2**18), kind="stable")
    data, width = pack(np.column_stack(columns)[order]), 8 * len(columns)
    ends = (np.searchsorted(row[order], np.arange(size + 1)) * width).tolist()
    return [data[ends[at] : ends[at + 1]] for at in range(size)]


def _records(result: MrpResult) -> Iterator[tuple[Any, ...]]:
    inputs, o = result.inputs, result.orders
    catalogue, plant, size = inputs.catalogue, inputs.plant, len(inputs.catalogue)
    sold, week = np.nonzero(inputs.unconsumed)
    day, used = np.nonzero(result.dependent.T)
    by_kind = {
        FORECAST: (sold, inputs.week_starts[week], inputs.unconsumed[sold, week]),
        PARENT: (used, day, result.dependent[used, day]),
    }
    for kind, dated in ((BRANCH, inputs.branches), (REBUILD, inputs.rebuilds)):
        by_kind[kind] = dated.row, days_from(inputs.as_of, dated.day), dated.quantity
    rows, days, quantities = map(np.concatenate, zip(*by_kind.values(), strict=True))
    demands = _packed(rows, size, days, quantities, np.repeat(list(by_kind), [len(one[0]) for one in by_kind.values()]))
    orders = _packed(o.row, size, o.due, o.start, o.quantity, o.kind)
    kinds = np.select([catalogue.source_id > 0, inputs.phantom, catalogue.made], ["transfer", "phantom", "make"], "buy")
    columns = (
        catalogue.ids.tolist(),
        kinds.tolist(),
        orders,
        demands,
        plant.lots.safety_stock.tolist(),
        plant.supply.tolist(),
    )
    for row, values in enumerate(zip(*columns, strict=True)):
        if catalogue.by_mrp[row] or orders[row]:
            yield inputs.as_of, inputs.days, *values


def _messages(result: MrpResult) -> Iterator[tuple[Any, ...]]:
    inputs, o = result.inputs, result.orders
    catalogue, plant, positions = inputs.catalogue, inputs.plant, inputs.positions

    def on(day: Any) -> date:
        return inputs.as_of + timedelta(int(day))

    pulled = pulled_rows(catalogue)
    makes = catalogue.made & (catalogue.source_id == 0) & ~inputs.phantom & ~pulled
    soon = o.where((o.start <= RELEASE_DAYS) & (o.kind != WORK_ORDER) & makes[o.row])
    for row, due, start, quantity in zip(soon.row, soon.due, soon.start, soon.quantity.tolist(), strict=True):
        yield int(catalogue.ids[row]), "release", quantity, on(start), on(due), None, None, None

    open_orders: dict[int, list[tuple[int, float, int | None, int | None]]] = {}
    for dated, made in ((inputs.work_orders, True), (positions.receipts, False)):
        days = days_from(inputs.as_of, dated.day).tolist()
        for row, day, quantity, pk in zip(
            dated.row.tolist(), days, dated.quantity.tolist(), dated.line_id.tolist(), strict=True
        ):
            if catalogue.by_mrp[row] and not pulled[row]:
                open_orders.setdefault(row, []).append((day, quantity, pk if made else None, None if made else pk))
    firm = plant.fixed.where((plant.fixed.kind == FIRM) & (plant.fixed.due < inputs.days))
    for row, orders in open_orders.items():
        orders.sort(key=lambda order: order[0])
        gross = plant.independent[row] + result.dependent[row]
        np.subtract.at(gross, np.maximum(firm.due[firm.row == row], 0), firm.quantity[firm.row == row])
        free = positions.on_hand[row] - positions.held[row] - plant.lots.safety_stock[row]
        needed = need_days(gross, free, np.array([order[1] for order in orders])).tolist()
        for (due, quantity, *ids), need in zip(orders, needed, strict=True):
            kind = "cancel" if need >= inputs.days else "move_in" if need < due else "move_out"
            if kind != "move_out" or need > max(due, 0) + EARLY_DAYS:
                when = None if kind == "cancel" else on(need)
                yield int(catalogue.ids[row]), kind, quantity, on(max(min(due, need), 0)), on(due), when, *ids
