"""One item-location's timeline as a stock and requirements list, by day, week or month."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

import numpy as np
from django.urls import reverse

from common.methods.wording import dated
from inventory.methods.projection import DUST
from inventory.methods.timeline import COMMITTED_DEMAND, Kind
from manufacturing.methods.weeks import week_starts
from manufacturing.planning.pegging import ALWAYS
from manufacturing.planning.supply import Supply
from replenishment.methods.advice import Action

GRAINS = ("day", "week", "month")
OPEN_ORDERS = {
    Kind.PURCHASE: "Purchase",
    Kind.TRANSFER_IN: "Transfer",
    Kind.WORK_ORDER: "Work order",
    Kind.BY_PRODUCT: "By-product of",
}
#: As the scheduler's actions call them.
MOVES = {Action.EXPEDITE: "Move in", Action.DEFER: "Move out"}
#: On one day: what comes in, then what is ordered, then the forecast, then what expires.
COMES, GOES, FORECAST, LOST, EXPIRES = range(5)


@dataclass(frozen=True)
class Entry:
    day: date
    what: str
    #: Below zero for demand.
    quantity: float
    #: Only the balance with the plan counts it.
    planned: bool = False
    note: str = ""
    link: str = ""
    #: The advice on an open order, or its being overdue.
    warning: str = ""
    balance: float = 0
    with_plan: float = 0

    @property
    def out(self) -> float:
        return -self.quantity


@dataclass(frozen=True)
class Period:
    day: date
    receipts: float
    booked: float
    branches: float
    forecast: float
    expires: float
    balance: float
    planned: float
    with_plan: float


def _advice_in_words(supply: Supply, row: int) -> dict[tuple[int, int], str]:
    now = supply.now
    words: dict[tuple[int, int], str] = {}
    for kind, source, action, needed in now.advice.where(now.advice.row == row).records(
        "kind", "source", "action", "needed"
    ):
        to = "" if action == Action.CANCEL else f" to {dated(now.timeline.date_of(needed))}"
        verb = MOVES[action] if kind == Kind.WORK_ORDER and action in MOVES else Action(action).name.capitalize()
        words.setdefault((kind, source), f"{verb}{to}")
    return words


def _supplies(supply: Supply, row: int, as_needed: bool) -> Iterator[tuple[int, int, Entry]]:
    now, catalogue, on = supply.now, supply.now.catalogue, supply.now.timeline.date_of
    supplies, advice = supply.pegging.supplies(row), _advice_in_words(supply, row)
    verb = "transfer" if catalogue.source_id[row] else "order" if catalogue.made[row] else "buy"
    start_it = {"transfer": "Send", "order": "Start", "buy": "Order"}[verb]
    lines = [line for line in now.decisions.pending if line.item_location_id == catalogue.ids[row]]
    schedule = reverse("manufacturing:mps", args=[catalogue.ids[row]]) if catalogue.by_mrp[row] else ""
    for due, start, quantity, kind, source in supplies.where(supplies.due > ALWAYS).records(
        "due", "start", "quantity", "kind", "source"
    ):
        if kind in OPEN_ORDERS:
            order, late = now.references.of(kind, source), f"Overdue since {dated(on(due))}" * (due < 0)
            what, warning = f"{OPEN_ORDERS[kind]} {order}", late or advice.get((kind, source), "")
            entry = Entry(
                on(max(due, 0)), what, quantity, False, order.party and f"From {order.party}", order.link(), warning
            )
        elif kind == Kind.PLANNED_BY_PRODUCT:
            what = f"By-product of a planned order for {catalogue.sku[source]}"
            entry = Entry(on(max(due, 0)), what, quantity, True, link=reverse("item", args=[catalogue.ids[source]]))
        elif kind == Kind.PROPOSED_IN:
            entry = Entry(
                on(max(due, 0)),
                "Line that awaits approval",
                quantity,
                True,
                link=reverse("replenishment:proposal", args=[source]),
            )
        else:
            link = lines[0].get_absolute_url() if lines and start <= 0 else schedule
            note = f"{start_it} on {dated(on(start))}" if start > 0 else f"{start_it} today"
            if (away := now.decisions.put_off_until(row)) > max(start, 0):
                note = f"Put off until {dated(on(away))}"
            what = f"{'Firm' if kind == Kind.FIRM else 'Planned'} {verb}"
            entry = Entry(
                on(max(due if as_needed else due - min(start, 0), 0)),
                what,
                quantity,
                True,
                note,
                link,
                f"Needed on {dated(on(max(due, 0)))}" * (start < 0),
            )
        yield (entry.day - now.as_of).days, COMES, entry


def _demands(supply: Supply, row: int) -> Iterator[tuple[int, int, Entry]]:
    now, pegging, on = supply.now, supply.pegging, supply.now.timeline.date_of
    demands = pegging.demands(row)
    demands = demands.where(
        (demands.kind != Kind.FORECAST) & ((demands.day < now.timeline.days) | (demands.kind == Kind.CUSTOMER))
    )
    for day, quantity, kind, source, place in demands.records("day", "quantity", "kind", "source", "supply"):
        order = now.references.of(kind, source)
        link = order.link()
        if kind == Kind.PARENT:
            own = pegging.supplies(source)
            link = now.references.of(int(own.kind[place]), int(own.source[place])).link()
        if kind in (Kind.PARENT, Kind.BRANCH, Kind.PARENT_FORECAST):
            link = link or reverse("item", args=[now.catalogue.ids[source]])
        elif kind == Kind.PROPOSED_OUT:
            link = reverse("replenishment:proposal", args=[source])
        late = f"Overdue since {dated(on(day))}" * (day < 0 and kind == Kind.CUSTOMER)
        what = pegging.words_for(kind, source, place)
        yield (
            max(day, 0),
            EXPIRES if kind == Kind.EXPIRY else GOES,
            Entry(on(max(day, 0)), what, -quantity, False, order.party and f"For {order.party}", link, late),
        )


def _forecast(supply: Supply, row: int, event_days: list[int]) -> Iterator[tuple[int, int, Entry]]:
    """In stretches between the other entries. The day on which stock runs out has one of its own."""
    projection, timeline = supply.now.projection, supply.now.timeline
    runs_out, link = int(projection.runs_out[row]), reverse("forecasting:item", args=[supply.now.catalogue.ids[row]])
    cuts = np.unique(
        np.clip([0, *event_days, *timeline.edges, runs_out, runs_out + 1, timeline.days], 0, timeline.days)
    )
    asked, lost = np.diff(projection.forecast(row, cuts)), np.diff(projection.lost.before(row, cuts))
    for (first, after), quantity, gone in zip(pairwise(cuts.tolist()), asked.tolist(), lost.tolist(), strict=True):
        day, note = timeline.date_of(first), f"Up to {dated(timeline.date_of(after - 1))}" * (after > first + 1)
        if quantity > DUST:
            yield first, FORECAST, Entry(day, "Forecast", -quantity, False, note, link)
        if gone > DUST:
            yield first, LOST, Entry(day, "Sales lost for want of stock", gone, True, note)


def by_day(supply: Supply, row: int, *, as_needed: bool = False) -> list[Entry]:
    """A planned order stands on the day it can come, or `as_needed` on the day it is needed, however soon."""
    timeline = supply.now.timeline
    moves = [*_supplies(supply, row, as_needed), *_demands(supply, row)]
    moves += _forecast(supply, row, [day + (turn == EXPIRES) for day, turn, _ in moves])
    balance = with_plan = float(timeline.free[row])
    entries = [
        Entry(
            timeline.as_of,
            "Stock",
            balance,
            note="Without what is held or has expired" * bool(timeline.held[row]),
            balance=balance,
            with_plan=balance,
        )
    ]
    for _, _, entry in sorted(moves, key=lambda move: move[:2]):
        balance, with_plan = balance + entry.quantity * (not entry.planned), with_plan + entry.quantity
        entries.append(replace(entry, balance=round(balance, 4) + 0.0, with_plan=round(with_plan, 4) + 0.0))
    return entries


def by_period(supply: Supply, row: int, grain: str) -> list[Period]:
    now, timeline, projection = supply.now, supply.now.timeline, supply.now.projection
    starts = week_starts(timeline)[:53] if grain == "week" else np.maximum(timeline.edges[:-1], 0)
    cuts = np.append(starts, week_starts(timeline)[53] if grain == "week" else timeline.edges[-1])
    balance, with_plan = projection.balance(row, cuts[1:] - 1), now.balance_with_plan(row, cuts[1:] - 1)
    columns = [
        np.diff(projection.supply.before(row, cuts)),
        np.diff(projection.running(*COMMITTED_DEMAND).before(row, cuts)),
        np.diff(projection.running(Kind.BRANCH).before(row, cuts)),
        np.diff(projection.forecast(row, cuts) + projection.running(Kind.PARENT_FORECAST).before(row, cuts)),
        np.diff(projection.running(Kind.EXPIRY).before(row, cuts)),
        balance,
        np.diff(with_plan - balance - projection.lost.before(row, cuts[1:]), prepend=0),
        with_plan,
    ]
    return list(map(Period, map(timeline.date_of, starts), *((column.round(4) + 0.0).tolist() for column in columns)))


def doubted_entries(supply: Supply, row: int) -> list[Entry]:
    now, doubted = supply.now, supply.now.timeline.doubted
    return [
        Entry(now.timeline.date_of(day), str(order := now.references.of(kind, source)), quantity, link=order.link())
        for day, quantity, kind, source in doubted.where(doubted.row == row).records(
            "day", "quantity", "kind", "source"
        )
    ]
