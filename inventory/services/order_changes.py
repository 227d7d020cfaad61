"""Changing and splitting purchase lines. A higher value is approved again."""

from copy import copy
from datetime import date
from decimal import Decimal
from itertools import count

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import LARGEST, exact, to_decimal
from common.methods.errors import Conflict, Forbidden, Refused
from common.methods.wording import dated
from common.models import Company, User
from common.models.roles import BUYERS, MANAGERS, require_role
from inventory.models import Increase, Order, OrderLine
from inventory.selectors.access import require_location
from inventory.selectors.ownership import require_own_order
from inventory.selectors.spending import committed_today
from inventory.services.orders import agree_terms, audit_order, lines_claim, lines_save
from inventory.services.revisions import NOW, WAS, revise


def _claim(user: User, line: OrderLine, version: int | None, change: str) -> OrderLine:
    require_role(user, BUYERS, "change orders")
    require_location(user, line.item_location.location_id)
    (line,) = lines_claim(Order.objects.get(pk=line.order_id), {line.pk: version})
    if not line.order.vendor_id:
        raise Refused(f"{line.order} is a transfer. Cut or cancel the line, or add another on the worklist.")
    require_own_order(line.order, change)
    return line


def _require_day(line: OrderLine, due_on: date) -> None:
    if line.ordered_on and due_on < line.ordered_on:
        raise Refused(f"{dated(due_on)} is before the line was ordered.")


def _terms(quantity: Decimal, price: Decimal | None, due_on: date) -> str:
    return f"{exact(quantity)}{f' at {exact(price)} each' if price else ''}, due on {dated(due_on)}"


def price_set(line: OrderLine, price: Decimal | None) -> None:
    """`price` is in the order's currency."""
    line.vendor_price = price if line.order.currency else None
    line.unit_cost = price and to_decimal(price * line.order.rate)


def increase_ask(
    user: User | None, line: OrderLine, quantity: Decimal, price: Decimal | None, due_on: date
) -> Increase:
    """It takes the place of any that the line has waiting."""
    if (value := quantity * (price or 0) * line.order.rate) > LARGEST:
        raise Refused(f"A line's value cannot be above {LARGEST:,}.")
    line.increases.filter(status=Increase.Status.PENDING).delete()
    added = to_decimal(max(value - line.value, Decimal(0)))
    return line.increases.create(quantity=quantity, price=price, due_on=due_on, added=added, asked_by=user)


def _beyond_limit(user: User, increase: Increase) -> str:
    """The order is held against the limit whole, with all else that the person bought from its vendor today."""
    order = increase.order_line.order
    if user.approval_limit is None:
        return ""
    if not increase.price:
        return "The line has no price, so it takes someone without an approval limit."
    total = committed_today(user, order) + increase.added
    money, limit = Company.current().money, user.approval_limit
    return f"{money(total)} for {order.vendor} today is above the limit of {money(limit)}." * (total > limit)


def _apply(user: User, line: OrderLine, quantity: Decimal, price: Decimal | None, due_on: date, why: str = "") -> None:
    was, order = _terms(line.quantity, line.price, line.arrives_on), line.order
    if due_on != line.arrives_on:
        line.due_on, line.expected_on, line.date_fixed = due_on, None, False
    line.quantity = quantity
    price_set(line, price)
    if quantity == line.received_quantity:
        line.status = OrderLine.Status.RECEIVED
    lines_save([line])
    change = f"Line {line.line} ({line.item_location.item}){NOW}{_terms(quantity, price, due_on)}.{WAS}{was}."
    revise(order, change)
    if not order.imported:
        agree_terms([(order, [one for one in order.lines.select_related("item_location__item") if not one.withdrawn])])
        order.save(update_fields=["discount", "freight_cost"])
    audit_order(user, "change", [line], f"Changed {order.title}. {change}{why}")


@transaction.atomic
def order_line_change(
    *,
    user: User,
    line: OrderLine,
    version: int | None = None,
    quantity: Decimal | None = None,
    price: Decimal | None = None,
    due_on: date | None = None,
) -> Increase | None:
    """`price` is in the order's currency. Returns the increase, if it must wait for someone with a higher limit."""
    line = _claim(user, line, version, "change it")
    quantity, price, due_on = (
        line.quantity if quantity is None else quantity,
        price or line.price,
        due_on or line.arrives_on,
    )
    if (quantity, price, due_on) == (line.quantity, line.price, line.arrives_on):
        raise Refused("Nothing was changed.")
    if quantity <= 0 or quantity < line.received_quantity:
        raise Refused("The quantity must be above zero, and no less than was received. To take nothing, cancel it.")
    _require_day(line, due_on)
    if quantity * (price or 1) <= line.quantity * (line.price or (0 if price else 1)):
        line.increases.filter(status=Increase.Status.PENDING).exclude(asked_by=None).delete()
        _apply(user, line, quantity, price, due_on)
        return None
    increase = increase_ask(user, line, quantity, price, due_on)
    if why := _beyond_limit(user, increase):
        audit_order(user, "escalate", [line], f"Asked to make {line} {_terms(quantity, price, due_on)}. {why}")
        return increase
    _approve(user, increase, line)
    return None


def _approve(user: User, increase: Increase, line: OrderLine) -> None:
    increase.status, increase.decided_by, increase.decided_on = Increase.Status.APPROVED, user, timezone.localdate()
    increase.save()
    why = f" {Company.current().money(increase.added)} more is approved."
    _apply(user, line, max(increase.quantity, line.received_quantity), increase.price, increase.due_on, why)


@transaction.atomic
def increase_decide(*, user: User, increase: Increase, approve: bool) -> None:
    """A buyer decides what a vendor asks, and a manager what a buyer does. Anyone may take back their own."""
    line = _claim(user, increase.order_line, None, "change it")
    current = line.increases.filter(pk=increase.pk, status=Increase.Status.PENDING).first()
    if current is None:
        raise Conflict(f"The change to {line} was already decided, or replaced. Nothing was saved.")
    if current.asked_by_id == user.pk and approve:
        raise Forbidden(f"You asked for the change to {line}, so someone else must approve it.")
    if current.asked_by_id not in (None, user.pk):
        require_role(user, MANAGERS, "decide another buyer's increase")
    terms = _terms(current.quantity, current.price, current.due_on)
    if not approve:
        current.status, current.decided_by, current.decided_on = Increase.Status.DECLINED, user, timezone.localdate()
        current.save()
        if current.asked_by_id is None:
            revise(line.order, f"Line {line.line} stays as it was ordered. We do not accept {terms}.")
        audit_order(user, "decline", [line], f"Declined to make {line} {terms}")
    elif why := _beyond_limit(user, current):
        raise Forbidden(f"{why} Ask a manager.")
    else:
        _approve(user, current, line)


def line_branch(line: OrderLine, quantity: Decimal, due_on: date) -> OrderLine:
    """A further delivery of a line. Those of line 4 are 4.2, 4.3 and so on."""
    taken, stem = set(line.order.lines.values_list("line", flat=True)), line.line.partition(".")[0][:56]
    new = copy(line)
    new.pk, new._state.adding, new._state.fields_cache = None, True, {}
    new.line = next(label for number in count(2) if (label := f"{stem}.{number}") not in taken)
    new.quantity, new.due_on, new.expected_on, new.date_fixed, new.version = quantity, due_on, None, False, 1
    new.received_quantity, new.received_on, new.status = Decimal(0), None, OrderLine.Status.OPEN
    new.save()
    return new


@transaction.atomic
def order_line_split(
    *, user: User, line: OrderLine, quantity: Decimal, due_on: date, version: int | None = None
) -> OrderLine:
    """Move `quantity` to a new line with its own date, at the same price."""
    line = _claim(user, line, version, "split it")
    if not 0 < quantity < line.open_quantity:
        raise Refused(f"Split off more than nothing, and less than the {exact(line.open_quantity)} that are open.")
    if line.increases.filter(status=Increase.Status.PENDING).exists():
        raise Refused(f"A change to {line} awaits approval. Decide that first.")
    _require_day(line, due_on)
    new = line_branch(line, quantity, due_on)
    line.quantity -= quantity
    lines_save([line])
    change = (
        f"Line {line.line} ({line.item_location.item}) is split: {exact(line.quantity)} on {dated(line.arrives_on)}, "
        f"and {exact(quantity)} on {dated(due_on)} as line {new.line}."
    )
    revise(line.order, change)
    audit_order(user, "split", [line], f"Changed {line.order.title}. {change}")
    return new
