from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from inventory.models import Vendor
from inventory.selectors.prices import PriceList
from inventory.selectors.punctuality import punctuality
from replenishment.methods.constraints import constrain
from replenishment.models import Proposal
from replenishment.planning.pricing import limits_of


@dataclass(frozen=True)
class Offer:
    vendor: Vendor
    quantity: Decimal
    unit_cost: Decimal | None
    lead_time_days: int
    on_time_share: float | None

    @property
    def value(self) -> Decimal | None:
        return self.unit_cost and self.unit_cost * self.quantity


def vendor_offers(line: Proposal, prices: PriceList, today: date) -> list[Offer]:
    """The line as each vendor of its item would supply it, within that vendor's minimum and multiple."""
    item_id = line.item_location.item_id
    terms = {offer.vendor_id or 0: offer for offer in prices.offers(item_id)}
    vendors, record = Vendor.objects.in_bulk(terms), punctuality(today, list(terms))
    offers = []
    for pk, offer in terms.items():
        quantity = line.quantity if pk == line.vendor_id else constrain(line.quantity, limits_of(offer)).quantity
        share = record[pk].on_time_share if pk in record else None
        offers.append(Offer(vendors[pk], quantity, prices.price(item_id, pk, quantity), offer.lead_time_days, share))
    return offers
