"""The orders that lines would make, beside their vendors' thresholds."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import FloatField, QuerySet, Sum
from django.db.models.functions import Cast, Coalesce

from common.methods.amounts import figure, to_decimal
from common.models import Company
from inventory.methods.thresholds import reached, size_of
from inventory.models import Threshold
from inventory.selectors.rates import Rates
from replenishment.models import Proposal

#: A vendor's id and a location's.
OrderKey = tuple[int | None, int]
ZERO = Decimal(0)


class Size(NamedTuple):
    #: In the vendor's currency.
    value: Decimal = ZERO
    weight: Decimal = ZERO
    volume: Decimal = ZERO

    def plus(self, other: "Size") -> "Size":
        return Size(*(own + more for own, more in zip(self, other, strict=True)))


@dataclass(frozen=True)
class Shortfall:
    threshold: Threshold
    size: Size

    @cached_property
    def text(self) -> str:
        tier = self.threshold
        unit = tier.measure if tier.measure != "value" else tier.vendor.currency
        sign = "" if unit else Company.current().currency
        has, least = (f"{sign}{figure(n)} {unit}".strip() for n in (size_of(tier, *self.size), tier.size))
        return f"The order comes to {has}, and the minimum at {tier.vendor} is {least}."


class OrderSizes:
    """Of the vendors that have any of the thresholds that `chosen` picks."""

    def __init__(self, **chosen: Any) -> None:
        self.rates, self._found = Rates(), Threshold.objects.filter(**chosen).select_related("vendor")
        self.tiers: dict[int | None, list[Threshold]] = {}
        for tier in self._found:
            self.tiers.setdefault(tier.vendor_id, []).append(tier)

    def _value(self, vendor_id: int | None, amount: Decimal | None, currency: str) -> Decimal:
        return self.rates.convert(amount, currency, self.tiers[vendor_id][0].vendor.currency) or ZERO

    def unit(self, line: Proposal) -> Size:
        if line.vendor_id not in self.tiers:
            return Size()
        item = line.item_location.item
        return Size(self._value(line.vendor_id, line.price, line.currency), item.weight or ZERO, item.volume or ZERO)

    def of_lines(self, lines: Iterable[Proposal]) -> dict[OrderKey, Size]:
        found: dict[OrderKey, Size] = defaultdict(Size)
        for line in lines:
            if line.vendor_id in self.tiers:
                key = line.vendor_id, line.item_location.location_id
                found[key] = found[key].plus(Size(*(line.quantity * each for each in self.unit(line))))
        return dict(found)

    def of_query(self, lines: QuerySet[Proposal]) -> dict[OrderKey, Size]:
        if not self.tiers:
            return {}
        each: list[Any] = [
            Coalesce("vendor_price", "unit_cost"),
            "item_location__item__weight",
            "item_location__item__volume",
        ]
        sums = {
            f"total_{name}": Sum(Cast("quantity", FloatField()) * Cast(one, FloatField()), default=0.0)
            for name, one in zip(Size._fields, each, strict=True)
        }
        orders = lines.filter(vendor__in=self._found.values("vendor")).order_by()
        found: dict[OrderKey, Size] = defaultdict(Size)
        for vendor, place, currency, *totals in orders.values_list(
            "vendor", "item_location__location", "currency"
        ).annotate(**sums):
            value, weight, volume = map(to_decimal, totals)
            found[vendor, place] = found[vendor, place].plus(Size(self._value(vendor, value, currency), weight, volume))
        return dict(found)

    def shortfalls(self, sizes: dict[OrderKey, Size]) -> dict[OrderKey, Shortfall]:
        return {
            key: Shortfall(tier, size)
            for key, size in sizes.items()
            for tier in self.tiers[key[0]]
            if tier.kind == Threshold.Kind.MINIMUM and not reached(tier, *size)
        }
