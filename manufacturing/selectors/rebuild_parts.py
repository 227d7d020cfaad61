"""The parts that open rebuilds need: from their cores, from earlier salvage, and new."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from math import ceil

import numpy as np
from django.db.models import Prefetch, Q

from common.methods.days import days_from
from common.selectors.prepared import prepared
from inventory.methods.timeline import Events, Kind
from inventory.models import OrderLine
from inventory.selectors.catalogue import Catalogue, load_catalogue
from inventory.selectors.timeline import events_of, timeline_load
from inventory.selectors.visible import PLACE
from manufacturing.methods.mrp import PAST_DAYS
from manufacturing.methods.remanufacturing import buy_quantity, fallout_chance
from manufacturing.models import CorePart, Rebuild, WorkOrder
from manufacturing.selectors.materials import committed
from replenishment.models import Proposal


@dataclass(frozen=True)
class Claim:
    rebuild: Rebuild
    part: CorePart
    needed: int
    #: The chance that each of `needed` comes out of its core usable; 0 once the cores are inspected.
    usable: float
    #: Salvaged parts that earlier batches leave.
    salvaged: float

    @property
    def new(self) -> float:
        """The new parts that it expects to take."""
        return max(self.needed * (1 - self.usable) - self.salvaged, 0)


def claims() -> Iterator[Claim]:
    """Inspected batches are served first, since the salvage is theirs; then the others in order of scheduling."""
    if not prepared(
        lambda: Rebuild.objects.filter(order__status__in=WorkOrder.OPEN).order_by().values_list("pk")[:1]
    ).raw_rows():
        return
    parts = Prefetch("programme__parts", CorePart.objects.select_related(*PLACE))
    rebuilds = Rebuild.objects.filter(order__status__in=WorkOrder.OPEN).order_by("-inspected", "pk")
    used: dict[int, float] = defaultdict(float)
    for rebuild in rebuilds.select_related("order", "programme__item_location__item").prefetch_related(parts):
        for part in rebuild.programme.parts.all():
            needed = ceil(rebuild.order.open_quantity) * part.quantity
            usable = 0 if rebuild.inspected else part.usable_share
            yield Claim(rebuild, part, needed, usable, max(part.salvaged - used[part.pk], 0))
            used[part.pk] += needed * (1 - usable)


def rebuild_needs(catalogue: Catalogue, as_of: date) -> Events:
    """New parts, in whole units, on the day each batch starts."""
    found = [claim for claim in claims() if claim.new > 1e-9]
    row = catalogue.rows_of([claim.part.item_location_id for claim in found])
    lead_times = np.array([claim.rebuild.programme.item_location.item.lead_time_days or 0 for claim in found], np.int64)
    starts = days_from(as_of, [claim.rebuild.order.due_on for claim in found]) - lead_times.clip(0, PAST_DAYS)
    new = np.ceil(np.array([claim.new for claim in found], float) - 1e-9)
    return events_of(Kind.REBUILD, row, starts, new, [claim.rebuild.order_id for claim in found])


@dataclass(frozen=True)
class PartPlan:
    part: CorePart
    needed: int
    from_cores: float
    salvaged: float
    #: New stock that no released work order or earlier batch will take. Below zero, they take what is coming too.
    free: float
    #: Orders due in time, and lines that people have put on the buyer's worklist or ordered from a calculation.
    coming: float
    buy: float
    fallout: float
    fallout_after_buying: float
    #: A new order would come after the batch is due.
    too_late: bool


def part_plans(rebuild: Rebuild, today: date) -> list[PartPlan]:
    mine, earlier = [], defaultdict[int, float](float)
    for claim in claims():
        if claim.rebuild.pk == rebuild.pk:
            mine.append(claim)
        elif not mine:
            earlier[claim.part.item_location_id] += claim.new
    if not mine:
        return []
    places, order = [claim.part.item_location for claim in mine], rebuild.order
    catalogue = load_catalogue([where.item_id for where in places])
    size, rows, stock = len(catalogue) + 1, catalogue.rows_of([w.pk for w in places]), timeline_load(catalogue, today)
    taken = committed([where.item for where in places], places[0].location_id, today)
    others = np.array([float(taken[where.item]) + earlier[where.pk] for where in places])
    free = np.append(stock.unpromised, 0)[rows] - others

    # A late order from a calculation still counts: leaving it out would propose the same parts again and again.
    asked = OrderLine.objects.filter(item_location__in=places, status="open", proposal__origin="calculation")
    receipts = stock.events.of_kind(Kind.PURCHASE, Kind.TRANSFER_IN)
    in_time = receipts.day <= (order.due_on - today).days
    coming = receipts.where(in_time | np.isin(receipts.source, list(asked.values_list("pk", flat=True)))).totals(size)[
        rows
    ]
    added = Proposal.objects.filter(
        ~Q(origin__in=Proposal.PLANNED), item_location__in=places, status__in=Proposal.PENDING
    )
    making = WorkOrder.objects.filter(item_location__in=places, status__in=WorkOrder.OPEN, due_on__lte=order.due_on)
    for pk, quantity in [
        *added.values_list("item_location", "quantity"),
        *((o.item_location_id, o.open_quantity) for o in making),
    ]:
        coming[[where.pk for where in places].index(pk)] += float(quantity)

    needed, usable, salvaged = (
        np.array([getattr(c, n) for c in mine], float) for n in ("needed", "usable", "salvaged")
    )
    safety = np.array([0 if rebuild.inspected else claim.part.safety_stock for claim in mine], float)
    available = salvaged + np.maximum(free + coming, 0)
    buy = buy_quantity(needed, usable, available, safety)
    # What earlier claims lack comes out of any new buy first, so the buy must make that good as well.
    lacking = np.ceil(np.maximum(-(free + coming), 0) - 1e-9) * (buy > 0)
    before, after = fallout_chance(needed, usable, available), fallout_chance(needed, usable, available + buy)
    late = np.append(catalogue.lead_time_days, 0)[rows] > (order.due_on - today).days
    columns = needed * usable, salvaged, free, coming, buy + lacking, before, after, late & (buy > 0)
    return [
        PartPlan(c.part, c.needed, *figures) for c, *figures in zip(mine, *(c.tolist() for c in columns), strict=True)
    ]
