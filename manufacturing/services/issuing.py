"""Issuing, returning and changing the parts of a work order, or of a purchase from a subcontractor.

Each function returns what was done, in words.
"""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from decimal import Decimal

from django.db import transaction

from common.methods.amounts import exact, to_decimal
from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import PLANNERS, require_role
from inventory.models import Item, ItemLocation, OrderLine
from inventory.selectors.access import require_location
from inventory.selectors.named import item_scanned
from inventory.selectors.ownership import require_own_order
from inventory.selectors.visible import PLACE
from inventory.services.ledger import lock_stock
from inventory.services.orders import audit_order
from manufacturing.models import ActionMessage, BomLine, OrderPart, WorkOrder
from manufacturing.models.parts import Taker
from manufacturing.selectors.order_parts import NOTHING, alternates_for, parts_by_the_bill, parts_of
from manufacturing.selectors.relatives import goes_into
from manufacturing.services.claims import work_order_claim, work_order_save
from manufacturing.services.parts import parts_fix, parts_move, parts_save, parts_scale, parts_use
from manufacturing.services.replanning import plan_follow
from replenishment.models import LineAdvice

#: A SKU or a bar code, and a quantity.
Named = tuple[str, Decimal]


def _claim(user: User | None, order: Taker, version: int | None, *, even_closed: bool = False) -> Taker:
    if isinstance(order, WorkOrder):
        return work_order_claim(user, order, version, even_closed=even_closed)
    require_role(user, PLANNERS, "send parts to vendors")
    require_location(user, order.item_location.location_id)
    lock_stock()
    line = OrderLine.objects.select_related("order", *PLACE).get(pk=order.pk)
    if not (even_closed or line.open_quantity) or version not in (None, line.version):
        raise Conflict(f"{line} changed since you saw it: it is {line.status}. Reload to see it; nothing was saved.")
    return line


def _record(user: User | None, order: Taker, parts: Sequence[OrderPart], action: str, summary: str) -> str:
    parts_save(order, parts)
    if isinstance(order, WorkOrder):
        work_order_save(user, order, action, summary)
        return summary
    # The plan's advice on the line's date still holds.
    LineAdvice.objects.filter(order_line=order, line_version=order.version).update(line_version=order.version + 1)
    OrderLine.objects.filter(pk=order.pk).update(version=order.version + 1)
    if not any(part.to_issue for part in parts):
        ActionMessage.objects.filter(order_line_id=order.pk, kind=ActionMessage.Kind.SEND).delete()
    audit_order(user, action, [order], summary)
    return summary


def _on_the_list(order: Taker, parts: Sequence[OrderPart], item: Item) -> OrderPart:
    for part in parts:
        if part.item_location.item_id == item.pk:
            return part
    raise Refused(f"{item} is not on the parts list of {order}. Add it, or substitute it for a part that is.")


def _require_pieces(item: Item, quantity: Decimal) -> None:
    if quantity < 0 or (item.in_pieces and quantity % 1):
        raise Refused(
            f"{item} takes {'whole pieces' if quantity > 0 else 'a quantity above zero'}, not {exact(quantity)}."
        )


def _named(order: Taker, parts: Sequence[OrderPart], named: Sequence[Named]) -> list[tuple[OrderPart, Decimal]]:
    moves: dict[OrderPart, Decimal] = {}
    for code, quantity in named:
        if (part := _on_the_list(order, parts, item_scanned(code))) in moves:
            raise Refused(f"{part} is named twice. Nothing was saved.")
        _require_pieces(part.item_location.item, quantity)
        moves[part] = quantity
    if not any(moves.values()):
        raise Refused("Give a quantity above zero for at least one part.")
    return [move for move in moves.items() if move[1]]


def _in_words(moves: Sequence[tuple[OrderPart, Decimal]]) -> str:
    return ", ".join(f"{exact(quantity)} {part}" for part, quantity in moves)


@transaction.atomic
def parts_issue(
    *,
    user: User | None,
    order: Taker,
    parts: Sequence[Named] | None = None,
    extra: bool = False,
    version: int | None = None,
) -> str:
    """Take parts off the shelf; without `parts`, all that is left. More than the list says needs `extra`."""
    order = _claim(user, order, version)
    if order.status == WorkOrder.Status.FIRM:
        raise Refused(f"Release {order} first.")
    listed = parts_fix(order)
    moves = (
        [(part, part.to_issue) for part in listed if part.to_issue] if parts is None else _named(order, listed, parts)
    )
    if not moves:
        raise Conflict(f"{order} has no part left to issue. Nothing was saved.")
    for part, quantity in moves:
        if quantity > part.to_issue and not extra:
            raise Conflict(
                f"{order} has had {exact(part.issued_quantity)} of the {exact(part.quantity)} {part} that it needs, so "
                f"{exact(quantity)} more is too many. If they replace spoiled ones, issue them as extra."
            )
    parts_move(user, order, moves)
    verb = "Issued" if isinstance(order, WorkOrder) else "Sent"
    return _record(user, order, listed, "issue", f"{verb} {_in_words(moves)} for {order}")


def _returnable(order: Taker, part: OrderPart) -> Decimal:
    """What is in no finished unit. Once the order is done, that may be its allowance for scrap too."""
    line = BomLine.objects.filter(parent=order.item_location.item_id, component=part.item_location.item_id).last()
    allowance = line.scrap_rate if line and not order.open_quantity else 0
    return max(part.issued_quantity - to_decimal(part.used_quantity * (1 - allowance)), NOTHING)


@transaction.atomic
def parts_return(*, user: User | None, order: Taker, parts: Sequence[Named], version: int | None = None) -> str:
    """Put issued parts back on the shelf. An open order needs them again."""
    order = _claim(user, order, version, even_closed=True)
    moves = _named(order, listed := parts_fix(order), parts)
    for part, quantity in moves:
        if quantity > (most := _returnable(order, part)):
            most = most // 1 if part.item_location.item.in_pieces else most
            raise Refused(f"{order} has {exact(most)} of {part} issued and unused, not {exact(quantity)}.")
    parts_move(user, order, [(part, -quantity) for part, quantity in moves])
    return _record(user, order, listed, "return", f"Took back {_in_words(moves)} from {order}")


@transaction.atomic
def parts_write_off(*, user: User | None, order: Taker, version: int | None = None) -> str:
    """Count what a finished order has left over as used. It left stock when it was issued."""
    order = _claim(user, order, version, even_closed=True)
    listed = parts_fix(order)
    if order.open_quantity or not (moves := [(part, part.unused) for part in listed if part.unused]):
        raise Refused(f"{order} is still open, or has no parts left over.")
    for part, _ in moves:
        part.quantity = part.used_quantity = part.issued_quantity
    return _record(user, order, listed, "write_off", f"Wrote off {_in_words(moves)} on {order}")


def _for_a_change(user: User | None, order: Taker, version: int | None) -> Taker:
    order = _claim(user, order, version)
    require_own_order(order if isinstance(order, WorkOrder) else order.order, "change its parts")
    return order


def _line_for(order: Taker, parts: list[OrderPart], item: Item) -> OrderPart:
    """The list's line for the item, which is added if it has none."""
    if not any(part.item_location.item_id == item.pk for part in parts):
        if goes_into(order.item_location.item, item):
            raise Refused(f"{item} is made of {order.item_location.item}, so it cannot be one of its parts.")
        if item.phantom or not item.active:
            raise Refused(f"{item} is a phantom or is retired, so it cannot be issued.")
        where = ItemLocation.objects.get_or_create(item=item, location=order.item_location.location)[0]
        parts.append(OrderPart(item_location=where, quantity=NOTHING, issued_quantity=NOTHING, used_quantity=NOTHING))
    return _on_the_list(order, parts, item)


def _changed(user: User | None, order: Taker, parts: Sequence[OrderPart], action: str, summary: str) -> str:
    _record(user, order, parts, action, summary)
    plan_follow([part.item_location.item_id for part in parts])
    return summary


@transaction.atomic
def part_substitute(
    *,
    user: User | None,
    order: Taker,
    sku: str,
    by: str,
    quantity: Decimal | None = None,
    by_quantity: Decimal | None = None,
    version: int | None = None,
) -> str:
    """Put another item in place of a part: by default all that is not issued, at the alternate's ratio."""
    order = _for_a_change(user, order, version)
    listed, other = parts_fix(order), item_scanned(by)
    part = _on_the_list(order, listed, item := item_scanned(sku))
    quantity = part.to_issue if quantity is None else quantity
    if other == item or not 0 < quantity <= part.to_issue:
        raise Refused(f"Name another item, for up to the {exact(part.to_issue)} of {part} that are not issued.")
    stand_in = _line_for(order, listed, other)
    ratios = {one.alternate_id: one.quantity for one in alternates_for(order.item_location.item, [item])}
    by_quantity = by_quantity or stand_in.rounded(quantity * ratios.get(other.pk, 1))
    for one, n in ((item, quantity), (other, by_quantity)):
        _require_pieces(one, n)
    if stand_in.pk is None and other.pk != part.stands_for_id:
        ratio = max(to_decimal(Decimal(part.ratio) * by_quantity / quantity), Decimal("0.000001"))
        stand_in.stands_for, stand_in.ratio = part.stands_for or item, ratio
    part.quantity, stand_in.quantity = part.quantity - quantity, stand_in.quantity + by_quantity
    summary = f"Put {exact(by_quantity)} {other} in place of {exact(quantity)} {item} on {order}"
    return _changed(user, order, listed, "substitute", summary)


@transaction.atomic
def part_set(*, user: User | None, order: Taker, sku: str, quantity: Decimal, version: int | None = None) -> str:
    """Add a part, or change how much of it the whole order needs. With 0 it needs none."""
    order = _for_a_change(user, order, version)
    listed = parts_fix(order)
    part = _line_for(order, listed, item := item_scanned(sku))
    _require_pieces(item, quantity)
    if quantity < part.used_quantity:
        raise Refused(f"{exact(part.used_quantity)} of {item} are in finished units already.")
    part.quantity, part.rounding = quantity, NOTHING
    return _changed(user, order, listed, "part", f"Set {exact(quantity)} {item} for {order}")


@transaction.atomic
def parts_renew(*, user: User | None, order: Taker, version: int | None = None) -> str:
    """Copy the bill again for what is open. Issued parts that it no longer has stay on the list, to be returned."""
    order = _for_a_change(user, order, version)
    listed = parts_fix(order)
    parts_scale(listed, NOTHING)
    parts_save(order, listed)
    known = {part.item_location.item_id: part for part in listed}
    for new in parts_by_the_bill(order, as_of_today=True):
        left = new.quantity - new.used_quantity - new.rounding
        if (part := known.get(new.item_location.item_id)) is None:
            new.quantity, new.issued_quantity, new.used_quantity = new.quantity - new.used_quantity, NOTHING, NOTHING
            listed.append(new)
        else:
            part.quantity, part.stands_for, part.ratio = part.used_quantity + left, new.stands_for, new.ratio
            parts_scale([part], Decimal(1))
    return _changed(user, order, listed, "part", f"Copied the bill again for {order}")


def receipt_uses_parts(user: User | None, receipts: list[tuple[OrderLine, Decimal]]) -> None:
    """Parts never recorded as sent are taken from the shelf, as far as they are there: the goods have come."""
    came: dict[OrderLine, Decimal] = defaultdict(Decimal)
    for line, quantity in receipts:
        came[line] += quantity * bool(line.order.vendor_id)
    items = [line.item_location.item_id for line in came]
    billed = set(BomLine.objects.filter(parent__in=items).values_list("parent", flat=True))
    listed = set(OrderPart.objects.filter(order_line__in=came).values_list("order_line", flat=True))
    for line, quantity in came.items():
        before = copy(line)
        before.received_quantity, before.status = line.received_quantity - quantity, OrderLine.Status.OPEN
        if (
            quantity
            and (line.pk in listed or line.item_location.item_id in billed)
            and before.open_quantity
            and (parts := parts_of(before))
        ):
            parts_save(before, parts)
            parts_use(user, before, parts, quantity, as_far_as_there=True)
            parts_save(line, parts)
