from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.errors import Refused
from common.methods.wording import dated
from common.models import User
from common.models.roles import BUYERS, require_role
from inventory.models import Vendor
from inventory.selectors.prices import PriceList
from replenishment.methods.constraints import constrain
from replenishment.methods.needs import Step
from replenishment.models import Proposal
from replenishment.planning.offers import Sourcing
from replenishment.planning.pricing import limits_of
from replenishment.planning.situation import situation_of
from replenishment.services.proposals import proposal_add, proposal_edit, proposals_claim


@transaction.atomic
def shortage_bridge(*, user: User, proposal_id: int, version: int, vendor: Vendor) -> Proposal:
    """Take what would go short off a line, and buy it from a faster vendor. Returns that vendor's line."""
    require_role(user, BUYERS, "change proposals")
    (line,) = proposals_claim(user, {proposal_id: version})
    item_id = line.item_location.item_id
    sourcing = Sourcing(situation_of([item_id], timezone.localdate()), PriceList([item_id]))
    offer = next((one for one in sourcing.offers(line) if one.vendor == vendor and one.bridge), None)
    if offer is None:
        raise Refused(f"{vendor} would cut no shortage of {line.item_location}.")
    if offer.bridge >= line.quantity:
        return proposal_edit(user=user, proposal_id=line.pk, version=version, vendor=vendor, quantity=offer.bridge)
    limits, rest = limits_of(sourcing.prices.terms(item_id, line.vendor_id)), line.quantity - offer.bridge
    rest = constrain(rest, limits, exceed=rest).quantity
    proposal_edit(user=user, proposal_id=line.pk, version=version, quantity=rest)
    note = f"What goes short before {line.vendor} can deliver, on {dated(line.due_on)}."
    return proposal_add(
        user=user,
        item_location=line.item_location,
        quantity=offer.bridge,
        vendor=vendor,
        working=[Step("Bridge", exact(offer.bridge), note)],
    )
