"""Fixing an order's parts list from the bill, and keeping it in step. The caller has claimed the order."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal

from common.methods.amounts import exact
from common.methods.errors import Refused
from common.models import User
from inventory.models import Item, ItemLocation, LedgerEntry
from inventory.selectors.visible import PLACE
from inventory.services.ledger import ledger_post, lock_stock
from manufacturing.models import BomLine, OrderPart, PartRemainder, WorkOrder
from manufacturing.models.parts import Taker, units_of
from manufacturing.selectors.materials import on_shelf
from manufacturing.selectors.order_parts import NOTHING, in_place_of, parts_by_the_bill, parts_of, remainders, size_part
from manufacturing.selectors.relatives import with_ancestors

#: A remainder is always less than a piece, also beyond the tolerance of `whole`.
LARGEST_REMAINDER = Decimal("0.999")
BILL_FIELDS = "parent_id", "component_id", "quantity", "scrap_rate", "valid_from", "valid_to"


def _carry(part: OrderPart, rounding: Decimal) -> Decimal:
    """Add to the part's remainder, and return that."""
    remainder = remainders([part]).get(part.item_location_id, NOTHING)
    if rounding:
        remainder = min(max(remainder + rounding, NOTHING), LARGEST_REMAINDER)
        PartRemainder(pk=part.item_location_id, quantity=remainder).save()
    return remainder


def parts_save(order: Taker, parts: Sequence[OrderPart]) -> None:
    """As they are with the order as it stands now."""
    still_open, done = units_of(order)
    for part in parts:
        is_new = part.pk is None
        if part.item_location.pk is None:
            part.item_location = ItemLocation.objects.get_or_create(
                item=part.item_location.item, location=order.item_location.location
            )[0]
        setattr(part, "work_order" if isinstance(order, WorkOrder) else "order_line", order)
        part.units_open, part.units_done = still_open or Decimal(1), done
        part.save()
        if is_new and part.rounding:
            _carry(part, part.rounding)


def parts_fix(order: Taker) -> list[OrderPart]:
    """Its own list, which is copied from the bill now if it has none."""
    parts_save(order, parts := parts_of(order))
    return parts


def parts_scale(parts: Sequence[OrderPart], share: Decimal) -> None:
    """For an order whose open quantity is now that share of what it was."""
    for part in parts:
        left = max(part.quantity - part.used_quantity - part.rounding, NOTHING) * share
        size_part(part, left, _carry(part, -part.rounding) if left or part.rounding else NOTHING)
        _carry(part, part.rounding)


def parts_resize(user: User | None, order: Taker, parts: list[OrderPart], share: Decimal) -> str:
    """As `parts_scale`. Added units take the bill's own parts; what fewer units no longer need goes back to stock."""
    before, kept = {part: part.quantity for part in parts}, []
    for part in list(parts) if share > 1 else []:
        if instead := in_place_of(order, part, (part.quantity - part.used_quantity) * (share - 1)):
            kept.append(part)
        for item, quantity in instead.items():
            if (line := next((one for one in parts if one.item_location.item_id == item.pk), None)) is None:
                line = OrderPart(item_location=ItemLocation(item=item), quantity=NOTHING, used_quantity=NOTHING)
                parts_save(order, [line])
                parts.append(line)
            line.quantity += quantity / share
    parts_scale([part for part in parts if part not in kept], share)
    spare = {part: min(part.issued_quantity, had) - part.quantity for part, had in before.items()}
    return parts_take_back(user, order, spare)


def parts_take_back(user: User | None, order: Taker, quantities: dict[OrderPart, Decimal]) -> str:
    """Returns a note of it, if there is anything."""
    back = {part: quantity for part, quantity in quantities.items() if quantity > 0}
    parts_move(user, order, [(part, -quantity) for part, quantity in back.items()])
    return f". Back in stock: {', '.join(f'{exact(n)} {part}' for part, n in back.items())}" * bool(back)


def parts_move(user: User | None, order: Taker, moves: Sequence[tuple[OrderPart, Decimal]]) -> list[LedgerEntry]:
    """Issue each quantity from the shelf, or take it back if it is below zero. The parts are not saved."""
    moves, kind = [move for move in moves if move[1]], "consumption" if isinstance(order, WorkOrder) else "subcontract"
    free = on_shelf([part.item_location.item for part, _ in moves], order.item_location.location_id)
    for part, quantity in moves:
        if quantity > max(there := free[part.item_location.item_id], NOTHING):
            raise Refused(
                f"That takes {exact(quantity)} of {part}, and {exact(there)} are free. Receive or count it first."
            )
    entries = [
        LedgerEntry(item_location=part.item_location, kind=kind, quantity=-n, user=user, reference=str(order))
        for part, n in moves
    ]
    stored = ledger_post(entries) if entries else []
    for part, quantity in moves:
        part.issued_quantity += quantity
    return stored


def _use_pool(pool: list[OrderPart], share: Decimal, free: dict[int, Decimal]) -> None:
    """A component and its substitutes: first what is issued, then what is on the shelf, then the rest."""
    due = sum((part.quantity - part.used_quantity) / part.ratio for part in pool) * share
    pool.sort(key=lambda part: part.stands_for_id is None)
    turns = [(part, part.issued_quantity) for part in pool]
    turns += [(part, part.issued_quantity + free[part.item_location.item_id]) for part in pool]
    for part, reach in [*turns, *((part, part.quantity) for part in pool)]:
        if (used := part.rounded(min(due * part.ratio, min(reach, part.quantity) - part.used_quantity))) > 0:
            part.used_quantity, due = part.used_quantity + used, due - used / part.ratio
    last = next((part for part in reversed(pool) if part.quantity), pool[-1])
    last.used_quantity += max(last.rounded(due * last.ratio), NOTHING)
    last.quantity = max(last.quantity, last.used_quantity)


def parts_use(
    user: User | None, order: Taker, parts: Sequence[OrderPart], units: Decimal, *, as_far_as_there: bool = False
) -> None:
    """So many of the order's open units take their share. What has not been issued for them is issued now."""
    free = on_shelf([part.item_location.item for part in parts], order.item_location.location_id)
    pools, covered = defaultdict(list), [max(part.issued_quantity, part.used_quantity) for part in parts]
    for part in parts:
        pools[part.stands_for_id or part.item_location.item_id].append(part)
    for pool in pools.values():
        _use_pool(pool, units / order.open_quantity, free)
    moves = [(part, max(part.used_quantity - had, NOTHING)) for part, had in zip(parts, covered, strict=True)]
    if not as_far_as_there:
        parts_move(user, order, moves)
        return
    for part, quantity in moves:
        # The ledger refuses a lot that has expired, and is left as it was.
        with suppress(Refused):
            parts_move(user, order, [(part, min(quantity, max(free[part.item_location.item_id], NOTHING)))])


def parts_split(
    user: User | None, order: WorkOrder, new: WorkOrder, parts: Sequence[OrderPart], share: Decimal
) -> None:
    """Give the new order its share of what is left, and the issued parts that the first needs no more."""
    theirs = []
    for part in parts:
        moved = min(part.rounded((part.quantity - part.used_quantity) * share), part.quantity - part.used_quantity)
        part.quantity -= moved
        handed = min(max(part.issued_quantity - part.quantity, NOTHING), moved)
        theirs.append(
            OrderPart(
                item_location=part.item_location,
                quantity=moved,
                issued_quantity=handed,
                stands_for=part.stands_for,
                ratio=part.ratio,
            )
        )
        # Through the shelf and out again, lot for lot, so that a trace follows them to the new order.
        if back := parts_move(user, order, [(part, -handed)]):
            ledger_post(
                [
                    LedgerEntry(
                        item_location_id=one.item_location_id,
                        kind=one.kind,
                        quantity=-one.quantity,
                        user=user,
                        reference=str(new),
                        lot_id=one.lot_id,
                    )
                    for one in back
                ]
            )
    parts_save(new, theirs)


@contextmanager
def started_orders_kept() -> Iterator[None]:
    """Around a change of bills: released orders without a list of their own get that of the bill as it was."""
    started = WorkOrder.objects.filter(status=WorkOrder.Status.RELEASED, parts=None)
    before = list(BomLine.objects.values_list(*BILL_FIELDS)) if started.exists() else []
    yield
    if not before:
        return
    changed, bills = (
        {line[0] for line in set(before) ^ set(BomLine.objects.values_list(*BILL_FIELDS))},
        defaultdict(list),
    )
    if phantoms := changed & set(Item.objects.filter(phantom=True).values_list("pk", flat=True)):
        changed |= with_ancestors(phantoms)
    if not changed:
        return
    lock_stock()
    for line in before:
        bills[line[0]].append(BomLine(**dict(zip(BILL_FIELDS, line, strict=True))))
    for order in started.select_related(*PLACE):
        if order.item_location.item_id in changed:
            parts_save(order, parts_by_the_bill(order, lambda item: bills[item.pk]))
