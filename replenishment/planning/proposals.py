"""The proposals step of a plan: what is needed now, set against the lines that are stored."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal

import numpy as np

from common.methods.errors import Refused
from common.methods.warnings import Warnings
from common.methods.wording import dated
from inventory.methods.timeline import Events, Orders
from inventory.methods.timeline import Kind as Event
from inventory.selectors.prices import PriceList
from replenishment.methods.needs import Need, Step
from replenishment.methods.warnings import Grounds
from replenishment.models import Proposal
from replenishment.planning.drafts import Draft, kind_of, mrp_drafts, order_point_drafts
from replenishment.planning.gaps import awaited, gap_drafts
from replenishment.planning.grounds import Judge
from replenishment.planning.offers import Sourcing
from replenishment.planning.pricing import reprice
from replenishment.planning.rationing import ration
from replenishment.planning.rebalancing import rebalancing_drafts
from replenishment.planning.situation import Situation
from replenishment.planning.workings import Workings

Kind, Origin = Proposal.Kind, Proposal.Origin
#: A change to one of these is a new version, which a buyer must see before approving.
TERMS = ["quantity", "vendor_id", "unit_cost", "value"]


@dataclass(frozen=True)
class Renewal:
    """How the open lines must change. Nothing of it is saved yet."""

    new: list[Proposal]
    #: Stored lines with today's figures.
    kept: list[Proposal]
    #: People's own lines, which keep their quantity.
    pinned: list[Proposal]
    gone: list[int]
    warnings: Warnings
    #: Today's transfers, as far as their senders cannot spare them yet.
    withheld: Orders


def _in_place_of_buys(
    workings: Workings, short: list[int], prices: PriceList
) -> tuple[list[Draft], dict[int, Decimal]]:
    """Transfers of excess, and what they bring to each row."""
    now = workings.now
    bought = [
        row for row in short if kind_of(now, row) == Kind.BUY and not now.decisions.settled(row, Origin.REBALANCE)
    ]
    moves = list(rebalancing_drafts(workings, bought, prices))
    moved: dict[int, Decimal] = defaultdict(Decimal)
    for move in moves:
        moved[move.row] += move.quantity
    return moves, moved


def _drafts(workings: Workings, needs: Sequence[Need]) -> tuple[list[Draft], PriceList, Orders]:
    now = workings.now
    short = np.flatnonzero(now.today.due & ~now.pulled).tolist()
    by_mrp = list(mrp_drafts(workings, needs))
    late = awaited(now)
    rows_priced = [*short, *late.row.tolist(), *now.decisions.pinned, *(one.row for one in by_mrp)]
    prices = PriceList(now.catalogue.item_id[rows_priced].tolist(), now.as_of)
    moves, moved = _in_place_of_buys(workings, short, prices)
    # Once transfers lift the position over the order point, the rest can wait.
    short = [
        row for row in short if not moved[row] or (moved[row] <= workings.gap(row) and moved[row] < workings.need(row))
    ]
    ordered = [draft for row in short for draft in order_point_drafts(workings, row, prices, moved[row])]
    asked = [draft for draft in ordered if draft.kind == Kind.TRANSFER]
    rows, wanted = np.array([one.row for one in asked], np.int64), np.array([one.quantity for one in asked], float)
    transfers = ration(now, asked, prices)
    rest = wanted - np.array([draft.quantity for draft in asked], float)
    withheld = Orders.of(row=rows, due=now.rule.lead_days[rows], start=0, quantity=rest, kind=Event.PLANNED)
    drafts = [*by_mrp, *moves, *(draft for draft in ordered if draft.kind != Kind.TRANSFER), *transfers]
    drafts += gap_drafts(now, late, prices)
    return drafts, prices, withheld.where(rest > 0)


def _line(draft: Draft, sourcing: Sourcing, grounds: Grounds, *, alone: bool) -> Proposal:
    """Only a line that is `alone` in meeting its row's need may go to another vendor."""
    now, working, buying = sourcing.now, list(draft.working), draft.kind == Kind.BUY
    item_id, vendor_id = int(now.catalogue.item_id[draft.row]), int(now.catalogue.vendor_id[draft.row]) * buying or None
    # A purchase is due at the dock in time to be inspected.
    inspection = int(now.catalogue.inspection_days[draft.row]) * buying
    wanted_on, quantity = draft.due_on and draft.due_on - timedelta(inspection), draft.quantity
    lead_time_days = draft.lead_time_days - inspection
    if draft.faster_vendor:
        vendor_id, grounds = draft.faster_vendor, replace(grounds, fills_a_gap=True, need=draft.gap)
    elif draft.kind == Kind.TRANSFER:
        grounds = replace(grounds, first_need=grounds.need)
    elif buying and alone and (chosen := sourcing.choose(draft.row, quantity, grounds, wanted_on)):
        quote, step = chosen
        vendor_id, quantity, lead_time_days = quote.terms.vendor_id, quote.quantity, quote.terms.lead_time_days
        working.append(step)
    earliest = sourcing.days.arrival(vendor_id, lead_time_days)
    if wait := sourcing.days.wait(vendor_id):
        working.append(Step("Goes out", dated(now.timeline.date_of(wait)), "The vendor takes no order before then."))
    due_on = wanted_on or earliest
    line = Proposal(
        kind=draft.kind,
        origin=draft.origin,
        item_location_id=int(now.catalogue.ids[draft.row]),
        vendor_id=vendor_id,
        source_id=draft.source_id,
        quantity=quantity,
        suggested_quantity=quantity,
        lead_time_days=draft.lead_time_days,
        # A supplier takes its lead time, however soon MRP needs the part.
        due_on=due_on if draft.kind == Kind.MAKE else max(due_on, earliest),
        between_reviews=draft.between_reviews,
        runs_out_on=now.runs_out_on(draft.row),
        working=[step.stored() for step in working],
        grounds=grounds.stored(),
    )
    reprice(line, item_id, sourcing.prices)
    return line


def _still_needed(now: Situation, row: int, needed_by_mrp: set[int]) -> bool:
    """Whether the row would order without the lines that people have pinned."""
    if now.catalogue.by_mrp[row]:
        return int(now.catalogue.ids[row]) in needed_by_mrp
    without = now.position[row] - float(sum(line.quantity for line in now.decisions.pinned[row]))
    return bool(without < now.rule.level[row] and (without <= now.rule.point[row] or not now.rule.keeps_stock[row]))


def _refreshed(now: Situation, row: int, line: Proposal, prices: PriceList, needed_by_mrp: set[int]) -> Proposal:
    """A person's line keeps its quantity, but takes today's price, and a vendor if it had none."""
    before = line.vendor_id, line.unit_cost
    if line.kind == Kind.BUY:
        line.vendor_id = line.vendor_id or int(now.catalogue.vendor_id[row]) or None
        with suppress(Refused):
            reprice(line, int(now.catalogue.item_id[row]), prices)
    line.version, line.doubtful = line.version + (before != (line.vendor_id, line.unit_cost)), bool(line.cautions)
    planned = line.origin in Proposal.PLANNED and not line.judged_by.fills_a_gap
    unneeded = planned and not _still_needed(now, row, needed_by_mrp)
    line.version += unneeded and not line.unneeded
    line.runs_out_on, line.unneeded = now.runs_out_on(row), unneeded
    return line


def _without_a_rate(prices: PriceList) -> Warnings:
    lacking = [f"{prices.rates.lack(code)} Until then, nothing is bought in it." for code in prices.without_a_rate()]
    return Warnings.of(message=lacking, location_id=0)


def _key(line: Proposal) -> tuple[object, ...]:
    return line.item_location_id, line.origin, line.kind, line.source_id


def proposals_compute(workings: Workings, needs: Sequence[Need]) -> Renewal:
    """A line that is still wanted keeps its id, and its version unless its terms change."""
    now = workings.now
    drafts, prices, withheld = _drafts(workings, needs)
    stored = defaultdict(list)
    for line in sorted(now.decisions.pending, key=lambda line: (line.due_on, line.pk)):
        if not line.pinned:
            stored[_key(line)].append(line)
    new, kept, refused = [], [], {}
    counts, ahead, sourcing = (
        Counter(draft.row for draft in drafts),
        defaultdict[int, float](float),
        Sourcing(now, prices),
    )
    judge = Judge(now, {*counts, *now.decisions.pinned})
    for row, lines in now.decisions.pinned.items():
        for line in lines:
            judge.judge(row, line, -float(line.quantity))
    for draft in drafts:
        try:
            grounds = judge.grounds(draft.row, draft.kind, ahead[draft.row])
            line = _line(draft, sourcing, grounds, alone=counts[draft.row] == 1)
        except Refused as error:
            refused[draft.row] = f"{now.catalogue.name(draft.row)} has no proposal. {error}"
            continue
        ahead[draft.row] += float(line.quantity)
        if earlier := stored[_key(line)]:
            old = earlier.pop(0)
            line.pk, line.version = (
                old.pk,
                old.version + any(getattr(old, name) != getattr(line, name) for name in TERMS),
            )
            kept.append(line)
        else:
            new.append(line)
    by_mrp = {need.item_location_id for need in needs if need.quantity > 0}
    return Renewal(
        new=new,
        kept=kept,
        pinned=[
            _refreshed(now, row, line, prices, by_mrp) for row, lines in now.decisions.pinned.items() for line in lines
        ],
        gone=[line.pk for lines in stored.values() for line in lines],
        warnings=Warnings.joined(
            [
                Warnings.of(message=list(refused.values()), location_id=now.catalogue.location_id[list(refused)]),
                _without_a_rate(prices),
            ]
        ),
        withheld=withheld,
    )


def sooner_supply(now: Situation, renewal: Renewal) -> Events:
    """The proposed lines that beat the row's usual lead time: transfers of excess, and buys from a faster vendor."""
    lines = [*renewal.new, *renewal.kept, *renewal.pinned]
    rows = now.catalogue.rows_of([line.item_location_id for line in lines])
    moved = np.array([line.origin == Origin.REBALANCE for line in lines], bool)
    vendor = np.array([line.vendor_id or 0 for line in lines], np.int64)
    lead = np.array([line.lead_time_days for line in lines], np.int64) + now.catalogue.inspection_days[rows] * ~moved
    faster = (vendor > 0) & (vendor != now.catalogue.vendor_id[rows]) & (lead < now.catalogue.lead_time_days[rows])
    quantity = np.array([line.quantity for line in lines], float)
    found = Events.of(row=rows, day=lead, quantity=quantity, kind=Event.PROPOSED_IN, source=vendor, fixed=False)
    return found.where(moved | faster)
