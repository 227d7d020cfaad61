"""The proposals step of a plan: what is needed now, set against the lines that are stored."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

import numpy as np

from common.methods.errors import Refused
from common.methods.warnings import Warnings
from inventory.selectors.prices import PriceList
from replenishment.methods.needs import Need
from replenishment.models import Proposal
from replenishment.planning.drafts import Draft, kind_of, mrp_drafts, order_point_drafts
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
    waiting: int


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


def _drafts(workings: Workings, needs: Sequence[Need]) -> tuple[list[Draft], PriceList]:
    now = workings.now
    short = np.flatnonzero(now.today.due & ~now.pulled).tolist()
    by_mrp = list(mrp_drafts(workings, needs))
    prices = PriceList(now.catalogue.item_id[[*short, *now.decisions.pinned, *(one.row for one in by_mrp)]].tolist())
    moves, moved = _in_place_of_buys(workings, short, prices)
    # Once transfers lift the position over the order point, the rest can wait.
    short = [
        row for row in short if not moved[row] or (moved[row] <= workings.gap(row) and moved[row] < workings.need(row))
    ]
    ordered = [draft for row in short for draft in order_point_drafts(workings, row, prices, moved[row])]
    transfers = ration(now, [draft for draft in ordered if draft.kind == Kind.TRANSFER], prices)
    return [*by_mrp, *moves, *(draft for draft in ordered if draft.kind != Kind.TRANSFER), *transfers], prices


def _line(now: Situation, draft: Draft, prices: PriceList) -> Proposal:
    item_id = int(now.catalogue.item_id[draft.row])
    earliest = now.as_of + timedelta(draft.lead_time_days)
    due_on = draft.due_on or earliest
    line = Proposal(
        kind=draft.kind,
        origin=draft.origin,
        item_location_id=int(now.catalogue.ids[draft.row]),
        vendor_id=prices.usual(item_id).vendor_id if draft.kind == Kind.BUY else None,
        source_id=draft.source_id,
        quantity=draft.quantity,
        suggested_quantity=draft.quantity,
        lead_time_days=draft.lead_time_days,
        # A supplier takes its lead time, however soon MRP needs the part.
        due_on=due_on if draft.kind == Kind.MAKE else max(due_on, earliest),
        between_reviews=draft.between_reviews,
        runs_out_on=now.runs_out_on(draft.row),
        working=[step.stored() for step in draft.working],
    )
    reprice(line, item_id, prices)
    return line


def _refreshed(now: Situation, row: int, line: Proposal, prices: PriceList) -> Proposal:
    """A person's line keeps its quantity, but gains a vendor or price that master data now has."""
    if line.blocked:
        item_id, before = int(now.catalogue.item_id[row]), (line.vendor_id, line.unit_cost)
        line.vendor_id = line.vendor_id or prices.usual(item_id).vendor_id
        reprice(line, item_id, prices)
        line.version += before != (line.vendor_id, line.unit_cost)
    line.runs_out_on = now.runs_out_on(row)
    return line


def _key(line: Proposal) -> tuple[object, ...]:
    return line.item_location_id, line.origin, line.kind, line.source_id


def proposals_compute(workings: Workings, needs: Sequence[Need]) -> Renewal:
    """A line that is still wanted keeps its id, and its version unless its terms change."""
    now = workings.now
    drafts, prices = _drafts(workings, needs)
    stored = defaultdict(list)
    for line in sorted(now.decisions.pending, key=lambda line: (line.due_on, line.pk)):
        if not line.pinned:
            stored[_key(line)].append(line)
    new, kept, refused = [], [], {}
    for draft in drafts:
        try:
            line = _line(now, draft, prices)
        except Refused as error:
            refused[draft.row] = f"{now.catalogue.name(draft.row)} has no proposal. {error}"
            continue
        if earlier := stored[_key(line)]:
            old = earlier.pop(0)
            line.pk, line.version = (
                old.pk,
                old.version + any(getattr(old, name) != getattr(line, name) for name in TERMS),
            )
            kept.append(line)
        else:
            new.append(line)
    return Renewal(
        new=new,
        kept=kept,
        pinned=[_refreshed(now, row, line, prices) for row, lines in now.decisions.pinned.items() for line in lines],
        gone=[line.pk for lines in stored.values() for line in lines],
        warnings=Warnings.of(message=list(refused.values()), location_id=now.catalogue.location_id[list(refused)]),
        waiting=len(new) + len(kept) + sum(line.pinned for line in now.decisions.pending),
    )
