from dataclasses import astuple, fields

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Count
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from common.documents.tables.writing import FORMATS, download
from common.views.forms import DayField
from common.views.lists import ListPage, Number, Search
from common.views.pages import Request, valid
from inventory.models import Vendor
from inventory.selectors.consignment import Usage, consignment_usage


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


class MonthForm(forms.Form):
    month = DayField(input_formats=["%Y-%m"], required=False)


def consignment(request: Request, pk: int) -> HttpResponseBase:
    vendor = get_object_or_404(Vendor, pk=pk)
    month = valid(MonthForm(request.GET))["month"] or timezone.localdate()
    report = consignment_usage(request.user, vendor, month)
    if request.GET.get("export") in FORMATS:
        header = [field.name for field in fields(Usage)]
        return download(f"consignment-{month:%Y-%m}", header, map(astuple, report), request.GET["export"])
    context = {"vendor": vendor, "month": month, "report": report, "total": sum(row.value for row in report)}
    return render(request, "inventory/consignment.html", context)
