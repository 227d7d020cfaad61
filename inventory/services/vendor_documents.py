"""Taking in a vendor's answer to an order. The same document twice changes nothing."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from django.db import transaction

from common.methods.amounts import exact
from common.methods.errors import Refused
from common.methods.wording import dated
from common.models import User
from common.models.roles import BUYERS, PLANNERS, require_role
from inventory.documents.ubl import is_unit
from inventory.methods.answers import Answer, AnswerLine
from inventory.models import Despatched, Order, OrderLine, VendorDocument
from inventory.selectors.visible import PLACE, visible_orders
from inventory.services.ledger import lock_stock
from inventory.services.orders import audit_order, lines_save
from inventory.services.responses import response_apply
from inventory.services.revisions import record_sending, require_whole_order

#: A line that a document names, and with it the deliveries that were split off it.
Named = list[tuple[AnswerLine, list[OrderLine]]]


@dataclass(frozen=True)
class Reading:
    document: VendorDocument
    #: It had been read before.
    again: bool


def _named(order: Order, lines: list[OrderLine], said: list[AnswerLine]) -> tuple[Named, list[str]]:
    """By its number, unless the document gives another item for that; then by the item, if only one line has it."""
    found: Named = []
    notes, labels = [], {one.line for one in said}
    for one in said:
        same = [line for line in lines if line.item_location.item.sku.casefold() == one.sku.casefold()]
        stems = {line.line.partition(".")[0] for line in same}
        by_number = not one.sku or any(line.line == one.line for line in same)
        label = one.line if by_number else stems.pop() if len(stems) == 1 else None
        family = [
            line
            for line in lines
            if line.line == label or (line.line.startswith(f"{label}.") and line.line not in labels)
        ]
        if not family:
            notes.append(f"{order} has no line {one.line}{one.sku and f' for {one.sku}'}. That part was passed over.")
        elif not is_unit(one.unit, unit := family[0].item_location.item.unit):
            raise Refused(f"Line {one.line} is given in {one.unit}, but was ordered in {unit}. Nothing was saved.")
        else:
            found.append((one, sorted(family, key=lambda line: (line.arrives_on, line.pk))))
    return found, notes


def _despatch(document: VendorDocument, answer: Answer, named: Named) -> Iterator[str]:
    """It takes the place of an earlier one with its number."""
    earlier = Despatched.objects.filter(document__order=document.order)
    starts: dict[int, Decimal] = {}
    for old in earlier.filter(document__number=document.number).order_by("-pk"):
        starts[old.order_line_id] = old.after
    earlier.filter(document__number=document.number).delete()
    if answer.verdict == "rejected":
        yield "The despatch is cancelled."
        return
    advised: dict[int, Decimal] = defaultdict(Decimal)
    for old in earlier:
        advised[old.order_line_id] = max(advised[old.order_line_id], old.after + old.quantity)
    for one, family in named:
        waiting, left = [line for line in family if line.status == "open"], one.deliveries[0].quantity
        if not waiting:
            yield f"Line {one.line} is no longer open. Check what comes before you take it."
        for line in waiting:
            after = max(advised[line.pk], starts.get(line.pk, line.received_quantity))
            room = max(line.quantity - after, Decimal(0))
            quantity = room if left is None else left if line is waiting[-1] else min(left, room)
            if not quantity:
                continue
            document.despatched.create(
                order_line=line, after=after, quantity=quantity, lot=one.lot, expires_on=one.expires_on
            )
            advised[line.pk], left = after + quantity, None if left is None else left - quantity
            # A date for a part says nothing of the rest.
            if answer.day and quantity >= room:
                line.expected_on = answer.day
                lines_save([line])
            due = f", to arrive on {dated(answer.day)}" if answer.day else ""
            excess = f" That is {exact(quantity - room)} more than is open." * (quantity > room)
            yield f"Line {line.line}: {exact(quantity)} on the way{due}.{excess} {one.note}".strip()


def _read_for(user: User, order: Order, answer: Answer) -> Reading:
    require_whole_order(user, order)
    if known := order.documents.filter(digest=answer.digest).first():
        return Reading(known, again=True)
    alike = order.documents.filter(kind=answer.kind, issued__gt=answer.issued)
    newer = (alike if answer.kind == "response" else alike.filter(number=answer.number)).last()
    document = order.documents.create(
        kind=answer.kind, number=answer.number, issued=answer.issued, digest=answer.digest
    )
    lines = list(order.lines.select_related(*PLACE))
    named, notes = _named(
        order, lines, [one for one in answer.lines if one.order.casefold() == order.number.casefold()]
    )
    if newer:
        document.notes = [f"It is older than {newer}, which was read before. Nothing was changed."]
    elif answer.kind == "despatch":
        document.notes = [*_despatch(document, answer, named), *notes]
    else:
        document.notes = [*response_apply(order, answer, lines, named), *notes]
    document.save()
    record_sending(order, 0)
    audit_order(user, "document", lines, f"Read {document} for {order}. {' '.join(document.notes)}"[:2000])
    return Reading(document, again=False)


@transaction.atomic
def document_read(*, user: User, content: bytes) -> list[Reading]:
    """One for each order that it names."""
    from inventory.documents.ubl.reading import answer_read

    answer = answer_read(content)
    require_role(user, PLANNERS if answer.kind == "despatch" else BUYERS, f"read a vendor's {answer.kind}")
    lock_stock()
    readings = []
    for number in answer.orders:
        if (order := visible_orders(user).filter(kind="purchase", number__iexact=number).first()) is None:
            raise Refused(f"The document is for order {number!r}, and there is no such purchase. Nothing was saved.")
        readings.append(_read_for(user, order, answer))
    return readings
