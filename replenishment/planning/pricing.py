from common.methods.amounts import LARGEST, to_decimal
from common.methods.errors import Refused
from inventory.selectors.prices import PriceList, Terms
from replenishment.methods.constraints import Limits
from replenishment.models import Proposal

#: The fields that `reprice` sets.
PRICED = ["unit_cost", "currency", "vendor_price", "value", "pack_size", "lead_time_days", "grounds", "doubtful"]


def limits_of(terms: Terms) -> Limits:
    return Limits(terms.minimum, terms.maximum, terms.multiple, terms.pack_size)


def reprice(proposal: Proposal, item_id: int, prices: PriceList) -> None:
    """Set the line's price, pack and value for its vendor and quantity. A typed price stays if there is no other."""
    if proposal.kind == Proposal.Kind.BUY:
        terms = prices.terms(item_id, proposal.vendor_id)
        typed = prices.rates.convert(proposal.price, proposal.currency, terms.currency)
        price = prices.quoted(item_id, proposal.vendor_id, proposal.quantity) or typed
        proposal.currency, proposal.vendor_price = terms.currency, price if terms.currency else None
        proposal.unit_cost = prices.rates.to_own(price, terms.currency)
        proposal.lead_time_days = terms.lead_time_days
        vendors = {"minimum": terms.minimum, "as_cheap": prices.as_cheap(item_id, terms.vendor_id, proposal.quantity)}
        vendors["step"] = limits_of(terms).step
        for name, figure in vendors.items():
            if proposal.grounds and proposal.grounds.get(name, 0) != float(figure):
                proposal.grounds = proposal.grounds | {name: float(figure)}
    else:
        terms = prices.usual(item_id)
        proposal.unit_cost = prices.stock_cost(item_id)
    proposal.pack_size = terms.pack_size or None
    value = proposal.quantity * (proposal.unit_cost or 0)
    if max(value, proposal.quantity) > LARGEST:
        raise Refused(f"A line's quantity and value cannot be above {LARGEST:,}.")
    proposal.value, proposal.doubtful = to_decimal(value), bool(proposal.cautions)
