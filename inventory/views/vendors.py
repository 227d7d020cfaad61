import django_filters
import django_tables2 as tables
from django.db.models import Count

from common.web.lists import ListPage, Number, Search
from inventory.models import Vendor


class VendorTable(tables.Table):
    code = tables.Column(linkify=True)
    name = tables.Column(linkify=True)
    email = tables.Column()
    item_count = Number("Items")
    active = tables.BooleanColumn(yesno="Yes,Retired")


class VendorFilter(django_filters.FilterSet):
    q = Search("code", "name", hint="Code or name")


class VendorList(ListPage):
    title = "Vendors"
    empty = "No vendors yet. An admin can import them."
    table_class = VendorTable
    filterset_class = VendorFilter
    queryset = Vendor.objects.annotate(item_count=Count("terms")).order_by("code")
