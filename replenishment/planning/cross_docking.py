"""Where goods that came today should go straight on to, without being put away."""

import zlib
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Sum

from common.models import User
from common.selectors.access import allowed_locations
from inventory.methods.timeline import Kind
from inventory.models import ItemLocation, LedgerEntry, Order, OrderLine
from inventory.selectors.access import within
from replenishment.models import Proposal
from replenishment.planning.renewing import renewal_of

#: A customer's order or a transfer is waiting if it is to leave within this many days.
WAITING_DAYS = 2


@dataclass(frozen=True)
class Onward:
    to: str
    quantity: float
    due_on: date
    link: str = ""
    #: A transfer that has yet to be raised. It may take stock from the shelf too.
    line: Proposal | None = None


@dataclass
class Arrival:
    where: ItemLocation
    quantity: float
    onward: list[Onward] = field(default_factory=list)

    @property
    def put_away(self) -> float:
        return round(self.quantity - sum(one.quantity for one in self.onward), 6)


class CrossDock:
    """Customers come first, then transfers that wait to be shipped, then what branches need now."""

    def __init__(self, user: User, order: Order, today: date) -> None:
        kinds = [LedgerEntry.Kind.RECEIPT, LedgerEntry.Kind.TRANSFER_IN]
        entries = LedgerEntry.objects.filter(order_line__order=order, kind__in=kinds, at__date=today, reversal=None)
        came = dict(within(entries, user).order_by().values_list("item_location").annotate(total=Sum("quantity")))
        places = ItemLocation.objects.filter(pk__in=came).select_related("item", "location").order_by("item__sku")
        self.now, self.renewal = renewal_of({where.item_id for where in places}, today)
        raised = OrderLine.objects.filter(order__kind="transfer", status="open", ordered_on=today)
        self._raised = set(raised.values_list("pk", flat=True))
        arrivals = [self._arrival(user, where, float(came[where.pk])) for where in places]
        self.arrivals = [arrival for arrival in arrivals if arrival.onward]

    def _arrival(self, user: User, where: ItemLocation, quantity: float) -> Arrival:
        now, arrival = self.now, Arrival(where, quantity)
        if (row := int(now.catalogue.rows_of([where.pk])[0])) < 0:
            return arrival
        # What is in quarantine, or has already left, cannot go on.
        free = max(now.timeline.on_hand[row] - now.timeline.held[row], 0)
        left = arrival.quantity = min(quantity, free)
        on_shelf = free - left
        due = now.timeline.events.of_kind(Kind.CUSTOMER, Kind.TRANSFER_OUT)
        due = due.where((due.row == row) & (due.day <= WAITING_DAYS))
        for kind, source, day, wanted in due.sorted_by(due.kind, due.day).records("kind", "source", "day", "quantity"):
            # A transfer that was raised today was raised for these goods.
            from_shelf = 0 if kind == Kind.TRANSFER_OUT and source in self._raised else min(wanted, on_shelf)
            on_shelf, taken = on_shelf - from_shelf, min(wanted - from_shelf, left)
            if taken > 0:
                named, left = now.references.of(kind, source), left - taken
                to = f"{'Customer order' if kind == Kind.CUSTOMER else 'Transfer'} {named}"
                to += f", {named.party}" * bool(named.party)
                arrival.onward.append(Onward(to, taken, now.timeline.date_of(day), named.link()))
        theirs, allowed = now.catalogue.ids[now.catalogue.item_id == where.item_id], allowed_locations(user)
        for line in (*self.renewal.new, *self.renewal.kept, *self.renewal.pinned):
            if line.source_id == where.location_id and line.item_location_id in theirs and line.status == "open":
                branch = int(now.catalogue.rows_of([line.item_location_id])[0])
                if (taken := min(float(line.quantity), left)) > 0 and (
                    not allowed or now.catalogue.location_id[branch] in allowed
                ):
                    left -= taken
                    arrival.onward.append(Onward(now.catalogue.location[branch], taken, line.due_on, line=line))
        return arrival

    @property
    def transfers(self) -> list[Proposal]:
        return [one.line for arrival in self.arrivals for one in arrival.onward if one.line]

    @property
    def stamp(self) -> int:
        """Changes with the transfers, so that only those that a person saw are raised."""
        return zlib.crc32(repr([(line.item_location_id, float(line.quantity)) for line in self.transfers]).encode())
