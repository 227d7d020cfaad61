"""The parts of a work order or of a subcontracted purchase line, and what is at vendors."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from common.methods.errors import Refused
from common.models import Company
from common.models.roles import PLANNERS, SCHEDULERS
from common.services.audit import audit_trail
from common.views.forms import AmountField, VersionField
from common.views.pages import Request, action, back, valid
from inventory.selectors.access import within
from inventory.selectors.ownership import erp_has
from manufacturing.documents.printing import pick_list_print, traveller_print
from manufacturing.models import OrderPart, WorkOrder
from manufacturing.models.parts import Taker
from manufacturing.selectors.order_parts import picks
from manufacturing.selectors.records import plan_date
from manufacturing.selectors.subcontracts import lines_to_send, outside_steps, parts_at_vendors, visible_purchase_lines
from manufacturing.selectors.visible import visible_work_orders
from manufacturing.services import issuing


def parts_context(request: Request, order: Taker) -> dict[str, Any]:
    """For manufacturing/order_parts.html."""
    inside, found = isinstance(order, WorkOrder), picks(order)
    may = request.user.role in (SCHEDULERS if inside else PLANNERS)
    moves_stock = may and not Company.current().erp_name
    return {
        "picks": found,
        "own_list": any(pick.part.pk for pick in found),
        "parts_url": reverse(f"manufacturing:{'parts' if inside else 'subcontract_parts'}", args=[order.pk]),
        "words": {"issue": "Issue", "issued": "Issued", "to_issue": "To issue"}
        if inside
        else {"issue": "Send", "issued": "Sent", "to_issue": "To send"},
        "issuing": moves_stock and bool(order.open_quantity) and order.status != WorkOrder.Status.FIRM and bool(found),
        "returning": moves_stock
        and any(pick.part.unused or (pick.part.issued_quantity and not order.open_quantity) for pick in found),
        "left_over": may and not order.open_quantity and any(pick.part.unused for pick in found),
        "changing": may
        and bool(order.open_quantity)
        and not erp_has(order if isinstance(order, WorkOrder) else order.order),
    }


class VersionForm(forms.Form):
    version = VersionField(required=False)


class IssueForm(VersionForm):
    extra = forms.BooleanField(required=False)


class PartForm(VersionForm):
    sku = forms.CharField(label="Part", max_length=200)
    quantity = AmountField()


class SubstituteForm(PartForm):
    by = forms.CharField(label="Substitute", max_length=200)
    quantity = AmountField(required=False)
    by_quantity = AmountField(required=False, label="Quantity of the substitute")


def _named(request: Request) -> list[tuple[str, Decimal]]:
    found = []
    for sku, typed in zip(request.POST.getlist("sku"), request.POST.getlist("quantity"), strict=False):
        form = PartForm({"sku": sku, "quantity": typed.strip() or 0})
        form.fields["quantity"].label = sku
        found.append((sku, valid(form)["quantity"]))
    return found


OPERATIONS: dict[str, tuple[Callable[..., str], type[forms.Form]]] = {
    "issue": (issuing.parts_issue, IssueForm),
    "return": (issuing.parts_return, VersionForm),
    "substitute": (issuing.part_substitute, SubstituteForm),
    "set": (issuing.part_set, PartForm),
    "renew": (issuing.parts_renew, VersionForm),
    "write_off": (issuing.parts_write_off, VersionForm),
}


def _change_parts(request: Request, order: Taker) -> HttpResponse:
    if (name := request.POST.get("do", "")) not in OPERATIONS:
        raise Refused("Choose what to do with the parts.")
    service, form = OPERATIONS[name]
    values = valid(form(request.POST)) | ({"parts": _named(request)} if name in ("issue", "return") else {})
    return back(request, f"{service(user=request.user, order=order, **values)}.")


@action(SCHEDULERS)
def work_order_parts(request: Request, pk: int) -> HttpResponse:
    return _change_parts(request, get_object_or_404(visible_work_orders(request.user), pk=pk))


def pick_list(request: Request, pk: int) -> HttpResponseBase:
    return pick_list_print(get_object_or_404(visible_work_orders(request.user), pk=pk))


def traveller(request: Request, pk: int) -> HttpResponseBase:
    return traveller_print(get_object_or_404(visible_work_orders(request.user), pk=pk))


def subcontracts_page(request: Request) -> HttpResponse:
    as_of, there = plan_date(timezone.localdate()), parts_at_vendors(within(OrderPart.objects.all(), request.user))
    context = {
        "as_of": as_of,
        "to_send": lines_to_send(request.user, as_of),
        "there": there,
        "value": sum(one.value for one in there),
        "outside": outside_steps(request.user),
    }
    return render(request, "manufacturing/subcontracts.html", context)


def subcontract_page(request: Request, pk: int) -> HttpResponse:
    line = get_object_or_404(visible_purchase_lines(request.user), pk=pk)
    trail = audit_trail(line.order).filter(location_id=line.item_location.location_id)
    return render(
        request, "manufacturing/subcontract.html", {"order": line, "trail": trail} | parts_context(request, line)
    )


@action(PLANNERS)
def subcontract_parts(request: Request, pk: int) -> HttpResponse:
    return _change_parts(request, get_object_or_404(visible_purchase_lines(request.user), pk=pk))


def subcontract_pick_list(request: Request, pk: int) -> HttpResponseBase:
    return pick_list_print(get_object_or_404(visible_purchase_lines(request.user), pk=pk))
