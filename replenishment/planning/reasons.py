"""Why a line is to be expedited, deferred or cancelled, in a sentence."""

import numpy as np

from common.methods.grouping import Grouped
from common.methods.wording import dated
from inventory.methods.timeline import DATED_DEMAND, Events, Kind
from replenishment.methods.advice import Action
from replenishment.planning.situation import Situation

WAITING = {Kind.PARENT: "Production", Kind.REBUILD: "A rebuild"}


class Reasons:
    def __init__(self, now: Situation) -> None:
        demand = now.timeline.events.of_kind(*DATED_DEMAND)
        self.now, self._demand = now, Grouped(demand, demand.row, demand.day)

    def _waiting(self, row: int, due: int, needed: int) -> Events:
        demand = self._demand[row]
        return demand.where((np.maximum(demand.day, 0) >= needed) & (demand.day < max(due, 1)))

    def orders_wait(self, row: int, due: int, needed: int) -> bool:
        """Customers, production or another location's orders do, and not only the forecast."""
        return bool(len(self._waiting(row, due, needed).of_kind(Kind.CUSTOMER, Kind.TRANSFER_OUT, *WAITING)))

    def of(self, row: int, action: int, due: int, needed: int) -> str:
        now, demand, on = self.now, self._demand[row], self.now.timeline.date_of
        if due < -now.options.doubt_days:
            return f"It is {-due:,} days overdue, and is not counted."
        if action == Action.DEFER:
            return "Stock and earlier orders last until then."
        if action == Action.CANCEL and not (len(demand) or now.timeline.monthly[row].any()):
            return "The item has no forecast and no orders here. If it is new, give it a forecast and keep the line."
        if action == Action.CANCEL:
            return f"Stock and other orders cover all demand up to {dated(on(now.timeline.days - 1))}."
        waiting = self._waiting(row, due, needed)
        if len(booked := waiting.of_kind(Kind.CUSTOMER)):
            order = now.references.of(Kind.CUSTOMER, int(booked.source[0]))
            first = f"Stock runs short on {dated(on(needed))}. " * bool(booked.day[0] > needed)
            return f"{first}Customer order {order} is due on {dated(on(booked.day[0]))}."
        if len(waiting) and waiting.kind[0] == Kind.EXPIRY:
            lot = now.references.of(Kind.EXPIRY, int(waiting.source[0]))
            return f"Lot {lot} expires on {dated(on(waiting.day[0]))}."
        if len(waiting):
            return (
                f"{WAITING.get(waiting.kind[0], 'Another location')} needs it on {dated(on(max(waiting.day[0], 0)))}."
            )
        return (
            "Stock falls below its safety stock."
            if now.catalogue.by_mrp[row] and now.mrp_safety_stock[row]
            else "Stock runs out."
        )
