"""What a good buyer would stop at before signing a line."""

from dataclasses import dataclass
from math import remainder
from typing import Any

from common.methods.amounts import exact, figure

#: A line is far beyond the usual if it leaves this many months' demand, or this many times the order level.
MOST_MONTHS, LEVEL_TIMES = 18, 3
#: Less than this many times the need, or less than a month's demand more, is rounding.
ROUNDING = 1.25
#: A price has jumped if it is this many times the last, or as little as this share of it.
DEARER, CHEAPER = 1.1, 0.5


@dataclass(frozen=True)
class Caution:
    label: str
    text: str


@dataclass(frozen=True)
class Grounds:
    """What a line is judged by, whatever quantity it is given. Quantities are in stock units."""

    #: Without this line.
    position: float = 0
    #: Demand now, and over the next year.
    monthly: float = 0
    yearly: float = 0
    #: The most that the position is meant to be.
    level: float = 0
    #: Before the vendor's limits.
    need: float = 0
    #: The most that would be used within its shelf life; below zero if it keeps.
    fresh: float = -1
    #: How long the oldest customer order behind it is overdue, if that is long enough to doubt it.
    overdue_days: int = 0
    #: Of the last purchase: in its own currency, and in the company's.
    last_price: float = 0
    last_currency: str = ""
    last_cost: float = 0
    #: The vendor's, as the line was last priced. Its multiple and its pack both go into `step`.
    minimum: float = 0
    step: float = 0
    #: A larger quantity that would cost no more in all, by a price break.
    as_cheap: float = 0
    #: What customers' orders lack that must be ordered about now.
    owed: float = 0
    #: A predecessor's stock that is here, but cannot be counted on.
    stranded: float = 0
    #: It comes back before the day to which it was put off.
    recalled: bool = False
    #: Stock runs out before a purchase that cannot come sooner.
    overtakes: bool = False
    #: These two stay as they were first: the need that a person's line stands for, and whether it only fills a gap.
    first_need: float = 0
    fills_a_gap: bool = False

    def stored(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value != getattr(Grounds, name)}

    def cover(self, quantity: float = 0) -> float | None:
        """In months."""
        return max(self.position + quantity, 0) / self.monthly if self.monthly > 0 else None


def _too_much(grounds: Grounds, quantity: float) -> Caution | None:
    left = grounds.position + quantity
    if quantity <= 1 or left <= 2:
        return None
    if grounds.yearly > 0:
        months = left / grounds.yearly * 12
        if months > MOST_MONTHS or (months > 3 and left > LEVEL_TIMES * max(grounds.level, grounds.need)):
            return Caution("high cover", f"It leaves {figure(months, 0)} months' stock, at the coming year's pace.")
    elif left > max(2 * grounds.level, quantity / 4):
        return Caution("high cover", f"It leaves {figure(left)} for which no demand is expected.")
    return None


def _price_jump(grounds: Grounds, price: float, currency: str, cost: float) -> Caution | None:
    now, then = (price, grounds.last_price) if currency == grounds.last_currency else (cost, grounds.last_cost)
    if not (now and then) or CHEAPER < round(now / then, 6) < DEARER:
        return None
    side = "above" if now > then else "below"
    return Caution("price jumped", f"{figure(now, 2)} is {abs(now / then - 1):.0%} {side} the last, {figure(then, 2)}.")


def cautions(grounds: Grounds, quantity: float, price: float, currency: str, cost: float) -> list[Caution]:
    """`price` is in `currency`, and `cost` is the same in the company's."""
    found = [_too_much(grounds, quantity), _price_jump(grounds, price, currency, cost)]
    enough = max(ROUNDING * grounds.need, grounds.need + grounds.monthly)
    if grounds.need > 0 and enough < grounds.minimum <= quantity < 2 * grounds.minimum:
        text = f"{figure(grounds.need)} would do, but the vendor's minimum is {exact(grounds.minimum)}."
        found.append(Caution("raised to a minimum", text))
    elif quantity < grounds.minimum:
        found.append(Caution("below the minimum", f"The vendor sells no fewer than {exact(grounds.minimum)}."))
    if grounds.step and abs(remainder(quantity, grounds.step)) > 1e-6:
        found.append(Caution("part of a pack", f"The vendor sells in multiples of {exact(grounds.step)}."))
    if grounds.fresh >= 0 and quantity > grounds.fresh + 1:
        found.append(Caution("beyond shelf life", f"Only about {figure(grounds.fresh, 0)} would be used in time."))
    if grounds.as_cheap > quantity:
        found.append(Caution("price break", f"{exact(grounds.as_cheap)} would cost no more in all than this."))
    if grounds.recalled:
        found.append(Caution("back early", "It was put off, but customers' orders have come that need it."))
    if grounds.fills_a_gap or grounds.overtakes:
        found.append(Caution("fills a gap", "It comes on top of an open order that cannot come sooner."))
    if grounds.stranded:
        text = (
            f"{figure(grounds.stranded)} of it are here, but branches are sent this item. Move them there to use them."
        )
        found.append(Caution("predecessor in stock", text))
    if grounds.overdue_days:
        text = f"It is partly for a customer order that is {grounds.overdue_days:,} days overdue. Is that still wanted?"
        found.append(Caution("old customer order", text))
    return [one for one in found if one]
