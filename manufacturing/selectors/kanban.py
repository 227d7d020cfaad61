"""Kanban loops as they stand, beside the size that today's demand asks for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from django.db.models import Prefetch, QuerySet

from common.methods.arrays import Floats
from common.methods.errors import Refused
from common.models import User
from forecasting.selectors.forecasts import forecasts_load
from inventory.methods.timeline import Kind
from inventory.selectors.access import within
from inventory.selectors.catalogue import Catalogue, load_catalogue
from inventory.selectors.timeline import timeline_load
from inventory.selectors.visible import PLACE
from manufacturing.methods.kanban import kanban_cards
from manufacturing.models import KanbanCard, KanbanLoop
from manufacturing.selectors.records import recorded_needs
from replenishment.methods.echelon import roll_up

#: Demand is averaged over this many days ahead.
DEMAND_DAYS = 91
ORDERS = "work_order", "proposal__order_line__order"


def visible_loops(user: User) -> QuerySet[KanbanLoop]:
    cards = Prefetch("cards", KanbanCard.objects.select_related(*ORDERS).defer("proposal__working"))
    return within(KanbanLoop.objects.select_related(*PLACE), user).prefetch_related(cards)


@dataclass(frozen=True)
class Sizing:
    daily_demand: float
    lead_time_days: float
    cards: int


def _planned_demand(catalogue: Catalogue, as_of: date) -> Floats:
    """A day's gross requirements by the last MRP run, or else by the forecast with its branches'."""
    forecasts, days = forecasts_load(catalogue, as_of, 5), np.full(len(catalogue), DEMAND_DAYS)
    total = roll_up(forecasts.demand_over(as_of, days.astype(float))[:, None], catalogue.source_row)[:, 0]
    booked = timeline_load(catalogue, as_of).total(Kind.CUSTOMER, before=DEMAND_DAYS)
    needed = recorded_needs(catalogue, as_of).totals(len(catalogue), before=DEMAND_DAYS)
    return np.where(catalogue.by_mrp & (needed > 0), booked + needed, total) / DEMAND_DAYS


def loop_sizes(loops: Sequence[KanbanLoop], as_of: date) -> list[Sizing]:
    catalogue = load_catalogue({loop.item_location.item_id for loop in loops})
    rows = catalogue.rows_of([loop.item_location_id for loop in loops])

    def typed(name: str, planned: Floats | None = None) -> Floats:
        own = np.array([getattr(loop, name) for loop in loops], float)
        return own if planned is None else np.where(np.isnan(own), np.append(planned, 0)[rows], own)

    demand = typed("daily_demand", _planned_demand(catalogue, as_of) if len(catalogue) else np.zeros(0))
    lead_time = typed("lead_time_days", catalogue.lead_time_days)
    cards = kanban_cards(demand, lead_time, typed("safety"), typed("container"))
    return list(map(Sizing, demand.tolist(), lead_time.tolist(), cards.tolist()))


CODE = re.compile(r"KB-(\d{1,15})-(\d{1,4})", re.IGNORECASE | re.ASCII)


def kanban_card_named(code: str) -> KanbanCard:
    found = CODE.fullmatch(code.strip())
    card = found and KanbanCard.objects.filter(loop=int(found[1]), number=int(found[2])).first()
    if not card:
        raise Refused(f"There is no card {code.strip()!r}. If it was taken out of its loop, throw it away.")
    return card
