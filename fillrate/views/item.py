from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from common.web.pages import Request
from inventory.access import within
from inventory.models import ItemLocation


def item_page(request: Request, pk: int) -> HttpResponse:
    item_location = get_object_or_404(within(ItemLocation.objects.all(), request.user, "location"), pk=pk)
    return render(request, "fillrate/item.html", {"item_location": item_location})
