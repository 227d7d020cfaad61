import re
from collections.abc import Iterator
from contextlib import suppress

from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone

from common.methods.errors import Refused
from common.models import Company, User
from common.models.addresses import address
from common.models.roles import BUYERS, INSPECTORS, MANAGERS, PLANNERS, STAFF
from common.selectors.bulk import listed
from common.selectors.matches import matches
from common.views.shell import Hit, Link, Todo, shell
from inventory.methods.barcodes import spellings
from inventory.models import Item, Vendor
from inventory.selectors.lots import WARN_DAYS, in_state, visible_lots
from inventory.selectors.scanned import scan_meaning
from inventory.selectors.visible import (
    unsent_orders,
    visible_counts,
    visible_item_locations,
    visible_lines,
    visible_orders,
    visible_shipments,
    waiting_increases,
)

MOST = 20


def todos(user: User) -> Iterator[Todo]:
    if user.role in BUYERS:
        waiting = visible_lines(user).filter(status="open", order__kind="transfer", shipped_quantity__lt=F("quantity"))
        yield Todo("transfer line[s] to ship", waiting.count(), reverse("inventory:orders") + "?show=to_ship", 65)
        orders, increases = reverse("inventory:orders"), waiting_increases(user)
        increases = increases.exclude(asked_by=user) if user.role in MANAGERS else increases.filter(asked_by=None)
        yield Todo("order change[s] to approve", increases.count(), f"{orders}?show=increases", 85)
        if not Company.current().erp_name:
            yield Todo("order[s] or revision[s] to send", unsent_orders(user).count(), f"{orders}?show=to_send", 78)
    for roles, state, words, urgency in [
        (PLANNERS, "expiring", f"lot[s] will expire unsold within {WARN_DAYS} days", 50),
        (INSPECTORS, "expired", "expired lot[s] on the shelf", 60),
    ]:
        if user.role in roles:
            lots = in_state(visible_lots(user), state, user, timezone.localdate())
            yield Todo(words, lots.count(), f"{reverse('inventory:lots')}?show={state}", urgency)
    counts, url = visible_counts(user), reverse("inventory:counts")
    if user.role in STAFF:
        yield Todo("item[s] to count", counts.filter(status="listed").count(), url, 30)
    if user.role in MANAGERS:
        yield Todo("count difference[s] to approve", counts.filter(status="pending").count(), url, 70)


def _lots(user: User, text: str) -> Iterator[Hit]:
    """By its code, or by a scan of its label."""
    named = Q(code__iexact=text)
    if len(text) > 12:
        with suppress(Refused):
            scan = scan_meaning(text)
            named |= Q(item__sku=scan["sku"], code__iexact=scan["lot"])
    for lot in matches(visible_lots(user).filter(named), MOST):
        # A made lot has its work order's number, and that number opens the order.
        opens = lot.item.source == Item.Source.BUY or lot.code.lower() != text.lower()
        yield Hit("Lot", lot.code, f"{lot.item} {lot.item.name}", lot.get_absolute_url(), opens)


def search(user: User, text: str) -> Iterator[Hit]:
    yield from _lots(user, text)
    exact = set(
        Item.objects.filter(Q(sku__in=[text, text.upper()]) | Q(barcode__in=spellings(text)))
        .order_by()
        .values_list("pk", flat=True)
    )
    like = Item.objects.order_by()
    for word in text.split()[:8]:
        like = like.filter(Q(sku__icontains=word) | Q(name__icontains=word))
    items = exact | set(like.values_list("pk", flat=True)[:MOST])
    opened: set[int] = set()
    places = visible_item_locations(user).filter(item__in=listed(items)).order_by("item__sku", "location__code")
    for pk, item, sku, name, place in places.values_list("pk", "item", "item__sku", "item__name", "location__code"):
        # A code opens its item straight away; the page has a tab for each location.
        first = item in exact - opened
        opened.add(item)
        yield Hit("Item", f"{sku} at {place}", name, address("item", pk), first)
    for vendor in Vendor.objects.filter(Q(code__icontains=text) | Q(name__icontains=text))[:MOST]:
        yield Hit("Vendor", vendor.code, vendor.name, vendor.get_absolute_url(), vendor.code.lower() == text.lower())
    for order in matches(visible_orders(user).filter(number__icontains=text).order_by("number"), MOST):
        yield Hit(
            "Order", order.number, str(order.supplier), order.get_absolute_url(), order.number.lower() == text.lower()
        )
    named = Q(tracking_number__iexact=text)
    if number := re.fullmatch(r"SH-(\d{1,12})", text.upper()):
        named |= Q(pk=number[1])
    for shipment in matches(visible_shipments(user).filter(named), MOST):
        yield Hit(
            "Shipment", str(shipment), f"{shipment.sender} to {shipment.receiver}", shipment.get_absolute_url(), True
        )


shell.links += [
    Link("Buy", "Orders", "inventory:orders", "receipt_long"),
    Link("Buy", "Shipments", "inventory:shipments", "local_shipping"),
    Link("Buy", "Vendors", "inventory:vendors", "storefront"),
    Link("Stock", "Customer orders", "inventory:customer_orders", "sell"),
    Link("Stock", "Lots", "inventory:lots", "package_2"),
    Link("Stock", "Ledger", "inventory:ledger", "list_alt"),
    Link("Stock", "Cycle counts", "inventory:counts", "fact_check"),
    Link("Stock", "Labels", "inventory:labels", "barcode"),
    Link("System", "Audit trail", "inventory:audit", "history"),
]
shell.todos.append(todos)
shell.searches.append(search)
