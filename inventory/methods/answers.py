"""What a vendor says of an order, whatever form it came in."""

import hashlib
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

Verdict = Literal["accepted", "rejected", "disputed", "noted"]


@dataclass(frozen=True)
class Delivery:
    #: None is all of the line.
    quantity: Decimal | None
    day: date | None


@dataclass(frozen=True)
class AnswerLine:
    #: The order's number and the line's, as the buyer gave them.
    order: str
    line: str
    sku: str = ""
    verdict: Verdict = "accepted"
    unit: str = ""
    deliveries: tuple[Delivery, ...] = ()
    #: Of one unit.
    price: Decimal | None = None
    currency: str = ""
    lot: str = ""
    expires_on: date | None = None
    note: str = ""


@dataclass(frozen=True)
class Answer:
    kind: Literal["response", "despatch"]
    number: str
    #: Date and time, as text that sorts.
    issued: str
    order: str
    #: For the lines that it does not name, and the day for those that give none.
    verdict: Verdict
    day: date | None
    lines: tuple[AnswerLine, ...]

    @property
    def digest(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()

    @property
    def orders(self) -> list[str]:
        """One despatch can hold goods of several."""
        return list(dict.fromkeys(filter(None, [self.order, *(line.order for line in self.lines)])))


def without_first(deliveries: list[tuple[Decimal, date | None]], done: Decimal) -> list[tuple[Decimal, date | None]]:
    """What is left of deliveries, in their order, once `done` has come."""
    left = []
    for quantity, day in deliveries:
        left += [(quantity - done, day)] * (quantity > done)
        done = max(done - quantity, Decimal(0))
    return left
