"""The proposals step of a plan. It runs inside the plan's transaction, so no approval can slip between."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from common.methods.batches import batches
from common.methods.errors import Refused
from common.services.bulk import insert_objects, update_objects
from inventory.selectors.prices import PriceList
from replenishment.methods.needs import Need, Step
from replenishment.models import Proposal
from replenishment.planning.drafts import Draft, kind_of, mrp_drafts, order_point_draft, ration
from replenishment.planning.joint_review import between_reviews, would_run_out
from replenishment.planning.pricing import reprice
from replenishment.planning.rebalancing import rebalancing_drafts
from replenishment.selectors.situation import Situation

Kind, Origin = Proposal.Kind, Proposal.Origin
#: A change to one of these is a new version, which a buyer must see before approving.
TERMS = ["quantity", "vendor_id", "unit_cost", "value"]
NOTES = ["suggested_quantity", "pack_size", "lead_time_days", "due_on", "runs_out_on", "between_reviews", "working"]


def _rejected(now: Situation) -> set[tuple[int, str]]:
    """Each (row, origin) that a buyer has asked not to see yet."""
    away = list(
        Proposal.objects.filter(status="rejected", away_until__gt=now.as_of).values_list("item_location", "origin")
    )
    return set(zip(now.catalogue.rows_of([pk for pk, _ in away]).tolist(), [origin for _, origin in away], strict=True))


def _drafts(now: Situation, needs: Sequence[Need]) -> tuple[list[Draft], PriceList]:
    catalogue, policies = now.catalogue, now.policies
    rejected = _rejected(now)
    settled = rejected | {(row, line.origin) for row, lines in now.pinned.items() for line in lines}
    due = ~catalogue.by_mrp & (now.position <= policies.order_point) & (now.position < policies.order_level)
    early = between_reviews(now)
    due &= ~early | would_run_out(now)
    short = [row for row in np.flatnonzero(due).tolist() if (row, Origin.ORDER_POINT) not in settled]
    drafts = [draft for draft in mrp_drafts(now, needs) if (draft.row, Origin.MRP) not in rejected]
    prices = PriceList(catalogue.item_id[[*short, *now.pinned, *(draft.row for draft in drafts)]].tolist())

    movable = [row for row in short if kind_of(now, row) == Kind.BUY and (row, Origin.REBALANCE) not in settled]
    moved: dict[int, Decimal] = defaultdict(Decimal)
    for draft in rebalancing_drafts(now, movable, prices):
        drafts.append(draft)
        moved[draft.row] += draft.quantity
    # Once transfers lift the position over the order point, the rest can wait.
    short = [row for row in short if not moved[row] or (moved[row] <= now.gap(row) and moved[row] < now.need(row))]
    ordered = [order_point_draft(now, row, prices, moved[row]) for row in short]
    ordered = [draft for draft in ordered if draft.quantity]
    for draft in ordered:
        if early[draft.row]:
            draft.between_reviews = True
            note = "The position does not cover the lead time, so it cannot wait for the next review."
            draft.working = [*draft.working, Step("Between reviews", "", note)]
    drafts += [draft for draft in ordered if draft.kind != Kind.TRANSFER]
    return drafts + ration(now, [draft for draft in ordered if draft.kind == Kind.TRANSFER], prices), prices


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
        runs_out_on=_runs_out(now, draft.row, draft.due_on),
        working=[step.stored() for step in draft.working],
    )
    reprice(line, item_id, prices)
    return line


def _runs_out(now: Situation, row: int, needed_on: date | None) -> date | None:
    return max(needed_on, now.as_of) if needed_on else now.runs_out_on(row)


def _refresh_pinned(now: Situation, prices: PriceList) -> None:
    """A person's line keeps its quantity, but gains a vendor or price that master data now has."""
    lines = []
    for row, pinned in now.pinned.items():
        item_id = int(now.catalogue.item_id[row])
        for line in pinned:
            if line.blocked:
                before = line.vendor_id, line.unit_cost
                line.vendor_id = line.vendor_id or prices.usual(item_id).vendor_id
                reprice(line, item_id, prices)
                line.version += before != (line.vendor_id, line.unit_cost)
            needed_on = (line.runs_out_on or line.due_on) if line.origin == Origin.MRP else None
            line.runs_out_on = _runs_out(now, row, needed_on)
            lines.append(line)
    update_objects(lines, [*TERMS, "pack_size", "lead_time_days", "runs_out_on", "version"])


def proposals_renew(*, now: Situation, needs: Sequence[Need], warn: Callable[[str, int], None]) -> int:
    """Make the run's open lines match what is needed now. Returns how many lines await a decision."""
    drafts, prices = _drafts(now, needs)
    stored = defaultdict(list)
    for line in sorted(now.pending, key=lambda line: (line.due_on, line.pk)):
        if not line.pinned:
            stored[line.item_location_id, line.origin, line.kind, line.source_id].append(line)
    new, kept = [], []
    for draft in drafts:
        try:
            line = _line(now, draft, prices)
        except Refused as error:
            warn(f"{now.catalogue.name(draft.row)} has no proposal. {error}", now.catalogue.location_id[draft.row])
            continue
        if earlier := stored[line.item_location_id, line.origin, line.kind, line.source_id]:
            old = earlier.pop(0)
            line.pk = old.pk
            line.version = old.version + any(getattr(old, name) != getattr(line, name) for name in TERMS)
            kept.append(line)
        else:
            new.append(line)
    for batch in batches(line.pk for lines in stored.values() for line in lines):
        Proposal.objects.filter(pk__in=batch).delete()
    update_objects(kept, [*TERMS, *NOTES, "version"])
    insert_objects(new)
    _refresh_pinned(now, prices)
    return len(new) + len(kept) + sum(line.pinned for line in now.pending)
