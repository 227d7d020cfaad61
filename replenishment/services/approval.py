"""The one way from a proposal to an order."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact, figure
from common.methods.errors import Forbidden, Refused
from common.models import AuditEntry, User
from common.models.roles import BUYERS, MANAGERS, require_role
from common.services.bulk import update_objects
from inventory.models import Order, OrderLine
from inventory.services.orders import orders_create
from replenishment.models import Proposal
from replenishment.selectors.proposals import Supplier, approved_today
from replenishment.services.proposals import decision, proposals_claim


@dataclass(frozen=True)
class Approval:
    orders: list[Order]
    approved: list[Proposal]
    escalated: list[Proposal]


def _check(user: User, line: Proposal) -> None:
    if line.status == Proposal.Status.ESCALATED:
        if line.escalated_by_id == user.pk:
            raise Forbidden(f"You escalated {line.item_location}, so someone else must approve it.")
        require_role(user, MANAGERS, f"approve {line.item_location}, which is escalated")
    if line.kind == Proposal.Kind.MAKE:
        raise Refused(f"{line.item_location} is made here. A scheduler releases it as a work order.")
    if line.blocked:
        raise Refused(f"{line.item_location} has {' and '.join(line.flags)}. Open the line and add what it lacks.")
    if line.supplier and not line.supplier.active:
        raise Refused(f"{line.supplier} is retired. Choose another supplier for {line.item_location}.")


@transaction.atomic
def proposals_approve(*, user: User, versions: Mapping[int, int]) -> Approval:
    """Turn lines into one order per supplier and location.

    The limit covers all that the person approves for one supplier in a day. Where these lines would pass it,
    all of that supplier's lines are escalated, so that a manager sees the order whole.
    """
    require_role(user, BUYERS, "approve proposals")
    by_supplier: dict[Supplier, list[Proposal]] = defaultdict(list)
    for line in proposals_claim(user, versions):
        _check(user, line)
        by_supplier[line.vendor_id, line.source_id].append(line)
    spent, limit = approved_today(user), user.approval_limit
    approved, escalated, entries = [], [], []
    for supplier, lines in by_supplier.items():
        total = spent.get(supplier, Decimal(0)) + sum(line.value for line in lines)
        if limit is None or total <= limit:
            approved += lines
            continue
        escalated += lines
        why = f"{figure(total, 2)} for {lines[0].supplier} today is above the limit of {figure(limit, 2)}"
        for line in lines:
            if line.status == Proposal.Status.OPEN:
                line.status, line.escalated_by, line.version = Proposal.Status.ESCALATED, user, line.version + 1
            entries.append(decision(user, "escalate", line, f"Escalated {line.item_location}: {why}"))
    orders = _place(user, approved)
    for line in approved:
        order = line.order_line and line.order_line.order
        summary = f"Approved {exact(line.quantity)} of {line.item_location}, worth {figure(line.value, 2)}, on {order}"
        entries.append(decision(user, "approve", line, summary, quantity=line.quantity, value=line.value))
    update_objects(
        [*approved, *escalated], ["status", "version", "escalated_by", "decided_by", "decided_at", "order_line"]
    )
    AuditEntry.objects.bulk_create(entries)
    return Approval(orders, approved, escalated)


def _place(user: User, lines: list[Proposal]) -> list[Order]:
    today, now = timezone.localdate(), timezone.now()
    orders: dict[tuple[int | None, ...], tuple[Order, list[OrderLine]]] = {}
    placed = []
    for line in lines:
        key = line.vendor_id, line.source_id, line.item_location.location_id
        if key not in orders:
            kind = Order.Kind.TRANSFER if line.source_id else Order.Kind.PURCHASE
            orders[key] = Order(kind=kind, vendor=line.vendor, source=line.source), []
        earliest = today + timedelta(line.lead_time_days)
        order_line = OrderLine(
            item_location=line.item_location,
            quantity=line.quantity,
            unit_cost=line.unit_cost,
            pack_size=line.pack_size,
            ordered_on=today,
            due_on=max(earliest, line.due_on),
        )
        orders[key][1].append(order_line)
        placed.append(order_line)
    created = orders_create(user=user, orders=list(orders.values()))
    for line, order_line in zip(lines, placed, strict=True):
        line.status, line.version = Proposal.Status.APPROVED, line.version + 1
        line.decided_by, line.decided_at, line.order_line = user, now, order_line
    return created
