"""The lines that a run wants, before they meet the lines that are stored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from common.methods.amounts import exact, to_decimal
from inventory.selectors.prices import PriceList
from replenishment.methods.constraints import ZERO, Constrained, Limits, constrain, to_job_sets, within_bin
from replenishment.methods.needs import Need, Step
from replenishment.models import Proposal
from replenishment.planning.pricing import limits_of
from replenishment.planning.situation import Situation
from replenishment.planning.workings import Workings

Kind, Origin = Proposal.Kind, Proposal.Origin
#: Lines for one need that is above its vendor's maximum. The rest follows once these are ordered.
MOST_LINES = 10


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
    #: For a line that fills a gap: the faster vendor, and the gap before its limits.
    faster_vendor: int | None = None
    gap: float = 0


def kind_of(now: Situation, row: int) -> str:
    return Kind.TRANSFER if now.catalogue.source_id[row] else Kind.MAKE if now.catalogue.made[row] else Kind.BUY


def constraint_steps(result: Constrained) -> list[Step]:
    steps, before = [], "the need"
    for name, quantity in result.changes:
        steps.append(Step(name, exact(quantity), f"Changes {before} to {exact(quantity)}."))
        before = exact(quantity)
    return steps


def in_whole_lots(gap: Decimal, lot: Decimal) -> Decimal:
    """The fewest lots that lift the position over the order point, which it is `gap` below."""
    return (gap // lot + 1) * lot


def in_job_sets(need: Decimal, position: Decimal, gap: Decimal, job: Decimal) -> Decimal:
    """To the nearest whole number of sets, and one more if that would not lift the position over the point."""
    sets = to_job_sets(need, position, job)
    return sets + job * (sets <= max(gap, ZERO))


def order_quantity(now: Situation, row: int, position: Decimal, limits: Limits) -> Constrained:
    """Up to the level, under the item's control rule and job sets, then the vendor's limits, then the bin."""
    rule, changes = now.rule, []
    need, gap = to_decimal(rule.level[row]) - position, to_decimal(rule.point[row]) - position
    if rule.in_whole_lots[row] and (lot := need - gap) > 0:
        need = in_whole_lots(max(gap, ZERO), lot)
        changes.append((f"Whole lots of {exact(lot)}", need))
    if job := to_decimal(rule.job_quantity[row]):
        need = in_job_sets(need, position, gap, job)
        changes.append((f"Job sets of {exact(job)}", need))
    limited = constrain(need, limits, exceed=gap)
    quantity, changes = limited.quantity, [*changes, *limited.changes]
    if (most := to_decimal(rule.bin_maximum[row])) and (
        fits := within_bin(quantity, position, most, limits)
    ) < quantity:
        quantity = fits
        changes.append((f"Bin maximum of {exact(most)}", quantity))
    return Constrained(quantity, tuple(changes))


def _draft(now: Situation, row: int, origin: str, quantity: Decimal, working: Sequence[Step]) -> Draft:
    lead_time, source = int(now.catalogue.lead_time_days[row]), int(now.catalogue.source_id[row])
    return Draft(row, kind_of(now, row), origin, quantity, working, lead_time, source or None)


def order_point_drafts(workings: Workings, row: int, prices: PriceList, moved: Decimal) -> Iterator[Draft]:
    """One line, less the `moved` that transfers of excess will bring. Booked orders above the maximum take several."""
    now, working = workings.now, workings.of(row)
    item_id = int(now.catalogue.item_id[row])
    if kind_of(now, row) == Kind.BUY:
        limits = limits_of(prices.terms(item_id, int(now.catalogue.vendor_id[row]) or None))
    else:
        limits = Limits(pack_size=prices.usual(item_id).pack_size)
    position, level = to_decimal(now.position[row]) + moved, to_decimal(now.rule.level[row])
    still = [Step("Still needed", exact(level - position), f"{exact(moved)} can come from excess elsewhere.")] * bool(
        moved
    )
    between_reviews = bool(now.rule.next_review[row])
    hurry = [
        Step("Between reviews", "", "It would run short, so it cannot wait for the next review.")
    ] * between_reviews
    for _ in range(MOST_LINES):
        result = order_quantity(now, row, position, limits)
        if not result.quantity:
            return
        draft = _draft(
            now, row, Origin.ORDER_POINT, result.quantity, [*working, *still, *constraint_steps(result), *hurry]
        )
        draft.between_reviews = between_reviews
        yield draft
        position += result.quantity
        if not (now.today.booked[row] and limits.maximum and position <= now.rule.point[row]):
            return
        still = [Step("Still needed", exact(level - position), "After the lines that are at the vendor's maximum.")]


def mrp_drafts(workings: Workings, needs: Sequence[Need]) -> Iterator[Draft]:
    """MRP's needs, earliest first, less those that a person has rejected or that their own line stands for."""
    now = workings.now
    covered = {
        row: sum(max(p.quantity, p.suggested_quantity) if p.origin == Origin.MRP else p.quantity for p in lines)
        for row, lines in now.decisions.pinned.items()
    }
    needs = sorted(needs, key=lambda need: (need.item_location_id, need.due_on))
    for row, need in zip(now.catalogue.rows_of([n.item_location_id for n in needs]).tolist(), needs, strict=True):
        quantity = to_decimal(need.quantity)
        if quantity <= 0 or (row, Origin.MRP) in now.decisions.rejected:
            continue
        if covered.get(row, 0) >= quantity:
            covered[row] -= quantity
            continue
        draft = _draft(now, row, Origin.MRP, quantity, need.working)
        draft.due_on = need.due_on
        yield draft
