"""After an order is placed: chasing its vendor, and sending its goods straight on."""

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from common.models.roles import BUYERS
from common.views.forms import VersionField
from common.views.pages import Request, action, back, valid
from inventory.models import Vendor
from inventory.selectors.visible import visible_audit, visible_orders
from replenishment.documents.chasing import chase_text, requests_for
from replenishment.planning.cross_docking import CrossDock
from replenishment.services.chasing import vendor_chase
from replenishment.services.cross_docking import cross_dock_raise
from replenishment.views.approving import announce


def chase_page(request: Request, pk: int) -> HttpResponse:
    vendor = get_object_or_404(Vendor, pk=pk)
    requests = requests_for(request.user, vendor, timezone.localdate())
    trail = visible_audit(request.user).filter(action="vendor.chase", subject_id=pk)
    context = {"vendor": vendor, "count": len(requests), "text": chase_text(vendor, requests), "trail": trail}
    return render(request, "replenishment/chase.html", context)


class ChaseForm(forms.Form):
    text = forms.CharField(label="Message", max_length=200_000)


@action(BUYERS)
def chase(request: Request, pk: int) -> HttpResponse:
    address = vendor_chase(user=request.user, vendor=get_object_or_404(Vendor, pk=pk), **valid(ChaseForm(request.POST)))
    return back(request, f"Sent to {address}. Record the answers under Advice or Late deliveries.")


def cross_dock(request: Request, pk: int) -> HttpResponse:
    order = get_object_or_404(visible_orders(request.user), pk=pk)
    context = {"order": order, "dock": CrossDock(request.user, order, timezone.localdate())}
    return render(request, "replenishment/cross_dock.html", context)


class StampForm(forms.Form):
    stamp = VersionField()


@action(BUYERS)
def cross_dock_transfers(request: Request, pk: int) -> HttpResponse:
    order = get_object_or_404(visible_orders(request.user), pk=pk)
    announce(request, cross_dock_raise(user=request.user, order=order, **valid(StampForm(request.POST))))
    return back(request)
