"""Turning a division of stock, or a sourcing answer, into transfer proposals."""

from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.errors import Refused
from common.models import User
from common.models.roles import BUYERS, require_role
from inventory.models import ItemLocation
from inventory.selectors.access import require_location
from inventory.services.ledger import lock_stock
from replenishment.methods.needs import Step
from replenishment.models import Proposal
from replenishment.planning.item_network import ItemNetwork
from replenishment.services.proposals import proposal_add


def _network(user: User, where: ItemLocation) -> ItemNetwork:
    require_role(user, BUYERS, "propose transfers")
    require_location(user, where.location_id)
    lock_stock()
    return ItemNetwork(user, where, timezone.localdate())


@transaction.atomic
def division_propose(*, user: User, where: ItemLocation, **how: Any) -> list[Proposal]:
    return [
        proposal_add(
            user=user,
            item_location=ItemLocation.objects.get(pk=holding.item_location_id),
            quantity=holding.gets,
            source=where.location,
            working=holding.working,
        )
        for holding in _network(user, where).divide(**how)
        if holding.gets
    ]


@transaction.atomic
def sourcing_propose(*, user: User, where: ItemLocation, quantity: Decimal) -> list[Proposal]:
    lines = [
        proposal_add(
            user=user,
            item_location=where,
            quantity=source.takes,
            source=source.location,
            working=[
                Step("Order to fill", exact(quantity), f"At {where.location}."),
                Step(
                    "Transfer",
                    exact(source.takes),
                    f"{source.location} is the nearest with stock: {exact(source.free)} free.",
                    (source.location.pk,),
                ),
            ],
        )
        for source in _network(user, where).sources(quantity)
        if source.takes and source.location != where.location
    ]
    if not lines:
        raise Refused("No transfer would help: the stock is here already, or no other location has any free.")
    return lines
