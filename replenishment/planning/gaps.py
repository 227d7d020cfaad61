"""Shortages before an order that cannot come sooner, which only a faster vendor than the usual one can mend."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from common.methods.amounts import exact, to_decimal
from common.methods.wording import dated
from inventory.methods.timeline import Events, Kind
from inventory.selectors.prices import PriceList
from inventory.selectors.vendor_days import VendorDays
from replenishment.methods.constraints import constrain
from replenishment.methods.needs import Step
from replenishment.models import Proposal
from replenishment.planning.drafts import Draft
from replenishment.planning.pricing import limits_of
from replenishment.planning.situation import Situation


def awaited(now: Situation) -> Events:
    """The first such purchase of each row that runs out before it, and whose own rule orders nothing for the gap."""
    events, catalogue = now.timeline.events, now.catalogue
    late = events.where(events.fixed & (events.kind == Kind.PURCHASE))
    quiet = ~(now.today.due | now.pulled) & (now.rule.away_until == 0)
    mrp_buys = catalogue.by_mrp[late.row] & (late.day > catalogue.lead_time_days[late.row])
    if not len(late := late.where(quiet[late.row] & ~mrp_buys)):
        return late
    late = late.where(now.projection.runs_out[late.row] < late.day)
    late = late.sorted_by(late.row, late.day)
    return late.where(np.unique(late.row, return_index=True)[1])


def gap_drafts(now: Situation, late: Events, prices: PriceList) -> Iterator[Draft]:
    if not len(late):
        return
    days = VendorDays(now.as_of)
    for row, day, source in late.records("row", "day", "source"):
        lines = now.decisions.pinned.get(row, ())
        if any(line.judged_by.fills_a_gap for line in lines):
            continue
        item_id, inspection = int(now.catalogue.item_id[row]), int(now.catalogue.inspection_days[row])
        there = now.positions.in_time(row, day)
        arrivals = {one: days.wait(one.vendor_id) + one.lead_time_days + inspection for one in prices.offers(item_id)}
        # Of those in time for the first shortage, the best ranked; else the soonest.
        best = min(arrivals, key=lambda one: max(arrivals[one], now.projection.runs_out[row]), default=None)
        if best is None or arrivals[best] >= day - now.options.expedite_days:
            continue
        short, gone = (max(float(now.projection.demand(row, until)) - there, 0) for until in (day, arrivals[best]))
        lack = to_decimal(np.ceil(short - gone * (now.catalogue.settings.shortage[row] == "lost") - 1e-6))
        if lack > 0:
            note = f"{now.references.of(Kind.PURCHASE, source)} cannot come before {dated(now.timeline.date_of(day))}."
            working = [Step("Gap", exact(lack), f"{note} This much would go short until then.")]
            quantity, lead = constrain(lack, limits_of(best), exceed=lack).quantity, best.lead_time_days + inspection
            kinds = Proposal.Kind.BUY, Proposal.Origin.ORDER_POINT
            # Any earlier, and the next plan would ask to defer it.
            due_on = now.timeline.date_of(max(int(now.projection.runs_out[row]) - now.options.defer_days, 0))
            draft = Draft(row, *kinds, quantity, working, lead, due_on=due_on, between_reviews=True)
            yield replace(draft, faster_vendor=best.vendor_id, gap=float(lack))
