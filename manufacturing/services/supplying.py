"""Asking a buyer for stock outside a plan."""

from collections.abc import Sequence
from decimal import Decimal

from common.models import User
from inventory.models import ItemLocation
from replenishment.methods.needs import Step
from replenishment.models import Proposal
from replenishment.services.proposals import proposal_add


def supply_propose(user: User, where: ItemLocation, quantity: Decimal, working: Sequence[Step]) -> Proposal:
    """A buy, or at a supplied location a transfer, on the buyer's worklist."""
    source = where.supplier
    if source:
        ItemLocation.objects.get_or_create(item=where.item, location=source)
    return proposal_add(user=user, item_location=where, quantity=quantity, source=source, working=working)
