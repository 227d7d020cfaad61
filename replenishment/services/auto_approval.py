"""Approving, as a plan ends, the lines that give no cause for a warning."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.errors import Refused
from common.models import Company, User
from common.models.roles import MANAGERS
from common.services.audit import audit
from inventory.selectors.access import require_whole_company
from replenishment.models import AutoApproval, Proposal
from replenishment.selectors.proposals import RELATED, approved_today
from replenishment.selectors.warnings import staleness, without_warnings
from replenishment.services.approval import at_todays_rates, by_supplier, lines_order


@transaction.atomic
def auto_approval_set(*, user: User, limit: Decimal | None) -> None:
    """Without a limit it is switched off."""
    require_whole_company(user, MANAGERS, "set automatic approval")
    if limit and user.approval_limit is not None and limit > user.approval_limit:
        raise Refused(f"That is above your own approval limit of {Company.current().money(user.approval_limit)}.")
    if limit:
        AutoApproval.objects.update_or_create(pk=1, defaults={"limit": limit, "set_by": user})
    else:
        AutoApproval.objects.all().delete()
    state = f"on, up to {Company.current().money(limit)} for a supplier in a day" if limit else "off"
    audit(user, "proposal.auto_approval", Company.current(), f"Switched automatic approval {state}")


def auto_limit() -> tuple[Decimal, User] | None:
    """The rule holds only as far as the manager who set it could still approve."""
    rule = AutoApproval.objects.select_related("set_by").first()
    if rule is None or not rule.set_by.is_active or rule.set_by.role not in MANAGERS:
        return None
    own = rule.set_by.approval_limit
    return rule.limit if own is None else min(rule.limit, own), rule.set_by


def auto_approve(as_of: date) -> int:
    """Call it after `lock_stock`. A supplier whose lines would pass the limit keeps them all for a person."""
    if as_of != timezone.localdate() or (rule := auto_limit()) is None:
        return 0
    (limit, manager), spent = rule, approved_today(None)
    untouched = Proposal.objects.filter(status="open", edited=False, origin__in=Proposal.PLANNED)
    lines = without_warnings(list(untouched.select_related(*RELATED).defer("working")), staleness(of_last_plan=False))
    rates, approved = at_todays_rates(lines), []
    for supplier, theirs in by_supplier(lines).items():
        if spent.get(supplier, 0) + sum(line.value for line in theirs) <= limit:
            approved += theirs
    note = f", automatically, under the rule that {manager} set"
    lines_order(None, approved, rates, dict.fromkeys((line.pk for line in approved), note))
    return len(approved)
