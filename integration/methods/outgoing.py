"""An order as it goes to an ERP, and what can become of it there."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from common.methods.errors import Refused


@dataclass(frozen=True)
class OutgoingLine:
    line: str
    sku: str
    location: str
    #: In stock units, as is the cost.
    quantity: Decimal
    due_on: date
    unit_cost: Decimal | None


@dataclass(frozen=True)
class Outgoing:
    number: str
    #: `buy`, `transfer` or `make`.
    kind: str
    #: The code of the vendor or sending location; empty for `make`.
    source: str
    currency: str
    lines: tuple[OutgoingLine, ...]
    #: Above 1 where a person sends it again after a refusal.
    attempt: int = 1
    #: An earlier sync began to send this attempt, and did not live to record the result.
    resumed: bool = False


class Declined(Refused):
    """The ERP will not have this order. The message is its reason."""


@dataclass(frozen=True)
class Fate:
    """What is known of an order that was sent."""

    taken: bool = False
    refusal: str = ""
    #: It was taken, and someone has removed it since.
    deleted: bool = False
