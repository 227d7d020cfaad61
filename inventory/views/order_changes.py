"""What an order's page does short of moving stock."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404

from common.methods.errors import Refused
from common.models.roles import BUYERS, PLANNERS
from common.views.forms import AmountField, DayField, VersionField
from common.views.pages import Request, action, back, go, valid
from inventory.documents.printing import order_xml, xml_response
from inventory.documents.ubl import MOST_BYTES
from inventory.models import Increase, Order
from inventory.selectors.visible import visible_lines, visible_orders
from inventory.services.order_changes import increase_decide, order_line_change, order_line_split
from inventory.services.revisions import order_mark_sent
from inventory.services.vendor_documents import document_read


class SplitForm(forms.Form):
    version = VersionField()
    quantity = AmountField()
    due_on = DayField(label="Due")


class ChangeForm(SplitForm):
    price = AmountField(required=False)


def _to_send(order: Order) -> str:
    order.refresh_from_db()
    return f" Send revision {order.revision} to {order.vendor}." * order.revisions.filter(sent_at=None).exists()


@action(BUYERS)
def change(request: Request, pk: int) -> HttpResponse:
    line = get_object_or_404(visible_lines(request.user), pk=pk)
    if order_line_change(user=request.user, line=line, **valid(ChangeForm(request.POST))):
        messages.warning(request, f"That is above your limit, so {line} stays as it is until a manager approves.")
        return back(request)
    return back(request, f"Changed {line}.{_to_send(line.order)}")


@action(BUYERS)
def split(request: Request, pk: int) -> HttpResponse:
    line = get_object_or_404(visible_lines(request.user), pk=pk)
    new = order_line_split(user=request.user, line=line, **valid(SplitForm(request.POST)))
    return back(request, f"Split off {new}.{_to_send(line.order)}")


@action(BUYERS)
def decide(request: Request, pk: int) -> HttpResponse:
    increase = get_object_or_404(Increase, pk=pk, order_line__in=visible_lines(request.user))
    increase_decide(user=request.user, increase=increase, approve=(approve := "approve" in request.POST))
    return back(request, f"{'Approved' if approve else 'Declined'}.{_to_send(increase.order_line.order)}")


@action(BUYERS)
def mark_sent(request: Request, pk: int) -> HttpResponse:
    order_mark_sent(user=request.user, order=get_object_or_404(visible_orders(request.user), pk=pk))
    return back(request, "Marked as sent. Changes from now on make a revision.")


def download_ubl(request: Request, pk: int) -> HttpResponseBase:
    order = get_object_or_404(visible_orders(request.user), pk=pk)
    return xml_response(order.number, order_xml(user=request.user, order=order))


@action(PLANNERS)
def read_document(request: Request) -> HttpResponse:
    if (file := request.FILES.get("file")) is None:
        raise Refused("Choose the vendor's XML file.")
    readings = document_read(user=request.user, content=file.read(MOST_BYTES + 1))
    document, orders = readings[0].document, ", ".join(str(one.document.order) for one in readings)
    again = all(one.again for one in readings)
    words = f"{document} had been read before. Nothing changed." if again else f"Read {document}, for {orders}."
    return go(request, document.order.get_absolute_url(), words)
