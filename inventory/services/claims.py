"""Claims on carriers, and the rating that they feed."""

from decimal import Decimal

from django.db import transaction

from common.methods.errors import Conflict, Refused
from common.models import Company, User
from inventory.models import Claim, Shipment
from inventory.selectors.carriers import SENT
from inventory.services.shipments import shipment_claim, shipment_record


@transaction.atomic
def claim_file(
    *, user: User | None, shipment: Shipment, kind: str, claimed: Decimal, description: str, version: int | None = None
) -> Claim:
    shipment = shipment_claim(user, shipment, version, *SENT)
    if claimed <= 0:
        raise Refused("A claim is for an amount above zero.")
    shipment_record(user, shipment, "claim", f"Claimed {Company.current().money(claimed)} for {kind}: {description}")
    return Claim.objects.create(shipment=shipment, kind=kind, claimed=claimed, description=description)


@transaction.atomic
def claim_settle(*, user: User | None, claim: Claim, recovered: Decimal) -> None:
    shipment = shipment_claim(user, claim.shipment, None, *SENT)
    if recovered > claim.claimed:
        raise Refused(f"Only {Company.current().money(claim.claimed)} was claimed.")
    if not Claim.objects.filter(pk=claim.pk, recovered=None).update(recovered=recovered):
        raise Conflict("This claim is already settled.")
    money = Company.current().money
    shipment_record(user, shipment, "settle", f"Recovered {money(recovered)} of {money(claim.claimed)}")
