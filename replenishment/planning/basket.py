"""A vendor's whole order for one location, and what it would take to fill or trim it."""

import zlib
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import ROUND_CEILING, Decimal

import numpy as np

from common.methods.amounts import to_decimal
from common.methods.arrays import Floats, ratio
from common.methods.wording import counted, dated
from inventory.methods.thresholds import earned, reached, size_of
from inventory.models import ItemLocation, Location, Threshold, Vendor
from inventory.selectors.catalogue import load_catalogue
from inventory.selectors.prices import PriceList
from replenishment.methods import basket as method
from replenishment.methods.constraints import to_multiple
from replenishment.methods.policy_steps import FRESH_SHARE
from replenishment.models import Proposal
from replenishment.planning.pricing import limits_of
from replenishment.planning.situation import situation_of
from replenishment.selectors.decisions import last_reviews
from replenishment.selectors.order_sizes import Size
from replenishment.selectors.proposals import RELATED

#: A fill never takes an item beyond this many months of supply.
MOST_MONTHS = 12
VEHICLES = Threshold.Kind.TRUCK, Threshold.Kind.CONTAINER


@dataclass(frozen=True)
class Option:
    """A threshold that the order has not reached, and what filling up to it would do."""

    threshold: Threshold
    quantity: Floats
    short_by: Decimal
    possible: bool
    added_value: Decimal
    saving: Decimal
    holding_cost: float

    @property
    def pays(self) -> bool:
        return self.saving > self.holding_cost


class Basket:
    """Its arrays have an entry for each pending line, then one for each other item that could join the order.

    Its money is in the vendor's currency.
    """

    def __init__(self, vendor: Vendor, location: Location, today: date) -> None:
        self.vendor, self.location, self.today = vendor, location, today
        pending = Proposal.objects.filter(status__in=Proposal.PENDING, item_location__location=location)
        self.lines = list(pending.filter(vendor=vendor).select_related(*RELATED, "item_location__stock"))
        offered = ItemLocation.objects.filter(location=location, item__terms__vendor=vendor, item__terms__active=True)
        # An item that someone has rejected, or that is coming another way, does not join.
        offered = offered.exclude(proposals__in=pending).exclude(proposals__away_until__gt=today)
        others = list(offered.select_related("item", "location").order_by("pk"))
        items = {where.item_id for where in [*others, *(line.item_location for line in self.lines)]}
        now = situation_of(items, today)
        self.prices, self.catalogue, self.now = PriceList(items), now.catalogue, now
        self.currency = self.prices.rates.foreign(vendor.currency)
        catalogue = now.catalogue
        joins = (catalogue.vendor_id == vendor.pk) & catalogue.stocked & ~catalogue.by_mrp & (now.rate > 0)
        other_rows = catalogue.rows_of([where.pk for where in others])
        self.places = [line.item_location for line in self.lines]
        self.places += [where for where, row in zip(others, other_rows, strict=True) if row >= 0 and joins[row]]
        self.rows = rows = catalogue.rows_of([where.pk for where in self.places])

        def column(values: Floats) -> Floats:
            return np.append(np.nan_to_num(values), 0)[rows]

        blank = [0] * (len(self.places) - len(self.lines))
        self.current = np.array([*(line.quantity for line in self.lines), *blank], float)
        position = column(now.position) - np.array(
            [*(line.quantity * line.pinned for line in self.lines), *blank], float
        )
        # MRP's lines are for dated needs, which months of supply do not describe: they are neither raised nor cut.
        self.fixed = column(catalogue.by_mrp.astype(float)) > 0
        self.rate = np.where(self.fixed, 0, column(now.rate))
        self.spare = position - column(now.policies.safety_stock)
        self.above_point = position - column(now.policies.order_point)
        self.holding_rate = column(catalogue.settings.holding_rate)
        self.loads = {
            name: np.array([getattr(where.item, name) or 0 for where in self.places], float)
            for name in ("weight", "volume")
        }
        life = column(catalogue.shelf_life_days)
        fresh = self.rate * (column(catalogue.lead_time_days) + FRESH_SHARE * life) / 30 - position
        self.room = np.maximum(np.minimum(MOST_MONTHS * self.rate - self.spare, np.where(life > 0, fresh, np.inf)), 0)
        self.thresholds = list(vendor.thresholds.all())

    @property
    def stamp(self) -> int:
        """Changes whenever any line does, so that an action applies only to the basket that the person saw."""
        return zlib.crc32(repr([(line.pk, line.version) for line in self.lines]).encode())

    def unit_costs(self, quantity: Floats) -> Floats:
        typed = [line.price for line in self.lines] + [None] * (len(self.places) - len(self.lines))
        prices, vendor = self.prices, self.vendor.pk
        found = [
            prices.rates.convert(
                prices.quoted(where.item_id, vendor, to_decimal(units)) or own,
                prices.terms(where.item_id, vendor).currency,
                self.currency,
            )
            for where, units, own in zip(self.places, quantity, typed, strict=True)
        ]
        return np.array([price or 0 for price in found], float)

    def totals(self, quantity: Floats) -> Size:
        return Size(*(to_decimal(float(quantity @ load)) for load in (self.unit_costs(quantity), *self.loads.values())))

    def months(self, quantity: Floats) -> Floats:
        return ratio(self.spare + quantity, self.rate, otherwise=np.nan)

    def _goods(self, load: Floats) -> method.Goods:
        limits = [limits_of(self.prices.terms(where.item_id, self.vendor.pk)) for where in self.places]
        most = np.array([limit.maximum or np.inf for limit in limits], float)
        return method.Goods(
            load=np.where(self.fixed, 0, load),
            rate=self.rate,
            spare=self.spare,
            step=np.array([limit.step or 1 for limit in limits], float),
            least=np.array([to_multiple(limit.minimum, limit.step, ROUND_CEILING) for limit in limits], float),
            most=np.minimum(most, self.room),
        )

    def _adjusted(self, target: Decimal, *, measure: str = "value", truck: bool = False, cut: bool = False) -> Floats:
        quantity = self.current
        # A price break that is gained or lost changes the load, so go again from the new prices.
        for _ in range(20):
            load = self.loads[measure] if measure in self.loads else self.unit_costs(quantity)
            goods, room = self._goods(load), float(target) - (quantity * load)[self.fixed].sum()
            before = quantity
            quantity = method.trim(goods, quantity, room) if cut else method.fill(goods, quantity, room, ceiling=truck)
            if np.allclose(before, quantity):
                break
        return quantity

    def trimmed(self, budget: Decimal) -> Floats:
        return self._adjusted(budget, cut=True)

    def _limits(self, vehicle: Threshold) -> list[Threshold]:
        """A vehicle's limit in each measure. Where there are several sizes, the smallest go together, and so on."""
        alike = defaultdict(list)
        for tier in self.thresholds:
            if tier.kind == vehicle.kind:
                alike[tier.measure].append(tier)
        rank = alike[vehicle.measure].index(vehicle)
        return [tiers[min(rank, len(tiers) - 1)] for tiers in alike.values()]

    def _loaded(self, vehicle: Threshold) -> tuple[Floats, bool]:
        """As far as the limit that binds first, and whether it is then full: it has no room for one more pack."""
        limits = self._limits(vehicle)
        for limit in limits:
            quantity = self._adjusted(limit.size, measure=limit.measure, truck=True)
            if all(size_of(other, *self.totals(quantity)) <= other.size for other in limits):
                return quantity, not np.allclose(self._adjusted(limit.size * 2, measure=limit.measure), quantity)
        return self.current, False

    def option(self, threshold: Threshold) -> Option:
        if threshold.kind in VEHICLES:
            quantity, full = self._loaded(threshold)
        else:
            quantity, full = self._adjusted(threshold.size, measure=threshold.measure), False
        before, after = self.totals(self.current), self.totals(quantity)
        had, has = earned(self.thresholds, *before), earned(self.thresholds, *after)
        freight = (self.vendor.freight_cost or 0) * (has.free_freight and not had.free_freight)
        holding = self.unit_costs(quantity) * self.holding_rate
        return Option(
            threshold=threshold,
            quantity=quantity,
            short_by=threshold.size - size_of(threshold, *before),
            possible=(full or reached(threshold, *after)) and not np.allclose(quantity, self.current),
            added_value=after[0] - before[0],
            saving=has.discount * after[0] - had.discount * before[0] + freight,
            holding_cost=method.early_stock_cost(
                quantity - self.current, self.above_point + self.current, self.rate, holding
            ),
        )

    def options(self) -> list[Option]:
        totals = self.totals(self.current)
        ahead = [self.option(tier) for tier in self.thresholds if not reached(tier, *totals)]
        return sorted(ahead, key=lambda option: option.short_by / option.threshold.size)

    def review(self) -> str:
        """The vendor's joint review in words, with the interval that would cost least."""
        plain = load_catalogue(set(self.catalogue.item_id.tolist()))
        rows = plain.rows_of([where.pk for where in self.places])
        holding = self.rate * 365 / 30 * self.unit_costs(self.current) * self.holding_rate
        words = "Items are ordered as each reaches its order point."
        if days := self.vendor.review_days:
            last = last_reviews(self.today).get((self.vendor.pk, self.location.pk))
            due = max(last + timedelta(days), self.today) if last else self.today
            words = f"Items are ordered together every {days} days; the next review is on {dated(due)}."
        if holding.sum() > 0 and (rate := self.prices.rates.of(self.currency)):
            costs = plain.settings.order_cost[rows[(rows >= 0) & (holding > 0)]]
            costs = costs / float(rate)
            best = method.joint_review_days(float(self.vendor.freight_cost or 0), costs, holding)
            words += f" A joint review would cost least about every {counted(round(max(best, 1)), 'day')}."
        return words
