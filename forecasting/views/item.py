from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from common.web.pages import Request
from forecasting.charts import outlook_chart
from forecasting.services.outlook import Outlook
from inventory.access import within
from inventory.models import ItemLocation


def item_page(request: Request, pk: int) -> HttpResponse:
    outlook = Outlook(get_object_or_404(within(ItemLocation.objects.all(), request.user, "location"), pk=pk))
    return render(request, "forecasting/item.html", {"outlook": outlook, "picture": outlook_chart(outlook)})
