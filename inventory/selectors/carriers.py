"""How each carrier has done."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Count, Exists, F, OuterRef, Q

from common.models import User
from inventory.models import Carrier, Claim, Shipment
from inventory.selectors.visible import visible_shipments

SENT = Shipment.Status.IN_TRANSIT, Shipment.Status.DELIVERED
#: Punctuality, condition and billing, in the order in which shippers rank them.
WEIGHTS = 0.5, 0.3, 0.2
#: A bill within this share of the quote is right.
BILL_TOLERANCE = Decimal("0.01")


@dataclass(frozen=True)
class Rating:
    carrier: Carrier
    shipments: int
    on_time: float
    undamaged: float
    #: Empty while no shipment has both a quote and a bill.
    billed_right: float | None

    @property
    def score(self) -> float:
        known = [
            (w, share)
            for w, share in zip(WEIGHTS, (self.on_time, self.undamaged, self.billed_right), strict=True)
            if share is not None
        ]
        return sum(weight * share for weight, share in known) / sum(weight for weight, _ in known)


def carrier_ratings(user: User, today: date) -> list[Rating]:
    """Best first, over the shipments delivered in the last year."""
    delivered = visible_shipments(user).filter(delivered_on__gte=today - timedelta(365)).order_by()
    fair = F("freight_cost") * (1 - BILL_TOLERANCE), F("freight_cost") * (1 + BILL_TOLERANCE)
    counts = delivered.values_list("carrier").annotate(
        all=Count("id"),
        on_time=Count("id", filter=Q(delivered_on__lte=F("promised_on"))),
        whole=Count("id", filter=~Q(Exists(Claim.objects.filter(shipment=OuterRef("pk"))))),
        billed=Count("id", filter=Q(billed_cost__isnull=False, freight_cost__isnull=False)),
        right=Count("id", filter=Q(billed_cost__range=fair)),
    )
    carriers = Carrier.objects.in_bulk()
    ratings = [
        Rating(carriers[pk], n, on_time / n, whole / n, right / billed if billed else None)
        for pk, n, on_time, whole, billed, right in counts
    ]
    return sorted(ratings, key=lambda rating: -rating.score)
