"""Which lots leave a shelf: first to expire, first out."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

NOTHING = Decimal(0)


@dataclass(frozen=True)
class LotPart:
    """The part of a quantity that is of one lot and in one bin, as a person or a scan names them."""

    quantity: Decimal
    lot: str = ""
    expires_on: date | None = None
    bin: str = ""
    serials: tuple[str, ...] = ()


@dataclass
class Parcel:
    """One lot in one bin. Stock without a lot has a `lot_id` of None."""

    lot_id: int | None
    bin: str
    quantity: Decimal
    code: str = ""
    expires_on: date | None = None

    def expired_by(self, day: date) -> bool:
        return self.expires_on is not None and self.expires_on < day

    @property
    def turn(self) -> tuple[date, int, bool, str]:
        """By expiry; then stock without a lot, which is the oldest; then the older lot."""
        return self.expires_on or date.max, self.lot_id or 0, not self.bin, self.bin


@dataclass
class Shelf:
    """All the stock of an item-location, and how much of each lot is held."""

    parcels: dict[tuple[int | None, str], Parcel] = field(default_factory=dict)
    held: dict[int | None, Decimal] = field(default_factory=dict)

    def in_turn(self) -> list[Parcel]:
        return sorted((parcel for parcel in self.parcels.values() if parcel.quantity > 0), key=lambda one: one.turn)

    def balance(self, lot_id: int | None) -> Decimal:
        return sum((one.quantity for one in self.parcels.values() if one.lot_id == lot_id), NOTHING)

    def free(self, lot_id: int | None) -> Decimal:
        return max(self.balance(lot_id) - self.held.get(lot_id, NOTHING), NOTHING)

    def add(self, parcel: Parcel) -> None:
        known = self.parcels.setdefault((parcel.lot_id, parcel.bin), Parcel(**vars(parcel) | {"quantity": NOTHING}))
        known.quantity += parcel.quantity

    def pick(
        self, wanted: Decimal, *, usable_on: date | None, lot_id: int | None = None, bin: str = ""
    ) -> list[Parcel]:
        """As much of `wanted` as there is, of one lot or of any, and from `bin` before any other.

        With `usable_on`, what is held or has expired by then stays. Without, held stock merely goes last.
        """
        parcels = [one for one in self.in_turn() if lot_id in (None, one.lot_id)]
        parcels.sort(key=lambda one: bool(bin) and one.bin != bin)
        room: dict[int | None, Decimal] = defaultdict(Decimal)
        for one in parcels:
            room[one.lot_id] += one.quantity
        for held_id, held in self.held.items():
            room[held_id] -= held
        taken = [NOTHING] * len(parcels)
        for at, one in enumerate(parcels):
            if not (usable_on and one.expired_by(usable_on)):
                taken[at] = max(min(wanted, one.quantity, room[one.lot_id]), NOTHING)
                room[one.lot_id], wanted = room[one.lot_id] - taken[at], wanted - taken[at]
        for at, one in enumerate([] if usable_on else parcels):
            more = min(wanted, one.quantity - taken[at])
            taken[at], wanted = taken[at] + more, wanted - more
        return [Parcel(**vars(one) | {"quantity": n}) for one, n in zip(parcels, taken, strict=True) if n > 0]
