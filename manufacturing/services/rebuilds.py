"""A batch of cores: scheduled, its parts proposed, taken apart and inspected, then reported as rebuilt."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact, figure, to_decimal
from common.methods.errors import Conflict, Refused
from common.methods.wording import counted, dated
from common.models import User
from common.models.roles import INSPECTORS, SCHEDULERS, require_role
from common.services.audit import audit
from inventory.models import ItemLocation, LedgerEntry
from inventory.selectors.access import require_location
from inventory.services.ledger import ledger_post, lock_stock, stock_rows
from manufacturing.models import Programme, Rebuild, WorkOrder
from manufacturing.selectors.limits import is_made_here, order_limits
from manufacturing.selectors.rebuild_parts import PartPlan, part_plans
from manufacturing.selectors.rebuild_schedule import cores_claimed
from manufacturing.services.claims import work_order_claim
from manufacturing.services.programmes import MOST_CORES
from manufacturing.services.supplying import supply_propose
from manufacturing.services.work_orders import due_after, work_order_open, work_order_receive
from replenishment.methods.constraints import constrain
from replenishment.methods.needs import Step
from replenishment.models import Proposal
from replenishment.planning.drafts import constraint_steps

#: Those who judge returned goods and the parts of cores.
JUDGES = SCHEDULERS | INSPECTORS


def _free(where: ItemLocation) -> Decimal:
    stock = stock_rows([where.pk])[where.pk]
    return stock.on_hand - stock.held


def _take(user: User | None, rebuild: Rebuild, where: ItemLocation, quantity: Decimal) -> None:
    if quantity > (free := _free(where)):
        raise Refused(
            f"That takes {exact(quantity)} of {where.item}, and {exact(free)} are free. Receive or count it first."
        )
    ledger_post(
        [LedgerEntry(item_location=where, kind="consumption", quantity=-quantity, user=user, reference=str(rebuild))]
    )


def _claim(user: User | None, rebuild: Rebuild, version: int | None, roles: frozenset[str] = SCHEDULERS) -> Rebuild:
    order = work_order_claim(user, rebuild.order, version, roles)
    rebuild = Rebuild.objects.get(pk=order.pk)
    rebuild.order = order
    return rebuild


@transaction.atomic
def rebuild_start(
    *, user: User, programme: Programme, quantity: int | None = None, due_on: date | None = None
) -> Rebuild:
    """Claim cores, release their work order, and propose the new parts. By default a lot, due after its lead time."""
    where = programme.item_location
    require_role(user, SCHEDULERS, "schedule rebuilds")
    require_location(user, where.location_id)
    lock_stock()
    quantity = programme.lot_size if quantity is None else quantity
    if not 1 <= quantity <= MOST_CORES:
        raise Refused(f"A batch is 1 to {MOST_CORES:,} cores.")
    if quantity > (cores := _free(programme.core) - to_decimal(cores_claimed()[programme.pk])):
        raise Refused(f"{programme.core} has {exact(max(cores, Decimal(0)))} free for a batch, not {quantity:,}.")
    due_on = due_on or due_after(where.item.lead_time_days or 0)
    order = work_order_open(user, WorkOrder(item_location=where, quantity=Decimal(quantity), due_on=due_on))
    rebuild = Rebuild.objects.create(order=order, programme=programme)
    rebuild_parts_propose(user=user, rebuild=rebuild)
    return rebuild


def _working(rebuild: Rebuild, plan: PartPlan) -> list[Step]:
    part, cores = plan.part, counted(rebuild.order.open_quantity, "core")
    steps = [
        Step(
            "Needed",
            figure(plan.needed),
            f"For {cores} on {rebuild}, due {dated(rebuild.order.due_on)}.",
        )
    ]
    if not rebuild.inspected:
        shares = f"{part.as_is_share:.0%} pass as they are, and {part.rework_share:.0%} after rework."
        steps += [
            Step("From the cores", figure(plan.from_cores), shares),
            Step("Safety stock", exact(part.safety_stock)),
        ]
    parts = (
        f"{figure(plan.salvaged)} salvaged, {figure(plan.free)} free after other orders, {figure(plan.coming)} coming."
    )
    chances = f"The chance of running short falls from {plan.fallout:.0%} to {plan.fallout_after_buying:.0%}."
    return [
        *steps,
        Step("Already there", figure(plan.salvaged + plan.free + plan.coming), parts),
        Step("To buy", figure(plan.buy), chances),
    ]


@transaction.atomic
def rebuild_parts_propose(*, user: User, rebuild: Rebuild) -> list[Proposal]:
    """Put the parts that the batch lacks on the buyer's worklist. Parts that are made here are MRP's to plan."""
    rebuild, lines = _claim(user, rebuild, None), []
    for plan in part_plans(rebuild, timezone.localdate()):
        if plan.buy and not is_made_here(where := plan.part.item_location):
            need = to_decimal(plan.buy)
            fitted = constrain(need, order_limits(where), exceed=need)
            lines.append(
                supply_propose(user, where, fitted.quantity, _working(rebuild, plan) + constraint_steps(fitted))
            )
    return lines


@transaction.atomic
def rebuild_inspect(
    *, user: User | None, rebuild: Rebuild, found: Mapping[str, tuple[int, int]], version: int | None = None
) -> None:
    """Take the cores from stock. `found` gives, for each part's SKU, how many are good as they are and after rework."""
    rebuild = _claim(user, rebuild, version, JUDGES)
    order, parts = rebuild.order, {str(part): part for part in rebuild.programme.parts.all()}
    if rebuild.inspected:
        raise Conflict(f"The cores of {order} are inspected already.")
    if odd := found.keys() ^ parts.keys():
        raise Refused(f"Give a count for each of the core's parts and no other: see {min(odd)}.")
    _take(user, rebuild, rebuild.programme.core, order.quantity)
    words = []
    for sku, part in parts.items():
        (as_is, rework), inspected = found[sku], int(order.quantity) * part.quantity
        if min(as_is, rework) < 0 or as_is + rework > inspected:
            raise Refused(f"{sku}: the cores hold {inspected:,}, and {as_is:,} plus {rework:,} cannot be good.")
        part.inspected += inspected
        part.found_as_is += as_is
        part.found_rework += rework
        part.salvaged += as_is + rework
        part.save()
        words.append(f"{sku} {as_is:,} as is, {rework:,} reworked, {inspected - as_is - rework:,} scrapped")
    rebuild.inspected, order.version = True, order.version + 1
    rebuild.save()
    order.save()
    summary = "; ".join([f"Inspected {counted(order.quantity, 'core')}", *words])
    audit(user, "rebuild.inspect", order, summary, location_id=order.item_location.location_id)


@transaction.atomic
def rebuild_complete(
    *, user: User | None, rebuild: Rebuild, good: int, scrap: int = 0, version: int | None = None
) -> None:
    """Receive rebuilt units. Each takes salvaged parts first, then new ones; a scrapped unit takes none."""
    rebuild = _claim(user, rebuild, version)
    if not rebuild.inspected:
        raise Refused(f"Record the inspection of {rebuild} first.")
    work_order_receive(user, rebuild.order, Decimal(good), Decimal(scrap))
    for part in rebuild.programme.parts.all():
        reused = min(good * part.quantity, part.salvaged)
        if new := good * part.quantity - reused:
            _take(user, rebuild, part.item_location, Decimal(new))
        part.salvaged -= reused
        part.save()
