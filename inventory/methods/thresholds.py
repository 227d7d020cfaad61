"""What a whole order earns from its vendor."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol


class Tier(Protocol):
    @property
    def kind(self) -> str: ...
    @property
    def measure(self) -> str: ...
    @property
    def size(self) -> Decimal: ...
    @property
    def discount(self) -> Decimal: ...


@dataclass(frozen=True)
class Earned:
    discount: Decimal
    free_freight: bool
    below_minimum: bool


def size_of(tier: Tier, value: Decimal, weight: Decimal, volume: Decimal = Decimal(0)) -> Decimal:
    return {"weight": weight, "volume": volume}.get(tier.measure, value)


def reached(tier: Tier, value: Decimal, weight: Decimal, volume: Decimal = Decimal(0)) -> bool:
    """The value is in the vendor's currency."""
    return size_of(tier, value, weight, volume) >= tier.size


def earned(tiers: Iterable[Tier], value: Decimal, weight: Decimal, volume: Decimal = Decimal(0)) -> Earned:
    """The best discount among the tiers that the order reaches, and whether it travels free."""
    met = [(tier, reached(tier, value, weight, volume)) for tier in tiers]
    return Earned(
        discount=max((tier.discount for tier, ok in met if ok), default=Decimal(0)),
        free_freight=any(ok and tier.kind == "free_freight" for tier, ok in met),
        below_minimum=any(not ok and tier.kind == "minimum" for tier, ok in met),
    )
