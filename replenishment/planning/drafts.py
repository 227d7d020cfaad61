"""The lines that a run wants, before they meet the lines that are stored."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np

from common.methods.amounts import exact, to_decimal
from inventory.selectors.prices import PriceList
from replenishment.methods.constraints import Constrained, Limits, constrain, to_job_sets, within_bin
from replenishment.methods.fair_share import fair_share
from replenishment.methods.needs import Need, Step
from replenishment.models import Proposal
from replenishment.planning.pricing import limits_of
from replenishment.selectors.situation import Situation

Kind, Origin = Proposal.Kind, Proposal.Origin


@dataclass
class Draft:
    row: int
    kind: str
    origin: str
    quantity: Decimal
    working: Sequence[Step]
    lead_time_days: int
    source_id: int | None = None
    due_on: date | None = None
    between_reviews: bool = False


def kind_of(now: Situation, row: int) -> str:
    return Kind.TRANSFER if now.catalogue.source_id[row] else Kind.MAKE if now.catalogue.made[row] else Kind.BUY


def constraint_steps(result: Constrained) -> list[Step]:
    steps, before = [], "the need"
    for name, quantity in result.changes:
        steps.append(Step(name, exact(quantity), f"Changes {before} to {exact(quantity)}."))
        before = exact(quantity)
    return steps


def _shaped(now: Situation, row: int, limits: Limits, moved: Decimal) -> Constrained:
    """The need under the item's control rule and job sets, then the vendor's limits, then the bin."""
    settings, need, gap = now.catalogue.settings, now.need(row) - moved, now.gap(row) - moved
    position, changes = to_decimal(now.position[row]) + moved, []
    if settings.control[row] in ("fixed_quantity", "two_bin") and (lot := need - gap) > 0:
        changes.append((f"Whole lots of {exact(lot)}", need := (gap // lot + 1) * lot))
    if settings.job_quantity[row] > 0:
        job = to_decimal(settings.job_quantity[row])
        sets = to_job_sets(need, position, job)
        changes.append((f"Job sets of {exact(job)}", need := sets + job * (sets <= max(gap, Decimal(0)))))
    result = constrain(need, limits, exceed=gap)
    quantity, changes = result.quantity, [*changes, *result.changes]
    if settings.bin_maximum[row] > 0:
        most = to_decimal(settings.bin_maximum[row])
        if (fits := within_bin(quantity, position, most, limits)) < quantity:
            changes.append((f"Bin maximum of {exact(most)}", quantity := fits))
    return Constrained(quantity, tuple(changes))


def order_point_draft(now: Situation, row: int, prices: PriceList, moved: Decimal = Decimal(0)) -> Draft:
    """Order up to the level, less what transfers of excess will bring."""
    kind, terms = kind_of(now, row), prices.usual(int(now.catalogue.item_id[row]))
    limits = limits_of(terms) if kind == Kind.BUY else Limits(pack_size=terms.pack_size)
    working = now.working(row)
    if moved:
        working.append(
            Step("Still needed", exact(now.need(row) - moved), f"{exact(moved)} can come from excess elsewhere.")
        )
    result = _shaped(now, row, limits, moved)
    return Draft(
        row=row,
        kind=kind,
        origin=Origin.ORDER_POINT,
        quantity=result.quantity,
        working=working + constraint_steps(result),
        lead_time_days=int(now.catalogue.lead_time_days[row]),
        source_id=int(now.catalogue.source_id[row]) or None,
    )


def ration(now: Situation, transfers: list[Draft], prices: PriceList) -> list[Draft]:
    """Cut transfers to what their supplying location has free, by fair share."""
    by_supplier = defaultdict(list)
    for draft in transfers:
        by_supplier[int(now.catalogue.source_row[draft.row])].append(draft)
    for supplier, drafts in by_supplier.items():
        free = max(now.free[supplier], 0) if supplier >= 0 else 0
        wanted = np.array([float(draft.quantity) for draft in drafts])
        if round(wanted.sum(), 6) <= free:
            continue
        rows = [draft.row for draft in drafts]
        pack = prices.usual(int(now.catalogue.item_id[rows[0]])).pack_size or Decimal(1)
        tells_of = (drafts[0].source_id or 0, *now.catalogue.location_id[rows].tolist())
        spare = now.position[rows] - np.nan_to_num(now.policies.safety_stock[rows])
        for draft, packs in zip(drafts, fair_share(free, spare, now.rate[rows], float(pack), wanted), strict=True):
            draft.quantity = int(packs) * pack
            note = (
                f"{now.places[draft.source_id or 0]} has {exact(free)} free and is asked for {exact(wanted.sum())}. "
                "What there is evens out its branches' months of supply."
            )
            draft.working = [*draft.working, Step("Fair share", exact(draft.quantity), note, tells_of)]
    return [draft for draft in transfers if draft.quantity]


def mrp_drafts(now: Situation, needs: Sequence[Need]) -> Iterator[Draft]:
    """MRP's needs, earliest first, less those that a person's line already stands for."""
    covered = {
        row: sum(max(p.quantity, p.suggested_quantity) if p.origin == Origin.MRP else p.quantity for p in lines)
        for row, lines in now.pinned.items()
    }
    needs = sorted(needs, key=lambda need: (need.item_location_id, need.due_on))
    for row, need in zip(now.catalogue.rows_of([n.item_location_id for n in needs]).tolist(), needs, strict=True):
        quantity = to_decimal(need.quantity)
        if row < 0 or quantity <= 0 or not now.catalogue.by_mrp[row]:
            continue
        if covered.get(row, 0) >= quantity:
            covered[row] -= quantity
            continue
        yield Draft(
            row=row,
            kind=kind_of(now, row),
            origin=Origin.MRP,
            quantity=quantity,
            working=need.working,
            lead_time_days=int(now.catalogue.lead_time_days[row]),
            source_id=int(now.catalogue.source_id[row]) or None,
            due_on=need.due_on,
        )
