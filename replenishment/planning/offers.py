"""One line as each vendor of its item would supply it, with all that this would cost."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

import numpy as np

from common.methods.amounts import exact, figure, to_decimal
from common.methods.wording import dated
from inventory.methods.timeline import OPEN_SUPPLY
from inventory.models import Vendor
from inventory.selectors.prices import PriceList, Terms
from inventory.selectors.punctuality import punctuality
from inventory.selectors.vendor_days import VendorDays
from replenishment.methods.constraints import constrain
from replenishment.methods.needs import Step
from replenishment.methods.vendor_choice import cost_of_a_unit, shortage_cost, usable
from replenishment.methods.warnings import Grounds
from replenishment.models import Proposal
from replenishment.planning.pricing import limits_of
from replenishment.planning.situation import Situation
from replenishment.selectors.usual_vendors import Freight, freights_load

#: Another vendor must save this share to take a line from the usual one.
WORTH_CHANGING = 0.005


@dataclass(frozen=True)
class Quote:
    terms: Terms
    quantity: Decimal
    #: In the company's currency, as is the total; none without a price or a rate.
    unit_cost: Decimal | None
    arrives_on: date
    #: The units that go short before it arrives.
    short: float
    #: For the units that are needed: price, freight, holding and waste, and what goes short.
    total: float | None


@dataclass(frozen=True)
class Offer:
    """A quote for a stored line."""

    vendor: Vendor
    quote: Quote
    on_time_share: float | None
    #: What to take from it to bridge a shortage before the line arrives, or zero.
    bridge: Decimal


class Sourcing:
    def __init__(self, now: Situation, prices: PriceList) -> None:
        self.now, self.prices, self.days = now, prices, VendorDays(now.as_of)

    @cached_property
    def _vendors(self) -> dict[int, Vendor]:
        return Vendor.objects.in_bulk(self.prices.vendors())

    @cached_property
    def _freights(self) -> dict[int, Freight]:
        return freights_load(self.prices.vendors(), self.prices.rates)

    @cached_property
    def _there(self) -> list[float]:
        """An open order counts unless it cannot come sooner."""
        supply = self.now.timeline.events.of_kind(*OPEN_SUPPLY)
        return (self.now.timeline.free + supply.where(~supply.fixed).totals(len(self.now.catalogue))).tolist()

    def _quote(self, row: int, terms: Terms, quantity: Decimal, need: float, yearly: float) -> Quote:
        now, catalogue, item_id = self.now, self.now.catalogue, int(self.now.catalogue.item_id[row])
        arrives_on = self.days.arrival(terms.vendor_id, terms.lead_time_days)
        day = (arrives_on - now.as_of).days + catalogue.inspection_days[row]
        short = min(max(float(now.projection.demand(row, day)) - self._there[row], 0), need)
        if not (price := self.prices.price(item_id, terms.vendor_id, quantity)):
            return Quote(terms, quantity, None, arrives_on, short, None)
        tier = self.prices.tier(item_id, terms.vendor_id, quantity)
        charges = float(self.prices.rates.to_own(tier.setup_cost, terms.currency) or 0) if tier else 0
        charges += self._freights.get(terms.vendor_id or 0, Freight()).for_line(float(price * quantity))
        years = np.array(max(yearly, need))
        each = cost_of_a_unit(
            np.array(float(price)),
            np.array(float(quantity)),
            np.array(charges + catalogue.settings.order_cost[row]),
            years,
            catalogue.settings.holding_rate[row],
            np.maximum(usable(np.array(yearly), catalogue.shelf_life_days[row]), need),
        )
        lack = short * shortage_cost(catalogue.unit_cost[row], catalogue.unit_price[row])
        return Quote(terms, quantity, price, arrives_on, short, float(each) * need + lack)

    def quotes(self, row: int, vendor_id: int | None, quantity: Decimal, grounds: Grounds) -> list[Quote]:
        """`vendor_id` would supply `quantity`. Others supply as much, or just the need where a minimum raised it."""
        item_id = int(self.now.catalogue.item_id[row])
        forced = 0 < grounds.need < self.prices.terms(item_id, vendor_id).minimum
        need = to_decimal(min(np.ceil(grounds.need), float(quantity))) if forced else quantity
        return [
            self._quote(
                row,
                terms,
                quantity if terms.vendor_id == vendor_id else constrain(need, limits_of(terms), exceed=need).quantity,
                float(need),
                grounds.yearly,
            )
            for terms in self.prices.offers(item_id)
        ]

    def _named(self, quote: Quote) -> str:
        price = f" at {figure(quote.unit_cost, 2)}" if quote.unit_cost else ""
        vendor = self._vendors[quote.terms.vendor_id or 0]
        return f"{vendor} ({exact(quote.quantity)}{price}, by {dated(quote.arrives_on)})"

    def choose(self, row: int, quantity: Decimal, grounds: Grounds, by: date | None) -> tuple[Quote, Step] | None:
        """The vendor for a new line, where there is a choice. None may come after both `by` and the usual one."""
        usual_id = int(self.now.catalogue.vendor_id[row])
        if len(self.prices.offers(int(self.now.catalogue.item_id[row]))) < 2:
            return None
        quotes = self.quotes(row, usual_id, quantity, grounds)
        usual = next((one for one in quotes if one.terms.vendor_id == usual_id), None)
        others = sorted((one for one in quotes if one is not usual and one.total), key=lambda one: one.total or 0)
        if not (usual and usual.total and others):
            return None
        latest = max(usual.arrives_on, by or usual.arrives_on)
        able = (one for one in others if one.arrives_on <= latest and not 0 < one.terms.maximum < quantity)
        rival = next(able, others[0])
        saving, name = usual.total - (rival.total or 0), str(self._vendors[usual_id])
        counted = "counting price, freight, holding and shortage"
        if saving <= WORTH_CHANGING * usual.total:
            more = f"{figure(-saving, 2)} more" if saving < -0.005 else "about as much"
            return usual, Step("Vendor", name, f"{self._named(rival)} would cost {more}, {counted}.")
        if usual.terms.preferred:
            note = f"It is preferred. That costs {figure(saving, 2)} more than {self._named(rival)}, {counted}."
            return usual, Step("Vendor", name, note)
        if rival.arrives_on > latest or 0 < rival.terms.maximum < quantity:
            note = f"{self._named(rival)} would cost {figure(saving, 2)} less, but cannot supply it all in time."
            return usual, Step("Vendor", name, note)
        note = f"Its {exact(rival.quantity)} cost {figure(saving, 2)} less than {self._named(usual)}, {counted}."
        return rival, Step("Vendor", str(self._vendors[rival.terms.vendor_id or 0]), note)

    def _bridge(self, row: int, own: Quote | None, other: Quote) -> Decimal:
        if own is None or other.arrives_on >= own.arrives_on or own.short < 0.5:
            return Decimal(0)
        if any(line.vendor_id == other.terms.vendor_id for line in self.now.decisions.pinned.get(row, ())):
            return Decimal(0)
        gone = other.short * (self.now.catalogue.settings.shortage[row] == "lost")
        lack = to_decimal(np.ceil(own.short - gone - 1e-6))
        return constrain(lack, limits_of(other.terms), exceed=lack).quantity if lack > 0 else Decimal(0)

    def offers(self, line: Proposal) -> list[Offer]:
        row = int(self.now.catalogue.rows_of([line.item_location_id])[0])
        if row < 0 or line.kind != Proposal.Kind.BUY:
            return []
        quotes = self.quotes(row, line.vendor_id, line.quantity, line.judged_by)
        own = next((one for one in quotes if one.terms.vendor_id == line.vendor_id), None)
        record = punctuality(self.now.as_of, list(self._vendors))
        return [
            Offer(
                self._vendors[pk], one, record[pk].on_time_share if pk in record else None, self._bridge(row, own, one)
            )
            for one in quotes
            if (pk := one.terms.vendor_id)
        ]
