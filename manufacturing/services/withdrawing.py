from inventory.models import ItemLocation
from manufacturing.models import ActionMessage
from replenishment.models import Proposal


def plan_requests_withdraw(where: ItemLocation) -> None:
    """Take back what the last plan asked for, unless a person has touched it. Call `lock_stock` first."""
    Proposal.objects.filter(item_location=where, status="open", edited=False, origin__in=Proposal.PLANNED).delete()
    ActionMessage.objects.filter(item_location=where).delete()
