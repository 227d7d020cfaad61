"""A part as a whole: all its characteristics on one screen, its approval, and a lot's certificate."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Count, QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from common.methods.errors import Conflict, Forbidden, Refused
from common.models.roles import INSPECTORS, require_role
from common.views.lists import ListPage, Number, Search
from common.views.pages import Request, valid
from inventory.models import Item
from inventory.selectors.lots import visible_lots
from quality.documents.printing import approval_print, certificate_print
from quality.models import Characteristic
from quality.models.subgroups import TAGS
from quality.selectors.access import visible
from quality.selectors.certificates import certificate_of
from quality.selectors.results import characteristics_of
from quality.selectors.verdicts import Verdict
from quality.services.parts import Doubted, part_add
from quality.views.entry import gauges_for, shape_of
from quality.views.forms import GaugedForm, TagsForm, new_key


class PartTable(tables.Table):
    sku = tables.Column("Part")
    name = tables.Column(attrs={"td": {"class": "wide"}})
    measured = Number("Characteristics")
    actions = tables.TemplateColumn(
        template_name="quality/part_actions.html", verbose_name="", orderable=False, exclude_from_export=True
    )


class PartFilter(django_filters.FilterSet):
    q = Search("sku", "name", hint="Code or name")


class PartList(ListPage):
    title = "Parts"
    lead = "Measure all of a part on one screen, or print what its customer needs to approve it."
    empty = "No characteristic names an item yet. Give each its item, in its settings."
    table_class, filterset_class = PartTable, PartFilter

    def get_queryset(self) -> QuerySet[Any]:
        own = visible(Characteristic.objects.filter(active=True), self.request.user, "")
        return Item.objects.filter(characteristics__in=own).annotate(measured=Count("characteristics")).order_by("sku")


def _typed(blocks: list[GaugedForm]) -> str:
    return "/".join(block.typed for block in blocks)


def _save(request: Request, tags: TagsForm, blocks: list[GaugedForm]) -> tuple[list[Verdict], str, str]:
    """The verdicts; or a doubt, and what confirms it. A characteristic whose readings are all empty is left out."""
    filled = [block for block in blocks if any(block[name].data and block[name].data.strip() for name in block.names)]
    for block in blocks:
        if block not in filled:
            block.is_bound = False
    if not all([form.is_valid() for form in [tags, *filled]]):  # noqa: C419 - each form must show its errors
        return [], "", ""
    confirmed = {"confirmed": request.POST.get("confirm") == _typed(filled)}
    measured = {block.characteristic: block.measurement() | confirmed for block in filled}
    try:
        return part_add(user=request.user, measured=measured, key=tags.cleaned_data["key"], **tags.tags()), "", ""
    except Forbidden:
        raise
    except Doubted as error:
        for block in filled:
            if doubt := error.doubts.get(block.characteristic):
                block.mark(doubt.readings)
        return [], str(error), _typed(filled)
    except Refused as error:
        tags.data = {**tags.data.dict(), "key": new_key()}  # type: ignore[attr-defined]
        tags.add_error(None, f"{error}{' Save again to store these as new subgroups.' * isinstance(error, Conflict)}")
        return [], "", ""


def enter(request: Request, pk: int) -> HttpResponse:
    require_role(request.user, INSPECTORS, "enter subgroups")
    item = get_object_or_404(Item, pk=pk)
    measured = list(characteristics_of(item, request.user))
    gauges = gauges_for(*measured)

    def blocks_of(data: Any) -> list[GaugedForm]:
        return [
            GaugedForm(data, prefix=str(one.pk), gauges=gauges, use_required_attribute=False, **shape_of(one))
            for one in measured
        ]

    tags, blocks = TagsForm(initial={name: request.GET.get(name) for name in TAGS}), blocks_of(None)
    verdicts: list[Verdict] = []
    doubt = typed = ""
    if request.method == "POST":
        tags, blocks = TagsForm(request.POST), blocks_of(request.POST)
        verdicts, doubt, typed = _save(request, tags, blocks)
    if verdicts:
        tags, blocks = TagsForm(initial=tags.tags()), blocks_of(None)
        used = {verdict.subgroup.characteristic_id: verdict.subgroup.gauge_id for verdict in verdicts}
        for block in blocks:
            block.initial["gauge"] = used.get(block.characteristic.pk, block.characteristic.gauge_id)
    context = {"item": item, "form": tags, "blocks": blocks, "verdicts": verdicts, "part_doubt": doubt, "typed": typed}
    return render(
        request, "quality/part_panel.html" if request.headers.get("HX-Request") else "quality/part.html", context
    )


class CustomerForm(forms.Form):
    customer = forms.CharField(max_length=200, required=False)


class ApprovalForm(CustomerForm):
    lot = forms.CharField(
        label="Lot or work order of the samples",
        max_length=64,
        required=False,
        help_text="Empty takes the latest readings.",
    )


def approval(request: Request, pk: int) -> HttpResponseBase:
    item, form = get_object_or_404(Item, pk=pk), ApprovalForm(request.GET if "pdf" in request.GET else None)
    if form.is_valid():
        try:
            return approval_print(user=request.user, item=item, **form.cleaned_data)
        except Refused as error:
            form.add_error(None, str(error))
    return render(request, "quality/approval.html", {"item": item, "form": form})


def certificate(request: Request, pk: int) -> HttpResponseBase:
    lot = get_object_or_404(visible_lots(request.user), pk=pk)
    if "pdf" in request.GET:
        return certificate_print(user=request.user, lot=lot, **valid(CustomerForm(request.GET)))
    return render(request, "quality/certificate.html", {"lot": lot, "found": certificate_of(lot, request.user)})
