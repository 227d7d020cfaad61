"""The list of orders, and one order with its receiving form."""

from decimal import Decimal
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db import transaction
from django.db.models import Count, DecimalField, Exists, F, Max, Min, OuterRef, Prefetch, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.html import format_html

from common.methods.amounts import exact
from common.methods.errors import Refused
from common.methods.wording import counted, dated
from common.models import Company
from common.models.roles import BUYERS, PLANNERS
from common.services.audit import audit_trail
from common.templatetags.common import badge
from common.views.forms import AmountField, DayField, VersionField
from common.views.lists import Badge, ListPage, Money, Number, Search
from common.views.pages import Request, action, back, valid
from inventory.documents.wording import wording_of
from inventory.methods.picking import LotPart
from inventory.models import Despatched, Hold, Order, OrderLine, OrderRevision
from inventory.selectors.ownership import erp_has
from inventory.selectors.visible import (
    unconfirmed_lines,
    unsent_orders,
    visible_audit,
    visible_ledger,
    visible_lines,
    visible_orders,
    waiting_increases,
)
from inventory.services.orders import lines_claim, order_cancel, order_confirm, order_line_confirm
from inventory.services.receiving import Part, order_receive, transfer_ship


class OrderTable(tables.Table):
    number = tables.Column("Order", linkify=True)
    was = tables.ManyToManyColumn(accessor="replaces", verbose_name="Was", default="")
    kind = tables.Column()
    supplier = tables.Column("From", order_by=["vendor__name", "source__code"])
    to = tables.Column()
    status = Badge("Status", accessor="stage", orderable=False)
    ordered_on = tables.DateColumn(verbose_name="Ordered")
    arrives_on = tables.DateColumn(verbose_name="Due")
    line_count = Number("Lines")
    total = Money("Value")

    def render_status(self, value: str, record: Order) -> str:
        revised = badge("Revision to send", "warn") if vars(record)["revised"] else ""
        return format_html("{} {}", badge(value.capitalize()), revised)

    def value_status(self, value: str) -> str:
        return value


class OrderFilter(django_filters.FilterSet):
    q = Search("number", "first_number", "vendor__name", "vendor__code", "source__code", hint="Order or vendor")
    kind = django_filters.ChoiceFilter(choices=Order.Kind.choices, empty_label="Purchases and transfers")
    show = django_filters.ChoiceFilter(
        label="Show",
        method="narrow",
        empty_label="Any status",
        choices=[
            ("open", "Open"),
            ("to_send", "To send"),
            ("increases", "A change awaits approval"),
            ("to_ship", "To ship"),
            ("in_transit", "In transit"),
            ("done", "Finished"),
        ],
    )

    def narrow(self, orders: QuerySet[Order], _: str, value: str) -> QuerySet[Order]:
        if value == "to_send":
            return orders.filter(pk__in=unsent_orders(self.request.user).values("pk"))
        if value == "increases":
            return orders.filter(pk__in=waiting_increases(self.request.user).values("order_line__order"))
        lines = OrderLine.objects.filter(order=OuterRef("pk"), status="open")
        if value == "to_ship":
            lines = lines.filter(order__kind="transfer", shipped_quantity__lt=F("quantity"))
        if value == "in_transit":
            lines = lines.filter(shipped_quantity__gt=F("received_quantity"))
        return orders.filter(~Exists(lines) if value == "done" else Exists(lines))


class OrderList(ListPage):
    title = "Orders"
    template_name = "inventory/orders.html"
    empty = "No orders yet. Approve lines on the worklist, or import your open purchase orders."
    table_class = OrderTable
    filterset_class = OrderFilter

    def get_queryset(self) -> QuerySet[Order]:
        lines = visible_lines(self.request.user).filter(order=OuterRef("pk")).order_by().values("order")
        figures = {
            "to": Min("item_location__location__code"),
            "ordered_on": Min("ordered_on"),
            "arrives_on": Max(Coalesce("expected_on", "due_on")),
            "line_count": Count("id"),
            "total": Sum(F("quantity") * F("unit_cost"), output_field=DecimalField()),
        }
        # Subqueries, so that only the page that is shown gets summed.
        summed = {name: Subquery(lines.annotate(figure=figure).values("figure")) for name, figure in figures.items()}
        own = Prefetch("lines", visible_lines(self.request.user).select_related(None))
        # An order that an ERP has numbered anew is listed once, under its latest number.
        replaced = Q(replaced_by__isnull=False) & ~Exists(OrderLine.objects.filter(order=OuterRef("pk"), status="open"))
        unsent = OrderRevision.objects.filter(order=OuterRef("pk"), sent_at=None)
        earlier = visible_orders(self.request.user).select_related(None).order_by("pk")
        orders = visible_orders(self.request.user).exclude(replaced).annotate(**summed, revised=Exists(unsent))
        orders = orders.alias(first_number=Subquery(earlier.filter(replaced_by=OuterRef("pk")).values("number")[:1]))
        return orders.prefetch_related(own, Prefetch("replaces", earlier))

    def get_table_kwargs(self) -> dict[str, Any]:
        renumbered = visible_orders(self.request.user).exclude(replaced_by=None).exists()
        return super().get_table_kwargs() | {"exclude": [] if renumbered else ["was"]}


def _next_entry(line: OrderLine, awaited: dict[int, Despatched]) -> Decimal:
    """Where the vendor has advised a despatch, that is what will be received next, and nothing else."""
    if not awaited:
        return line.next_entry
    return awaited[line.pk].awaited / (line.entry_unit or 1) if line.pk in awaited else Decimal(0)


def order_page(request: Request, pk: int) -> HttpResponse:
    order = get_object_or_404(visible_orders(request.user), pk=pk)
    lines = list(visible_lines(request.user).filter(order=order))
    waiting = [line for line in lines if line.status == OrderLine.Status.OPEN]
    whole, advised = len(lines) == order.lines.count(), Despatched.objects.filter(order_line__in=waiting)
    awaited = {one.order_line_id: one for one in advised.select_related("order_line", "document")[::-1] if one.awaited}
    moved = visible_ledger(request.user).filter(order_line__order=order).select_related("order_line")
    moved = moved.prefetch_related("holds").order_by("pk")
    earlier = visible_orders(request.user).filter(replaced_by=order).order_by("pk")
    return render(
        request,
        "inventory/order.html",
        {
            "order": order,
            "earlier_orders": earlier,
            "lines": lines,
            "is_open": bool(waiting),
            "unconfirmed": [line for line in waiting if not line.expected_on],
            "receiving": bool(waiting) and request.user.role in PLANNERS and not Company.current().erp_name,
            "erp_has": erp_has(order),
            "by_lot": any(line.item_location.item.lot_tracked for line in waiting),
            "arrived": moved.filter(Q(lot__isnull=False) | Exists(Hold.objects.filter(receipt=OuterRef("pk")))),
            "to_ship": order.kind == "transfer" and any(line.shipped_quantity < line.quantity for line in waiting),
            "rows": [(line, awaited.get(line.pk), _next_entry(line, awaited)) for line in lines],
            "said": (said := wording_of(order, lines)),
            "in_own_currency": said.total * order.rate,
            "sign": f"{order.currency} " if order.currency else Company.current().currency,
            "increases": waiting_increases(request.user).filter(order_line__order=order),
            "revisions": order.revisions.all() if whole else [],
            "to_send": unsent_orders(request.user).filter(pk=order.pk).exists(),
            "documents": order.documents.all() if whole else [],
            "just_received": any(line.received_on == timezone.localdate() for line in lines),
            "today": timezone.localdate(),
            # An order can have lines for locations that are not the person's.
            "trail": audit_trail(order) if whole else audit_trail(order) & visible_audit(request.user),
        },
    )


class PartForm(forms.Form):
    quantity = AmountField(required=False)
    version = VersionField()
    close = forms.BooleanField(required=False)
    lot = forms.CharField(max_length=64, required=False)
    expires_on = DayField(label="Expiry", required=False)
    bin = forms.CharField(max_length=64, required=False)


def _order_and_parts(request: Request, pk: int) -> dict[str, Any]:
    """The page asks in the vendor's packs, where a line has them."""
    order, parts = get_object_or_404(visible_orders(request.user), pk=pk), []
    for line in order.lines.all():
        if f"{line.pk}-version" in request.POST:
            values = valid(PartForm(request.POST, prefix=str(line.pk)))
            quantity = (values["quantity"] or Decimal(0)) * (line.entry_unit or 1)
            named = [values[name] for name in ("lot", "expires_on", "bin")]
            if quantity or values["close"]:
                lots = [LotPart(quantity, *named)] if quantity and any(named) else []
                parts.append(Part(line.pk, quantity, values["version"], values["close"], lots))
    return {"user": request.user, "order": order, "parts": parts}


@action(PLANNERS)
def receive(request: Request, pk: int) -> HttpResponse:
    values, began = _order_and_parts(request, pk), timezone.now()
    order_receive(**values)
    waits = Hold.objects.filter(receipt__order_line__order=values["order"], created_at__gte=began).exists()
    return back(
        request, "Received, and posted to the ledger." + " Put it in quarantine: it is to be inspected." * waits
    )


@action(PLANNERS)
def ship(request: Request, pk: int) -> HttpResponse:
    transfer_ship(**_order_and_parts(request, pk))
    return back(request, "Shipped. The stock is in transit.")


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=500)


@action(BUYERS)
def cancel(request: Request, pk: int) -> HttpResponse:
    order = get_object_or_404(visible_orders(request.user), pk=pk)
    line_ids = list(visible_lines(request.user).filter(order=order, status="open").values_list("pk", flat=True))
    if not line_ids:
        raise Refused(f"{order} has nothing open to cancel.")
    order_cancel(user=request.user, order=order, line_ids=line_ids, **valid(ReasonForm(request.POST)))
    return back(request, f"Cancelled what was open on {order}.")


class VersionForm(forms.Form):
    version = VersionField()


class ConfirmForm(VersionForm):
    expected_on = DayField(label="Confirmed date")
    quantity = AmountField(required=False)
    date_fixed = forms.BooleanField(required=False)


class CancelLineForm(ReasonForm):
    version = VersionField()


@action(BUYERS)
@transaction.atomic
def cancel_line(request: Request, pk: int) -> HttpResponse:
    line, values = get_object_or_404(visible_lines(request.user), pk=pk), valid(CancelLineForm(request.POST))
    lines_claim(line.order, {line.pk: values["version"]})
    order_cancel(user=request.user, order=line.order, line_ids=[line.pk], reason=values["reason"])
    return back(request, f"Cancelled what was open on {line}. Tell {line.order.supplier}.")


@action(BUYERS)
def confirm(request: Request, pk: int) -> HttpResponse:
    line = get_object_or_404(visible_lines(request.user), pk=pk)
    order_line_confirm(user=request.user, line=line, **valid(ConfirmForm(request.POST)))
    line.refresh_from_db()
    return back(request, f"Confirmed {line}: {exact(line.quantity)} on {dated(line.arrives_on)}. The plan follows.")


@action(BUYERS)
def confirm_all(request: Request, pk: int) -> HttpResponse:
    order = get_object_or_404(visible_orders(request.user), pk=pk)
    seen = [line.pk for line in unconfirmed_lines(request.user, order) if f"{line.pk}-version" in request.POST]
    versions = {one: valid(VersionForm(request.POST, prefix=str(one)))["version"] for one in seen}
    order_confirm(user=request.user, order=order, versions=versions)
    return back(request, f"Confirmed {counted(len(versions), 'line')} as ordered.")
