from typing import Any

from django.db import transaction

from common.models import Company, User
from common.models.roles import MANAGERS
from common.services.audit import audit
from inventory.selectors.access import require_whole_company
from replenishment.models import StockingRules


@transaction.atomic
def stocking_rules_set(*, user: User | None, enabled: bool, **rules: Any) -> None:
    """Switch the rules on, with a master location and the three line counts, or off."""
    require_whole_company(user, MANAGERS, "change the stocking rules")
    StockingRules.objects.all().delete()
    summary = "Switched stocking rules off"
    if enabled:
        on = StockingRules.objects.create(**rules)
        summary = (
            f"Set stocking rules: {on.lines_to_stock} lines a year to stock, {on.lines_to_distribute} to stock "
            f"beyond {on.master}, {on.lines_at_location} at a location"
        )
    audit(user, "stocking_rules.set", Company.current(), summary)
