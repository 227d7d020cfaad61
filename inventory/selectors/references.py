"""The orders behind a timeline's events, as people know them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from urllib.parse import urlencode

from django.urls import reverse

from common.selectors.bulk import listed, raw_rows
from inventory.methods.timeline import Kind
from inventory.models import CustomerOrderLine, Hold, Lot, OrderLine
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import FEW, only


@dataclass(frozen=True)
class Reference:
    number: str
    line: str = ""
    #: The customer, vendor or other location.
    party: str = ""
    link: Callable[[], str] = str

    def __str__(self) -> str:
        return f"{self.number} line {self.line}" if self.line else self.number


def _customer_link(number: str) -> str:
    return f"{reverse('inventory:customer_orders')}?{urlencode({'q': number})}"


class References:
    """Each kind is read once, when it is first asked for. A higher app adds its own kinds to `readers`."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self._known: dict[int, dict[int, Reference]] = {}
        self.readers: dict[int, Callable[[], dict[int, Reference]]] = {
            Kind.CUSTOMER: self._customer_lines,
            Kind.PURCHASE: lambda: self._order_lines("purchase", "order__vendor__code") | self._quarantined(),
            Kind.EXPIRY: self._lots,
            Kind.TRANSFER_IN: partial(self._order_lines, "transfer", "order__source__code"),
            Kind.TRANSFER_OUT: partial(self._order_lines, "transfer", "item_location__location__code"),
        }

    def of(self, kind: int, source: int) -> Reference:
        """Blank for an event that is no order, or whose order has been closed this moment."""
        if kind not in self._known:
            self._known[kind] = self.readers.get(kind, dict)()
        return self._known[kind].get(source, Reference(""))

    def _customer_lines(self) -> dict[int, Reference]:
        lines = only(CustomerOrderLine.objects.filter(status="open"), self.catalogue).order_by()
        return {
            pk: Reference(number, line, customer, partial(_customer_link, number))
            for pk, number, line, customer in raw_rows(lines.values_list("pk", "order", "line", "customer"))
        }

    def _quarantined(self) -> dict[int, Reference]:
        holds = only(Hold.objects.filter(status="held", ready_on__isnull=False), self.catalogue).order_by()
        names = [f"receipt__order_line__{name}" for name in ("order", "order__number", "line", "order__vendor__code")]
        return {
            -pk: Reference(number, f"{line}, in inspection", vendor, partial(reverse, "inventory:order", args=[order]))
            for pk, order, number, line, vendor in raw_rows(holds.values_list("pk", *names))
        }

    def _lots(self) -> dict[int, Reference]:
        lots = only(Lot.objects.filter(expires_on__isnull=False), self.catalogue, "stock__item_location_id").order_by()
        return {
            pk: Reference(code, link=partial(reverse, "inventory:lot", args=[pk]))
            for pk, code in raw_rows(lots.values_list("pk", "code"))
        }

    def _order_lines(self, kind: str, party: str) -> dict[int, Reference]:
        lines = OrderLine.objects.filter(status="open", order__kind=kind)
        if len(self.catalogue) <= FEW:
            lines = lines.filter(item_location__item__in=listed(set(self.catalogue.item_id.tolist())))
        return {
            pk: Reference(number, line, name, partial(reverse, "inventory:order", args=[order]))
            for pk, order, number, line, name in raw_rows(
                lines.values_list("pk", "order", "order__number", "line", party)
            )
        }
