import calendar

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from common.views.pages import Request
from inventory.models import Vendor
from inventory.selectors.punctuality import punctuality
from inventory.selectors.visible import visible_lines
from quality.selectors.inspections import scorecards
from replenishment.selectors.proposals import undecided


def vendor_page(request: Request, pk: int) -> HttpResponse:
    vendor = get_object_or_404(Vendor, pk=pk)
    terms = vendor.terms.select_related("item").order_by("item__sku")
    waiting = visible_lines(request.user).filter(order__vendor=vendor, status="open").select_related("order")
    return render(
        request,
        "fillrate/vendor.html",
        {
            "vendor": vendor,
            "page": Paginator(terms, 50).get_page(request.GET.get("page")),
            "open_lines": waiting.order_by("due_on")[:50],
            "record": punctuality(timezone.localdate(), [pk]).get(pk),
            "closures": vendor.closures.filter(last_day__gte=timezone.localdate())[:5],
            "order_days": [calendar.day_name[int(day) - 1] for day in sorted(set(vendor.order_days))],
            "quality": scorecards(request.user, timezone.now(), vendor).get(pk),
            "today": timezone.localdate(),
            "proposed": undecided(request.user).filter(vendor=vendor).count(),
        },
    )
