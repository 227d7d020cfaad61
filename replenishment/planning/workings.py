"""From the forecast to what an order-point row lacks, in plain words."""

from decimal import Decimal
from functools import cached_property
from itertools import compress

import numpy as np

from common.methods.amounts import exact, figure, to_decimal
from common.methods.grouping import Grouped
from common.methods.wording import counted, dated
from inventory.methods.timeline import OPEN_SUPPLY, Events, Kind
from replenishment.methods.advice import Action, Advice
from replenishment.methods.needs import Step
from replenishment.planning.situation import Situation
from replenishment.selectors.policy_working import policy_working

#: Orders that a working names one by one.
MOST_NAMED = 8


class Workings:
    def __init__(self, now: Situation) -> None:
        self.now, self.positions = now, now.positions
        timeline, size, window = now.timeline, len(now.catalogue), now.positions.window
        inside = timeline.events.where(timeline.events.day < window[timeline.events.row])
        rows, late = np.arange(size), timeline.events.of_kind(*OPEN_SUPPLY)
        late = late.where(late.fixed & (late.day >= window[late.row]))
        self._booked = inside.of_kind(Kind.CUSTOMER)
        forecast, usual = now.projection.gross_forecast, now.rule.usual_window(rows)
        closed = np.round(forecast.before(rows, window) - forecast.before(rows, usual))
        closed = np.where(now.rule.calculated, closed, np.round(forecast.before(rows, window - usual)))
        closed = np.maximum(closed - np.round(self.positions.would_spoil(rows, 0, window)), 0)
        given_back = closed - self.positions.forecast_beyond_cover(rows, 0, window)
        lost = np.minimum(np.round(now.projection.lost.before(rows, window)), given_back)
        self._parts = {
            "less {} held": timeline.held - timeline.quarantined - timeline.expired.totals(size),
            "less {} expired": timeline.expired.totals(size),
            "less {} that will expire unsold by {until}": inside.of_kind(Kind.EXPIRY).totals(size),
            "plus {} of its predecessor, to be sold first": timeline.inherited.totals(size),
            "less {} more of the forecast, since the vendor's next order could not arrive by {until}": closed,
            "less {} backordered": timeline.backordered,
            "less {} booked by {until}": self._booked.totals(size) - timeline.backordered,
            "plus {} of the forecast that orders have used up": given_back - lost,
            "plus {} of the forecast that is lost before an order can arrive": lost,
            "less {} that work orders will draw by {until}": inside.of_kind(Kind.PARENT, Kind.REBUILD).totals(size),
            "less {} promised to other locations": inside.of_kind(Kind.TRANSFER_OUT, Kind.PROPOSED_OUT).totals(size),
            "plus {} on order": timeline.on_order - late.totals(size),
            "plus {} on lines that await approval": timeline.total(Kind.PROPOSED_IN),
            "less {} that its branches lack": np.maximum(now.today.for_branches, 0),
            "plus {} that its branches hold beyond their levels": np.maximum(-now.today.for_branches, 0),
        }
        self._shown = np.column_stack(list(self._parts.values())) > 1e-7
        self._left_out = Grouped(both := Events.joined([late, timeline.doubted]), both.row, both.day)
        self._has_open = (timeline.total(*OPEN_SUPPLY) + timeline.doubted.totals(size)) > 0

    @cached_property
    def _customers(self) -> Grouped[Events]:
        return Grouped(self._booked, self._booked.row, self._booked.day)

    @cached_property
    def _expedited(self) -> Grouped[Advice]:
        asked = self.now.advice.where(self.now.advice.action == Action.EXPEDITE)
        return Grouped(asked, asked.row, asked.day)

    def need(self, row: int) -> Decimal:
        return to_decimal(self.now.rule.level[row] - self.now.position[row])

    def gap(self, row: int) -> Decimal:
        """How far the position is below the order point."""
        return to_decimal(self.now.rule.point[row] - self.now.position[row])

    def position_step(self, row: int) -> Step:
        until = dated(self.now.timeline.date_of(self.positions.window[row] - 1))
        shown = compress(self._parts.items(), self._shown[row].tolist())
        parts = [text.format(exact(column[row]), until=until) for text, column in shown]
        words = ", ".join([f"{exact(self.now.timeline.on_hand[row])} on hand", *parts])
        return Step("Position", exact(self.now.position[row]), f"{words}.")

    def causes(self, row: int) -> list[Step]:
        """The orders that lower the position."""
        now, booked, steps = self.now, self._customers[row], []
        for day, quantity, source in booked.where(slice(MOST_NAMED)).records("day", "quantity", "source"):
            order = now.references.of(Kind.CUSTOMER, source)
            note = f"Due on {dated(now.timeline.date_of(day))}{order.party and f', for {order.party}'}."
            note += f" That is {-day:,} days ago: check that it is still wanted." * (day < -now.options.doubt_days)
            steps.append(Step(f"Customer order {order}", exact(quantity), note))
        if len(rest := booked.where(slice(MOST_NAMED, None))):
            steps.append(Step(counted(len(rest), "more customer order line"), exact(rest.quantity.sum())))
        return [*steps, *now.orders_behind(row, int(self.positions.window[row]))]

    def open_order_steps(self, row: int) -> list[Step]:
        """Orders that come too late: those that are to be brought forward, and those that are not counted."""
        if not self._has_open[row]:
            return []
        now, steps = self.now, []

        def on(day: int) -> str:
            return dated(now.timeline.date_of(day))

        for kind, source, quantity, day, needed in self._expedited[row].records(
            "kind", "source", "quantity", "day", "needed"
        ):
            note = f"Due on {on(day)}, needed on {on(needed)}. It counts as in time, so this line is for the rest."
            steps.append(Step(f"Expedite {now.references.of(kind, source)}", exact(quantity), note))
        for kind, source, quantity, day in self._left_out[row].records("kind", "source", "quantity", "day"):
            why = (
                f"It was due on {on(day)}. Confirm it or close it." if day < 0 else f"It cannot come before {on(day)}."
            )
            steps.append(Step(f"Not counted: {now.references.of(kind, source)}", exact(quantity), why))
        return steps[: 2 * MOST_NAMED]

    def of(self, row: int) -> list[Step]:
        now, steps = self.now, policy_working(self.now.catalogue, self.now.policies, row)
        if now.rule.level[row] != now.policies.order_level[row]:
            note = f"Demand falls away, so the point is {figure(now.rule.point[row])} and the lot what will still sell."
            steps.append(Step("Level as the season ends", figure(now.rule.level[row]), note))
        steps += self.causes(row) if now.today.booked[row] else []
        reached = "is at or below the order point" if self.gap(row) >= 0 else "is below the order level"
        sum_of = (
            f"{exact(now.rule.level[row])} {'−' if now.position[row] >= 0 else '+'} {exact(abs(now.position[row]))}"
        )
        need = Step("Need", exact(self.need(row)), f"The position {reached}, so order up to the level: {sum_of}.")
        return [*steps, *self.open_order_steps(row), self.position_step(row), need]
