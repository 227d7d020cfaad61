"""Replaying the company's own history, with each forecast and policy made only from what was known then."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, ratio
from common.methods.errors import Refused
from common.methods.months import DAYS_PER_MONTH
from common.methods.wording import counted, dated
from forecasting.methods.dated import WEEK, day_number
from forecasting.methods.hindsight import Hindsight
from forecasting.selectors.inputs import inputs_load
from inventory.selectors.catalogue import Catalogue
from replenishment.methods.plain_rule import at_equal_fill, smoothed
from replenishment.methods.promise import decide_again
from replenishment.methods.replay import Record, delays, replay
from replenishment.selectors.circumstances import circumstances_load
from replenishment.selectors.goals import each_alone, goals_load
from replenishment.selectors.past import lines_by_period

MOST_MONTHS = 60
#: Each step's days, and the periods that pass before scoring.
STEPS = {"month": (30.5, 12), "week": (7.0, 13), "day": (1.0, 91)}
#: The plain rule is given this many periods more, to settle on.
SETTLING = 60
Progress = Callable[[float], None]


class Replayer:
    """The `months` before `as_of`, a step at a time. Each location stands alone, on its own demand."""

    def __init__(
        self, catalogue: Catalogue, as_of: date, months: int, step: str = "month", *, lost_sales: bool = False
    ) -> None:
        if not 1 <= months <= MOST_MONTHS:
            raise Refused(f"Replay 1 to {MOST_MONTHS} months.")
        self.catalogue, self.as_of, self.lost_sales = catalogue, as_of, lost_sales
        self.days, warm_up = STEPS[step]
        self.scored = months if step == "month" else round(months * DAYS_PER_MONTH / self.days)
        self.span = self.scored + warm_up
        self.hindsight = Hindsight(inputs_load(catalogue, as_of, origins=months + 12, pooled=True), as_of)
        self.edges, since = self._edges(step), self.hindsight.began(step)
        self.demand = np.where(self.edges[1:] > since[:, None], self.hindsight.sold(self.edges), np.nan)
        #: The periods before which a row had history.
        self.known = (self.edges[:-1] > since[:, None])[:, -self.span :]
        if not np.nansum((self.demand[:, -self.span :] * self.known)[:, -self.scored :]) > 0:
            grain = "" if step == "month" else f" by {step}"
            raise Refused(
                f"There is no demand{grain} to replay in the {counted(months, 'month')} before {dated(as_of)}."
            )
        today = circumstances_load(catalogue, as_of)
        self.lead = np.round(today.lead_time_days / self.days).astype(np.int64)
        self.review = np.maximum(np.round(today.review_days / self.days), 1).astype(np.int64)
        self.given = replace(
            today,
            lead_time_days=self.lead.astype(float) * self.days,
            settings=replace(today.settings, review_days=np.floor(self.review * self.days)),
        )
        self.delay = delays(today.lateness, self.span, self.days)

    def _edges(self, step: str) -> Ints:
        count, inputs, today = self.span + SETTLING, self.hindsight.inputs, day_number(self.as_of)
        if step == "month":
            return inputs.calendar.edges(inputs.first - count, count).astype(np.int64)
        phase = self.hindsight.week_start()
        end = today if step == "day" or phase is None else today - (today - phase) % WEEK
        return end + int(self.days) * np.arange(-count, 1)

    @property
    def scored_edges(self) -> Ints:
        return self.edges[-self.scored - 1 :]

    def decisions(
        self, variants: Sequence[dict[str, Any]], progress: Progress | None = None, *, alone: bool = False
    ) -> Floats:
        """(variant of the settings, point and level, row, period). With `alone`, each row has its target to itself."""
        tried = [self.given.with_settings(**variant) for variant in variants]
        goals = [goals_load(self.catalogue, given, self.as_of) for given in tried]
        pairs = list(zip(tried, map(each_alone, goals) if alone else goals, strict=True))
        live, decided = self.known.any(axis=0), np.zeros((len(tried), 2, *self.known.shape))
        days = self.edges[-self.span - 1 : -1][live].astype("datetime64[D]").tolist()
        decided[..., live] = decide_again(pairs, self.hindsight, days, progress or (lambda _: None))
        return decided

    def run(self, point: Floats, level: Floats) -> Record:
        """The scored periods."""
        reviewed = self.known & (np.arange(self.span) % self.review[:, None] == 0)
        found = replay(
            self.demand[:, -self.span :],
            np.where(reviewed, point, np.nan),
            level,
            self.lead,
            self.given.minimum,
            self.given.multiple,
            lost_sales=self.lost_sales,
            delay=self.delay,
        )
        return Record(*(values[:, -self.scored :] for values in vars(found).values()))

    def plain_rule(self, point: Floats, level: Floats) -> Record:
        """With the same lots as these decisions, and the safety factor that gives it their fill rate."""
        ours, lot = self.run(point, level), np.maximum(level - point - 1, 0)
        forecast, error = (part[:, -self.span :] for part in smoothed(self.demand))
        fill = float(ratio(ours.filled.sum(), ours.demand.sum(), 1))
        return at_equal_fill(
            forecast, error, (self.lead + self.review).astype(float), lambda at: self.run(at, at + lot), fill
        )

    @cached_property
    def lines(self) -> Floats:
        return lines_by_period(self.catalogue, self.scored_edges)

    def summary(self, record: Record, rows: Bools, target: float | None = None) -> dict[str, float]:
        """A period's lines are taken to be of one size, and a line counts only if all of it was filled."""
        demand, filled, stock = record.demand[rows], record.filled[rows], record.stock[rows]
        lines, total = np.maximum(self.lines[rows], 1) * (demand > 0), demand.sum()
        asked = ratio(demand.sum(axis=1) @ self.given.settings.service_target[rows], total)
        return {
            "target": round(float(asked), 6) if target is None else target,
            "fill_rate": float(ratio(filled.sum(), total, 1)),
            "months_of_stock": float(ratio(stock.sum(), total)) * self.days / STEPS["month"][0],
            "stock_value": float(stock.mean(axis=1) @ self.catalogue.unit_cost[rows]),
            "line_fill_rate": float(ratio(np.floor(lines * ratio(filled, demand) + 1e-6).sum(), lines.sum(), 1)),
        }
