"""What buyers have already decided, as far as it bears on the next orders."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.db.models import Max, QuerySet

from common.methods.arrays import Bools, Floats, Ints
from common.methods.days import days_from
from inventory.methods.timeline import OPEN_SUPPLY, Events, Kind, Timeline
from inventory.models import OrderLine
from inventory.selectors.about import about
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import only
from inventory.selectors.timeline import events_of
from replenishment.methods.echelon import tiers
from replenishment.models import Proposal

RENEWED = Proposal.Origin.ORDER_POINT, Proposal.Origin.MRP


@dataclass(frozen=True)
class Decisions:
    #: Every line that awaits a decision.
    pending: list[Proposal]
    #: By row, those that a person has added, changed or escalated. Runs leave them alone.
    pinned: dict[int, list[Proposal]]
    #: By row and origin, the day until which a buyer has asked not to see the line.
    rejected: dict[tuple[int, str], int]
    #: For each of those, what customers' orders lacked when it was put off.
    owed_then: dict[tuple[int, str], float]
    #: The rows whose put-off lines are back early.
    recalled: frozenset[int] = frozenset()

    def put_off_until(self, row: int) -> int:
        """The day on which the row's own rule may propose again; 0 if it may today."""
        return max(self.rejected.get((row, origin), 0) for origin in RENEWED)

    def settled(self, row: int, origin: str) -> bool:
        return (row, origin) in self.rejected or any(line.origin == origin for line in self.pinned.get(row, ()))


def _put_off(as_of: date) -> QuerySet[Any, Any]:
    away = Proposal.objects.filter(status="rejected", away_until__gt=as_of).order_by("decided_at", "pk")
    return away.values_list("item_location", "origin", "away_until", "grounds")


def decisions_load(catalogue: Catalogue, as_of: date) -> Decisions:
    pending = list(about(catalogue, lambda: Proposal.objects.filter(status__in=Proposal.PENDING).defer("working")))
    pinned, theirs = defaultdict(list), [line for line in pending if line.pinned]
    for line in (one for one in theirs if one.kind != Proposal.Kind.MAKE):
        # It has not been ordered yet, so its arrival slips with every day that it waits.
        line.due_on = max(line.due_on, as_of + timedelta(line.lead_time_days))
    for row, line in zip(catalogue.rows_of([line.item_location_id for line in theirs]).tolist(), theirs, strict=True):
        if row >= 0:
            pinned[row].append(line)
    rejected, owed = {}, {}
    for pk, origin, until, grounds in about(catalogue, _put_off, as_of):
        if until and (row := int(catalogue.rows_of([pk])[0])) >= 0:
            rejected[row, origin], owed[row, origin] = (until - as_of).days, grounds.get("owed", 0)
    return Decisions(pending, dict(pinned), rejected, owed)


def owed_to_customers(timeline: Timeline, catalogue: Catalogue) -> Floats:
    """What a row's own orders and its branches' lack, of those due within a week of their longest lead time."""
    source, reach = catalogue.source_row, catalogue.lead_time_days + 7
    for rows in reversed(tiers(source)):
        reach[rows] += reach[source[rows]] - 7
    orders = timeline.events.of_kind(Kind.CUSTOMER)
    lack = orders.where(orders.day <= reach[orders.row]).totals(len(catalogue)) - timeline.free
    lack -= timeline.total(*OPEN_SUPPLY) - timeline.total(Kind.TRANSFER_OUT)
    for rows in tiers(source):
        np.add.at(lack, source[rows], np.maximum(lack[rows], 0))
    return np.maximum(lack, 0).round(3)


def with_recalls(decisions: Decisions, timeline: Timeline, catalogue: Catalogue) -> Decisions:
    """Putting a line off does not hold against customers' orders that the buyer had not seen."""
    if not decisions.rejected:
        return decisions
    owed = owed_to_customers(timeline, catalogue)
    back = {key for key, then in decisions.owed_then.items() if key[1] in RENEWED and owed[key[0]] > then}
    away = {key: day for key, day in decisions.rejected.items() if key not in back}
    return replace(decisions, rejected=away, recalled=frozenset(row for row, _ in back))


def pinned_events(catalogue: Catalogue, decisions: Decisions, as_of: date) -> Events:
    """People's lines count as if they were ordered. MRP goes on planning its own, and such a line stands for them."""
    rows = np.array([row for row, lines in decisions.pinned.items() for _ in lines], np.int64)
    lines = [line for lines in decisions.pinned.values() for line in lines]
    quantity, ids = np.array([line.quantity for line in lines], float), [line.pk for line in lines]
    source = np.array([line.source_id or 0 for line in lines], np.int64)
    by_mrp, due = catalogue.by_mrp[rows], days_from(as_of, [line.due_on for line in lines])
    usable = due + catalogue.inspection_days[rows] * (source == 0)
    sender = np.where(
        by_mrp & (source == catalogue.source_id[rows]), -1, catalogue.rows_at(catalogue.item_id[rows], source)
    )
    return Events.joined(
        [
            events_of(Kind.PROPOSED_IN, np.where(by_mrp, -1, rows), usable, quantity, ids),
            events_of(Kind.PROPOSED_OUT, sender, 0 * due, quantity, ids),
        ]
    )


def last_reviews(as_of: date) -> dict[tuple[int, int], date]:
    """By (vendor id, location id): the last order that was not an emergency between two reviews."""
    lines = OrderLine.objects.filter(order__vendor__review_days__gt=0, ordered_on__lte=as_of).exclude(
        status="cancelled"
    )
    lines = lines.exclude(proposal__between_reviews=True).order_by()
    found = lines.values_list("order__vendor_id", "item_location__location_id").annotate(last=Max("ordered_on"))
    return {(vendor, location): last for vendor, location, last in found}


def reviews_load(catalogue: Catalogue, as_of: date) -> tuple[Bools, Ints]:
    """Which rows order only at reviews, and the days until each one's next. A joint review's day stays open all day."""
    joint, wait = catalogue.joint_review_days > 0, np.zeros(len(catalogue), np.int64)
    last = last_reviews(as_of) if joint.any() else {}
    for row in np.flatnonzero(joint).tolist():
        reviewed = last.get((catalogue.vendor_id[row], catalogue.location_id[row]), as_of)
        wait[row] = (catalogue.joint_review_days[row] - (as_of - reviewed).days) * (reviewed < as_of)
    own = np.isin(catalogue.settings.control, ["periodic", "stock_to_demand"]) & ~joint
    if own.any():
        lines = only(OrderLine.objects.filter(ordered_on__lte=as_of), catalogue).exclude(status="cancelled")
        lines = lines.exclude(proposal__between_reviews=True).order_by()
        ordered = dict(lines.values_list("item_location").annotate(last=Max("ordered_on")))
        for row in np.flatnonzero(own).tolist():
            if ordered_on := ordered.get(catalogue.ids[row]):
                wait[row] = catalogue.settings.review_days[row] - (as_of - ordered_on).days
    return joint | own, np.maximum(wait, 0)
