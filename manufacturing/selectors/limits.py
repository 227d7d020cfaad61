from inventory.models import ItemLocation
from inventory.selectors.prices import PriceList
from replenishment.methods.constraints import Limits
from replenishment.planning.pricing import limits_of


def order_limits(where: ItemLocation) -> Limits:
    """The usual vendor's limits. A transfer keeps only the pack size."""
    terms = PriceList([where.item_id]).usual(where.item_id)
    if where.supplier:
        return Limits(pack_size=terms.pack_size)
    return Limits() if where.sourcing == "make" else limits_of(terms)


def is_made_here(where: ItemLocation) -> bool:
    return where.sourcing == "make" and not where.item.phantom
