"""Planning the order-point rows, one level of the network at a time."""

from dataclasses import dataclass

import numpy as np

from common.methods.amounts import to_decimal
from common.methods.arrays import Bools, Floats, Ints, ratio
from common.methods.columns import Columns
from inventory.methods.calendar import Calendars
from inventory.methods.projection import Projection, Running, Spread
from inventory.methods.timeline import Events, Kind, Orders
from inventory.selectors.catalogue import Catalogue
from replenishment.methods.constraints import Limits
from replenishment.methods.policy import Policies
from replenishment.methods.policy_steps import FRESH_SHARE
from replenishment.methods.reordering import (
    Positions,
    Rule,
    cannot_wait,
    fading_levels,
    future_orders,
    order_size,
    reached_point,
)
from replenishment.models import Proposal
from replenishment.selectors.decisions import Decisions

YEAR = 365
PAGE_ROWS = 500


@dataclass(frozen=True)
class Today(Columns):
    """Where each order-point row stands on the day of the plan."""

    position: Floats
    #: The part of the position that its branches take; below zero if they hold more than their levels.
    for_branches: Floats
    #: It orders today.
    due: Bools
    #: Orders on their dates have moved its position, or its branches'.
    booked: Bools


def order_step(catalogue: Catalogue) -> Floats:
    """The smallest quantity that is both the vendor's multiple and whole packs; 0 for none."""
    step = np.maximum(catalogue.multiple, catalogue.pack_size)
    for row in np.flatnonzero((catalogue.multiple > 0) & (catalogue.pack_size > 0)).tolist():
        step[row] = Limits(
            multiple=to_decimal(catalogue.multiple[row]), pack_size=to_decimal(catalogue.pack_size[row])
        ).step
    return step


def rule_of(
    catalogue: Catalogue,
    policies: Policies,
    projection: Projection,
    decisions: Decisions,
    reviews: tuple[Bools, Ints],
    calendars: Calendars,
) -> Rule:
    settings, rows = catalogue.settings, np.arange(len(catalogue))
    point, level = (np.where(catalogue.by_mrp, np.nan, one) for one in (policies.order_point, policies.order_level))
    keeps_stock, lead_days = level > 0, catalogue.lead_time_days.astype(np.int64)
    calculated = keeps_stock & np.isnan(settings.order_point)
    supplies_others = np.isin(rows, catalogue.source_row)
    if len(
        own := np.flatnonzero(
            calculated & (settings.shortage == "lost") & np.isnan(settings.order_level) & ~supplies_others
        )
    ):
        point[own], level[own] = _at_a_seasons_end(policies.where(own), projection.gross_forecast, own, lead_days[own])
    away_until, forgone = np.zeros(len(catalogue), np.int64), np.zeros(len(catalogue))
    for row, lines in decisions.pinned.items():
        forgone[row] = sum(line.forgone for line in lines if line.origin == Proposal.Origin.ORDER_POINT)
    fresh_room, keeps = np.full(len(catalogue), np.inf), np.flatnonzero(calculated & (catalogue.shelf_life_days > 0))
    lasts = (lead_days[keeps] + FRESH_SHARE * catalogue.shelf_life_days[keeps]).astype(np.int64)
    fresh_room[keeps] = np.maximum(projection.gross_forecast.before(keeps, lasts) - level[keeps], 0)
    for (row, origin), day in decisions.rejected.items():
        if origin == Proposal.Origin.ORDER_POINT:
            away_until[row] = day
    return Rule(
        point=point,
        level=level,
        calculated=calculated,
        keeps_stock=keeps_stock,
        lead_days=lead_days,
        review_days=np.maximum(settings.review_days, 1).astype(np.int64),
        periodic=reviews[0],
        next_review=reviews[1],
        away_until=away_until,
        forgone=forgone,
        fresh_room=fresh_room,
        # What a supplier or a bill must deliver within the year is asked of it for as long as the timeline runs.
        # So are the few rows that a page shows.
        last_day=np.where(
            (catalogue.source_id > 0) | catalogue.made | (len(catalogue) <= PAGE_ROWS), projection.timeline.days, YEAR
        ),
        step=order_step(catalogue),
        minimum=catalogue.minimum,
        maximum=catalogue.maximum,
        in_whole_lots=np.isin(settings.control, ["fixed_quantity", "two_bin"]),
        job_quantity=np.nan_to_num(settings.job_quantity),
        bin_maximum=np.nan_to_num(settings.bin_maximum),
        calendar=calendars.line,
        ordering=calendars.ordering,
        vendor_line=calendars.vendor_line,
        next_open=calendars.next_open_days(),
    )


def _at_a_seasons_end(policies: Policies, forecast: Spread, rows: Ints, lead_days: Ints) -> tuple[Floats, Floats]:
    lot = policies.order_level - policies.order_point
    lasts = np.clip(np.round(ratio(lot * YEAR, forecast.before(rows, YEAR))), 1, YEAR).astype(np.int64)
    until_arrival = forecast.before(rows, lead_days)
    ahead = forecast.before(rows, lead_days + lasts) - until_arrival
    daily_before = ratio(until_arrival, lead_days.astype(float))
    return fading_levels(
        policies.order_point, policies.order_level, policies.safety_stock, daily_before, ahead, lasts.astype(float)
    )


def _branch_forecast(forecast: Spread, source_row: Ints, window: Ints) -> Floats:
    """What each row's branches, and theirs, will sell within its own window."""
    found, rows = np.zeros(len(source_row)), np.flatnonzero(source_row >= 0)
    above = source_row[rows]
    while len(rows):
        np.add.at(found, above, forecast.before(rows, window[above]))
        rows, above = rows[source_row[above] >= 0], source_row[above][source_row[above] >= 0]
    return found


class OrderPoints:
    """Give `plan` each level in turn, branches before those that supply them."""

    def __init__(self, catalogue: Catalogue, policies: Policies, projection: Projection, rule: Rule) -> None:
        self.catalogue, self.projection, self.rule, size = catalogue, projection, rule, len(catalogue)
        rows, self.rate = np.arange(size), np.nan_to_num(policies.monthly_forecast)
        self.branch_forecast = _branch_forecast(
            projection.gross_forecast, catalogue.source_row, rule.usual_window(rows)
        )
        #: What a branch will use during its supplier's lead time. Stock above its level counts up to this.
        self.credit = (catalogue.source_row >= 0) * self.rate * catalogue.lead_time_days[catalogue.source_row] / 30
        self.today = Today(np.zeros(size), np.zeros(size), np.zeros(size, bool), np.zeros(size, bool))
        self._lack, self._booked_below = np.zeros(size), np.zeros(size, bool)

    def positions(self, needs: Events) -> Positions:
        return Positions(self.projection, needs, self.rule, self.branch_forecast)

    def plan(self, level: Ints, needs: Events) -> Orders:
        """The orders of the level's order-point rows. `needs` is what parents and branches ask of the level."""
        by_mrp = self.catalogue.by_mrp[level]
        self._tell_suppliers(level[by_mrp], -np.floor(self.credit[level[by_mrp]]), booked=True)
        if not len(rows := level[~by_mrp]):
            return Orders.of()
        positions, rule = self.positions(needs), self.rule.where(rows)
        position, booked = self._position_today(positions, rows)
        due = reached_point(rule, position + rule.forgone) & (rule.away_until == 0)
        due &= (rule.next_review == 0) | cannot_wait(positions, rows, position, self.rate[rows])
        arrives = self.rule.goes_out(rows, 0) + rule.lead_days
        if not (near := self.rule.is_near(rows)).all():
            due &= near | (self.projection.runs_out[rows] < arrives)
        quantity = np.where(due, order_size(rule, position, capped=~booked), 0)
        self.today.position[rows], self.today.due[rows], self.today.booked[rows] = position, due, booked

        lack_after = np.nan_to_num(rule.level) - position - quantity
        self._tell_suppliers(rows, quantity + np.maximum(lack_after, -np.floor(self.credit[rows])), booked)
        now = Orders.of(row=rows, due=arrives, start=0, quantity=quantity, kind=Kind.PLANNED)
        planned = np.isfinite(rule.point)
        return Orders.joined([now.where(quantity > 0), future_orders(positions, rows[planned], quantity[planned])])

    def _position_today(self, positions: Positions, rows: Ints) -> tuple[Floats, Bools]:
        """Branches take what they lack of their levels: demand that has happened, but has not reached the supplier.

        Where orders on their dates come into it, they take their planned transfers within the window, less the
        forecast that the point covers, if that is more.
        """
        size, window = len(self.catalogue), positions.window[rows]
        transfers = Running(positions.events.of_kind(Kind.BRANCH), size).before(rows, window)
        by_date = transfers - positions.branch_cover[rows]
        dates_matter = self._booked_below[rows] | ~self.rule.keeps_stock[rows] | (window > self.rule.usual_window(rows))
        for_branches = np.where(dates_matter, np.maximum(self._lack[rows], by_date), self._lack[rows])
        self.today.for_branches[rows] = np.round(for_branches, 6)
        ordered = positions.events.of_kind(Kind.CUSTOMER, Kind.PARENT, Kind.REBUILD).totals(size)[rows] > 0
        consumed = self.projection.consumed.before(rows, self.projection.timeline.days) > 0
        return np.round(positions.on(rows, 0) + by_date - for_branches, 6), ordered | consumed | self._booked_below[
            rows
        ]

    def _tell_suppliers(self, rows: Ints, lack: Floats, booked: Bools | bool) -> None:
        source = self.catalogue.source_row[rows]
        np.add.at(self._lack, source[source >= 0], lack[source >= 0])
        self._booked_below[source[(source >= 0) & booked]] = True
