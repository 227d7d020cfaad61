"""The day's figures for each location, which a manager follows over time."""

import numpy as np

from common.methods.arrays import sum_by
from inventory.methods.timeline import Events, Kind
from replenishment.models import Proposal, Snapshot
from replenishment.planning.proposals import Renewal
from replenishment.planning.situation import Situation
from replenishment.selectors.overview import measured, own_rate


def snapshots(now: Situation, renewal: Renewal, *, with_retired: bool) -> list[Snapshot]:
    catalogue, timeline, size = now.catalogue, now.timeline, len(now.catalogue)
    places, measures = measured(catalogue, timeline, now.policies, now.projection.runs_out, with_retired=with_retired)
    # What is bought or made to order is not meant to be served from stock.
    asked = own_rate(catalogue, now.policies) / 30 * (now.policies.order_level > 0)
    lines = [line for line in (*renewal.new, *renewal.kept, *renewal.pinned) if line.kind != Proposal.Kind.MAKE]
    rows = catalogue.rows_of([line.item_location_id for line in lines])
    overdue = Events.joined([timeline.events, timeline.doubted]).of_kind(Kind.PURCHASE)
    figures = {
        "stock": measures["stock"],
        "excess": measures["excess"],
        "yearly_demand": measures["demand"],
        "asked": asked,
        "served": np.clip(timeline.unpromised, 0, asked),
        "late": overdue.where(overdue.source > 0).totals(size, before=0) * catalogue.unit_cost,
        "awaiting": sum_by(rows, np.array([line.value for line in lines], float), size),
    }
    ids, place = np.unique(places.location_id, return_inverse=True)
    sums = {name: sum_by(place[: len(values)], values, len(ids)).tolist() for name, values in figures.items()}
    return [
        Snapshot(day=now.as_of, location_id=pk, **{name: values[at] for name, values in sums.items()})
        for at, pk in enumerate(ids.tolist())
    ]
