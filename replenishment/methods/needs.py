"""What another planning step asks buyers to order."""

from dataclasses import dataclass
from datetime import date
from typing import Any


@dataclass(frozen=True)
class Step:
    """One line of a proposal's working: what it is, the figure, and where the figure comes from, in plain words."""

    label: str
    figure: str
    note: str = ""
    #: The ids of other locations whose stock or orders it tells of. Only those who may see them all are shown it.
    tells_of: tuple[int, ...] = ()

    def stored(self) -> list[Any]:
        return [self.label, self.figure, self.note, *([list(self.tells_of)] if self.tells_of else [])]


@dataclass(frozen=True)
class Need:
    """A quantity to buy, or to transfer in at a supplied location. It is already rounded to the vendor's terms."""

    item_location_id: int
    quantity: float
    order_on: date
    due_on: date
    working: tuple[Step, ...] = ()
