import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from common.models.roles import PLANNERS
from common.views.lists import Badge, ListPage, Number, Search
from common.views.pages import Request, action, back
from inventory.models import CustomerOrderLine
from inventory.selectors.access import within
from inventory.selectors.visible import PLACE
from inventory.services.customer_orders import customer_line_mark
from inventory.views.filters import LocationFilter


class CustomerOrderTable(tables.Table):
    order = tables.Column()
    line = tables.Column()
    customer = tables.Column()
    item_location = tables.Column("Item", linkify=True, order_by="item_location__item__sku")
    due_on = tables.DateColumn(verbose_name="Due")
    status = Badge()
    quantity = Number()
    shipped_quantity = Number("Shipped")
    extra = tables.TemplateColumn(template_name="inventory/extra.html", verbose_name="Extra to the forecast")
    ship = tables.TemplateColumn(
        template_name="inventory/ship_link.html", verbose_name="", orderable=False, exclude_from_export=True
    )

    def value_extra(self, record: CustomerOrderLine) -> bool:
        return record.extra


class CustomerOrderFilter(django_filters.FilterSet):
    q = Search("order", "customer", "item_location__item__sku", hint="Order, customer or item")
    location = LocationFilter()
    status = django_filters.ChoiceFilter(choices=CustomerOrderLine.Status.choices, empty_label="Any status")


class CustomerOrderList(ListPage):
    title = "Customer orders"
    empty = "No customer orders yet. An admin can import them."
    table_class = CustomerOrderTable
    filterset_class = CustomerOrderFilter

    def get_queryset(self) -> QuerySet[CustomerOrderLine]:
        return within(CustomerOrderLine.objects.select_related(*PLACE), self.request.user)


@action(PLANNERS)
def mark_extra(request: Request, pk: int) -> HttpResponse:
    line = get_object_or_404(within(CustomerOrderLine.objects.all(), request.user), pk=pk)
    customer_line_mark(user=request.user, line=line, extra="extra" in request.POST)
    return back(
        request,
        f"{line} {'comes on top of' if line.extra else 'is a part of'} the forecast. The next plan counts it so.",
    )
