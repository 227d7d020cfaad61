"""What an order response does to a line. Dates and cuts are taken, and whatever costs more waits for a buyer."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import zip_longest

from common.methods.amounts import exact
from common.methods.errors import Refused
from common.methods.wording import dated
from common.models import Company
from inventory.methods.answers import Answer, AnswerLine, without_first
from inventory.models import Order, OrderLine
from inventory.selectors.ownership import erp_has
from inventory.services.order_changes import increase_ask, line_branch, price_set
from inventory.services.orders import lines_save


def _withdraw(line: OrderLine) -> str:
    left, line.status = (
        line.open_quantity,
        OrderLine.Status.CLOSED if line.received_quantity else OrderLine.Status.CANCELLED,
    )
    return f"Line {line.line}: the vendor will not supply {exact(left)}, so the next plan looks for them again."


def _confirm(line: OrderLine, quantity: Decimal, day: date | None) -> str:
    if day and line.ordered_on and day < line.ordered_on:
        raise Refused(f"Line {line.line} is promised for {dated(day)}, before it was ordered. Nothing was saved.")
    was = f"{exact(line.quantity)} on {dated(line.arrives_on)}"
    line.quantity, line.expected_on = max(quantity, line.received_quantity), day or line.arrives_on
    if line.quantity == line.received_quantity:
        line.status = OrderLine.Status.RECEIVED
    now = f"{exact(line.quantity)} on {dated(line.arrives_on)}"
    return f"Line {line.line}: {now} confirmed{f', was {was}' * (now != was)}."


def _schedule(said: AnswerLine, family: list[OrderLine], usual_day: date | None) -> tuple[list[str], Decimal]:
    """Lay the vendor's deliveries over the family's open lines, adding to them. Also returns what is beyond them."""
    waiting = [line for line in family if line.status == OrderLine.Status.OPEN]
    ordered, done = sum(line.quantity for line in waiting), sum(x.received_quantity for x in family if x not in waiting)
    given = [(one.quantity, one.day or usual_day) for one in said.deliveries if one.quantity is not None]
    parts = without_first(sorted(given, key=lambda part: part[1] or date.min), Decimal(done))
    if not given or (len(given) == 1 and parts and parts[0][0] == ordered):
        day = (said.deliveries[0].day if said.deliveries else None) or usual_day
        return [_confirm(line, line.quantity, day) for line in waiting], Decimal(0)
    beyond = max(sum((quantity for quantity, _ in parts), Decimal(0)) - ordered, Decimal(0))
    notes = []
    for line, part in zip_longest(waiting, without_first(parts[::-1], beyond)[::-1]):
        if line is None:
            family.append(line := line_branch(waiting[0], part[0], waiting[0].due_on))
        notes.append(_withdraw(line) if part is None else _confirm(line, *part))
    return notes, beyond


def _line(order: Order, said: AnswerLine, family: list[OrderLine], usual_day: date | None) -> Iterator[str]:
    waiting = [line for line in family if line.status == OrderLine.Status.OPEN]
    currency = order.currency or Company.current().own_currency
    if said.currency and currency and said.currency != currency:
        raise Refused(
            f"Line {said.line} is priced in {said.currency}, but was ordered in {currency}. Nothing was saved."
        )
    if not waiting or said.verdict == "noted":
        yield from [f"Line {said.line} is no longer open, and stays as it is."] * (
            not waiting and said.verdict == "accepted"
        )
        return
    if said.verdict == "disputed":
        yield f"Line {said.line}: the vendor disputes it, so it is not confirmed. {said.note}".strip()
        return
    total = sum(one.quantity for one in said.deliveries if one.quantity is not None)
    changed = any(one.quantity is not None for one in said.deliveries) and total != sum(x.quantity for x in family)
    if erp_has(order) and (said.verdict == "rejected" or changed or len(said.deliveries) > 1):
        yield f"Line {said.line}: the vendor changes or refuses it. Record that in {Company.current().erp_name}."
        return
    notes, beyond = (
        (list(map(_withdraw, waiting)), Decimal(0))
        if said.verdict == "rejected"
        else _schedule(said, family, usual_day)
    )
    yield from notes
    still = [line for line in family if line.status == OrderLine.Status.OPEN]
    for line in still:
        price, more = said.price or line.price, beyond * (line is still[-1])
        dearer = bool(price) and (price or 0) > (line.price or 0) and round(price or 0, 4) != round(line.price or 0, 4)
        line.increases.filter(status="pending", asked_by=None).delete()
        if (dearer or price != line.price) and erp_has(order):
            yield f"Line {line.line}: the vendor's price is {exact(price or 0)}. Record that in the ERP."
        elif dearer or more:
            increase_ask(None, line, line.quantity + more, price, line.arrives_on)
            asked = f"{exact(line.quantity + more)} at {exact(price or 0)}"
            yield f"Line {line.line}: the vendor asks for {asked}. That awaits approval."
        elif price and line.price and price < line.price:
            yield f"Line {line.line}: the price is {exact(price)}, was {exact(line.price)}."
            price_set(line, price)
    lines_save([line for line in family if line in waiting or line in still])


def response_apply(
    order: Order, answer: Answer, lines: list[OrderLine], named: list[tuple[AnswerLine, list[OrderLine]]]
) -> list[str]:
    """Lines that it does not name take its verdict on the whole order."""
    covered = {line.pk for _, family in named for line in family}
    rest = [
        (AnswerLine(order.number, x.line, verdict=answer.verdict), [x])
        for x in lines
        if x.pk not in covered and x.status == "open"
    ]
    refused = answer.verdict == "rejected"
    notes = [
        note
        for said, family in [*named, *rest]
        for note in _line(order, replace(said, verdict="rejected") if refused else said, family, answer.day)
    ]
    return notes or ["The vendor has the order, and has yet to answer."]
