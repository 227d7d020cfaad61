from decimal import Decimal
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.functional import cached_property

from common.methods.amounts import exact
from common.methods.errors import Refused
from common.methods.wording import dated
from common.models.roles import SCHEDULERS
from common.services.audit import audit_trail
from common.views.forms import AmountField, DayField, VersionField
from common.views.lists import Badge, ListPage, Number, Search
from common.views.pages import FormPage, Request, action, back, go, valid
from inventory.models import ItemLocation
from inventory.selectors.held_parts import held_parts_of_documents
from inventory.selectors.visible import visible_item_locations
from inventory.views.filters import LocationFilter
from manufacturing.models import Rebuild, RoutingStep, StepReport, WorkOrder
from manufacturing.selectors.dispatch import Line, steps_left
from manufacturing.selectors.late_orders import lateness_of
from manufacturing.selectors.materials import material_check
from manufacturing.selectors.order_parts import alternates_for
from manufacturing.selectors.schedules import schedule_version
from manufacturing.selectors.shop_lists import lines_of
from manufacturing.selectors.visible import visible_work_orders
from manufacturing.services.work_orders import (
    work_order_change,
    work_order_complete,
    work_order_release,
    work_order_split,
)
from manufacturing.views.order_parts import parts_context


def _require_pieces(where: ItemLocation, *typed: Decimal | None) -> None:
    """Only of people. Programs could always send fractions, and still may."""
    if where.item.in_pieces and any(quantity and quantity % 1 for quantity in typed):
        raise Refused(f"{where.item} is counted in whole pieces.")


class WorkOrderTable(tables.Table):
    number = tables.Column("Order", linkify=True)
    item_location = tables.Column("Item", linkify=True, order_by="item_location__item__sku")
    status = Badge()
    due_on = tables.DateColumn(verbose_name="Due")
    quantity = Number()
    completed_quantity = Number("Completed")
    scrapped_quantity = Number("Scrapped")


class WorkOrderFilter(django_filters.FilterSet):
    q = Search("number", "item_location__item__sku", hint="Order or item")
    location = LocationFilter()
    status = django_filters.ChoiceFilter(choices=WorkOrder.Status.choices, empty_label="Any status")


class WorkOrderList(ListPage):
    title = "Work orders"
    empty = "No work orders yet. Release one from Actions."
    table_class = WorkOrderTable
    filterset_class = WorkOrderFilter

    def get_queryset(self) -> QuerySet[WorkOrder]:
        return visible_work_orders(self.request.user).order_by("-id")


class ReleaseForm(forms.Form):
    quantity = AmountField()
    due_on = DayField()
    allow_short = forms.BooleanField(label="Release it even if material is short", required=False)
    version = VersionField()
    planned_on = DayField(required=False, widget=forms.HiddenInput)
    customer_line = forms.IntegerField(required=False, min_value=0, max_value=2**62, widget=forms.HiddenInput)


class Release(FormPage):
    roles = SCHEDULERS
    form_class = ReleaseForm
    template_name = "manufacturing/release.html"
    title = "Release a work order"

    @cached_property
    def where(self) -> ItemLocation:
        return get_object_or_404(visible_item_locations(self.request.user), pk=self.kwargs["pk"])

    def get_initial(self) -> dict[str, Any]:
        asked = self.request.GET.dict()
        return asked | {"planned_on": asked.get("due_on"), "version": schedule_version(self.where).version}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        parts = material_check(self.where, timezone.localdate())
        return super().get_context_data(
            **context, parts=parts, alternates=alternates_for(self.where.item, [part.item for part in parts])
        )

    def save(self, values: dict[str, Any]) -> HttpResponse:
        _require_pieces(self.where, values["quantity"])
        order = work_order_release(user=self.request.user, where=self.where, **values)
        return go(self.request, order.get_absolute_url(), f"{order} is released.")


class CompleteForm(forms.Form):
    good = AmountField(label="Good units")
    scrap = AmountField(label="Scrapped units", initial=0)
    version = VersionField()


class ChangeForm(forms.Form):
    version = VersionField(required=False)
    due_on = DayField(required=False)
    quantity = AmountField(required=False)
    status = forms.ChoiceField(choices=[("", ""), ("released", "Released"), ("cancelled", "Cancelled")], required=False)
    allow_short = forms.BooleanField(required=False)


class SplitForm(forms.Form):
    version = VersionField(required=False)
    quantity = AmountField()
    due_on = DayField(required=False)


def routing_progress(order: WorkOrder) -> list[tuple[RoutingStep, str, StepReport | None, Line | None]]:
    """Each step that applies with its state, report and schedule; nothing unless the order is on the floor."""
    routing = list(order.item_location.item.routing.select_related("work_center"))
    if order.status != WorkOrder.Status.RELEASED:
        return []
    left = steps_left(order, routing)
    states = dict.fromkeys(left, "Waiting") | dict.fromkeys(left[:1], "Running" if order.running else "Queued")
    reports, lines = {one.step: one for one in order.step_reports.select_related("work_center")}, lines_of(order)
    whole = steps_left(WorkOrder(item_location=order.item_location), routing)
    return [(step, states.get(step, "Completed"), reports.get(step.step), lines.get(step.step)) for step in whole]


def work_order_page(request: Request, pk: int) -> HttpResponse:
    order = get_object_or_404(visible_work_orders(request.user), pk=pk)
    if rebuild := Rebuild.objects.filter(order=order).first():
        return redirect(rebuild)
    form = CompleteForm(initial={"good": order.open_quantity, "version": order.version})
    late, held_up = lateness_of(order, request.user)
    overdue = order.status in WorkOrder.OPEN and order.due_on < timezone.localdate()
    return render(
        request,
        "manufacturing/work_order.html",
        {"order": order, "form": form, "trail": audit_trail(order), "steps": routing_progress(order)}
        | {"late": late, "held_up": held_up, "overdue": overdue}
        | {"held_parts": dict.fromkeys(held_parts_of_documents([order.number]).get(order.number, []))}
        | parts_context(request, order),
    )


@action(SCHEDULERS)
def complete(request: Request, pk: int) -> HttpResponse:
    order = get_object_or_404(visible_work_orders(request.user), pk=pk)
    values = valid(CompleteForm(request.POST))
    # An imported order may have a fraction open, which must be reported somehow.
    if not order.open_quantity % 1:
        _require_pieces(order.item_location, values["good"], values.get("scrap"))
    work_order_complete(user=request.user, order=order, **values)
    return back(request, "The product is received, and its parts are used.")


@action(SCHEDULERS)
def change(request: Request, pk: int) -> HttpResponse:
    order = get_object_or_404(visible_work_orders(request.user), pk=pk)
    values = valid(ChangeForm(request.POST))
    if values.get("quantity") != order.quantity:
        _require_pieces(order.item_location, values.get("quantity"))
    followed = work_order_change(user=request.user, order=order, **values)
    order.refresh_from_db()
    due = f" for {exact(order.quantity)}, due {dated(order.due_on)}" if order.status in order.OPEN else ""
    return back(
        request, f"{order} is {values.get('status') or 'now'}{due}.{' Run MRP to plan its parts.' * (not followed)}"
    )


@action(SCHEDULERS)
def split(request: Request, pk: int) -> HttpResponse:
    order = get_object_or_404(visible_work_orders(request.user), pk=pk)
    new = work_order_split(user=request.user, order=order, **valid(SplitForm(request.POST)))
    return go(request, new.get_absolute_url(), f"{new} has {exact(new.quantity)} of {order}.")
