"""The one way from a proposal to an order."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact, to_decimal
from common.methods.errors import Forbidden, Refused
from common.models import AuditEntry, Company, User
from common.models.roles import BUYERS, MANAGERS, require_role
from common.services.bulk import update_objects
from inventory.models import Order, OrderLine
from inventory.selectors.rates import Rates
from inventory.selectors.vendor_days import VendorDays
from inventory.services.orders import orders_create
from replenishment.models import Proposal
from replenishment.selectors.proposals import Supplier, approved_today
from replenishment.selectors.warnings import Warner, retirement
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
    if caution := retirement(line):
        raise Refused(f"{line.item_location} cannot be approved. {caution.text}")
    if line.blocked:
        raise Refused(f"{line.item_location} has {' and '.join(line.flags)}. Open the line and add what it lacks.")


def at_todays_rates(lines: Sequence[Proposal]) -> Rates:
    rates = Rates()
    for line in lines:
        if line.currency and line.vendor_price:
            line.unit_cost = to_decimal(line.vendor_price * rates.required(line.currency))
            line.value = to_decimal(line.quantity * line.unit_cost)
    return rates


def by_supplier(lines: Sequence[Proposal]) -> dict[Supplier, list[Proposal]]:
    found = defaultdict(list)
    for line in lines:
        found[line.vendor_id, line.source_id].append(line)
    return found


def above_limit(user: User, lines: Sequence[Proposal]) -> dict[Supplier, Decimal]:
    """The suppliers for which these lines would pass the person's limit, each with the day's total."""
    if user.approval_limit is None:
        return {}
    spent = approved_today(user)
    totals = {
        supplier: sum((line.value for line in theirs), spent.get(supplier, Decimal(0)))
        for supplier, theirs in by_supplier(lines).items()
    }
    return {supplier: total for supplier, total in totals.items() if total > user.approval_limit}


@transaction.atomic
def proposals_approve(*, user: User, versions: Mapping[int, int]) -> Approval:
    """Turn lines into one order per supplier, location and currency. Warnings stop nothing, but are recorded.

    The limit covers all that the person approves for one supplier in a day. Where these lines would pass it,
    all of that supplier's lines are escalated, so that a manager sees the order whole.
    """
    require_role(user, BUYERS, "approve proposals")
    claimed = proposals_claim(user, versions)
    rates = at_todays_rates(claimed)
    for line in claimed:
        _check(user, line)
    above, limit = above_limit(user, claimed), user.approval_limit
    approved, escalated, entries, money = [], [], [], Company.current().money
    for supplier, lines in by_supplier(claimed).items():
        if limit is None or supplier not in above:
            approved += lines
            continue
        escalated += lines
        why = f"{money(above[supplier])} for {lines[0].supplier} today is above the limit of {money(limit)}"
        for line in lines:
            if line.status == Proposal.Status.OPEN:
                line.status, line.escalated_by, line.version = Proposal.Status.ESCALATED, user, line.version + 1
            entries.append(decision(user, "escalate", line, f"Escalated {line.item_location}: {why}"))
    update_objects(escalated, ["status", "version", "escalated_by"])
    AuditEntry.objects.bulk_create(entries)
    warner = Warner(approved, alone=True)
    warned = {line.pk: ", ".join(one.label for one in warner.of(line)) for line in approved}
    notes = {pk: f", in spite of: {labels}" for pk, labels in warned.items() if labels}
    return Approval(lines_order(user, approved, rates, notes), approved, escalated)


def lines_order(user: User | None, lines: list[Proposal], rates: Rates, notes: Mapping[int, str]) -> list[Order]:
    """Place lines that have passed their checks. `notes` end their audit entries."""
    today, now = timezone.localdate(), timezone.now()
    orders: dict[tuple[object, ...], tuple[Order, list[OrderLine]]] = {}
    placed, vendor_days, money = [], VendorDays(today), Company.current().money
    for line in lines:
        key = line.vendor_id, line.source_id, line.item_location.location_id, line.currency
        if key not in orders:
            kind = Order.Kind.TRANSFER if line.source_id else Order.Kind.PURCHASE
            priced = {"currency": line.currency, "rate": rates.required(line.currency)}
            orders[key] = Order(kind=kind, vendor=line.vendor, source=line.source, **priced), []
        order_line = OrderLine(
            item_location=line.item_location,
            quantity=line.quantity,
            unit_cost=line.unit_cost,
            vendor_price=line.vendor_price,
            pack_size=line.pack_size,
            ordered_on=today,
            due_on=max(vendor_days.arrival(line.vendor_id, line.lead_time_days), line.due_on),
        )
        orders[key][1].append(order_line)
        placed.append(order_line)
    created, entries = orders_create(user=user, orders=list(orders.values())), []
    for line, order_line in zip(lines, placed, strict=True):
        line.status, line.version = Proposal.Status.APPROVED, line.version + 1
        line.decided_by, line.decided_at, line.order_line = user, now, order_line
        summary = f"Approved {exact(line.quantity)} of {line.item_location}, worth {money(line.value)}"
        summary += f", on {order_line.order}{notes.get(line.pk, '')}"
        entries.append(decision(user, "approve", line, summary, quantity=line.quantity, value=line.value))
    update_objects(lines, ["status", "version", "decided_by", "decided_at", "order_line", "unit_cost", "value"])
    AuditEntry.objects.bulk_create(entries)
    return created
