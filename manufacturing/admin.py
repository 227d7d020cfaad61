from typing import Any

from django.contrib import admin
from django.db import transaction
from django.http import HttpRequest
from unfold.admin import ModelAdmin

from common.admin.base import MasterDataAdmin, TableButtons, WholeRecordForm
from manufacturing.models import (
    Alternate,
    AlternateCentre,
    BomLine,
    ByProduct,
    Changeover,
    RoutingStep,
    Shift,
    TimeFence,
    WorkOrder,
)
from manufacturing.services.firming import schedule_give_back
from manufacturing.services.parts import started_orders_kept


@admin.register(BomLine)
class BomLineAdmin(MasterDataAdmin):
    table = "bom"
    list_display = ["parent", "component", "quantity", "scrap_rate", "valid_from", "valid_to"]
    search_fields = ["parent__sku", "component__sku"]
    autocomplete_fields = ["parent", "component"]

    def save_model(self, request: HttpRequest, obj: BomLine, form: Any, change: bool) -> None:
        with started_orders_kept():
            super().save_model(request, obj, form, change)

    def delete_model(self, request: HttpRequest, obj: BomLine) -> None:
        with started_orders_kept():
            super().delete_model(request, obj)

    @transaction.atomic
    def delete_queryset(self, request: HttpRequest, queryset: Any) -> None:
        with started_orders_kept():
            super().delete_queryset(request, queryset)


@admin.register(Alternate)
class AlternateAdmin(MasterDataAdmin):
    table = "bom_alternates"
    list_display = ["component", "alternate", "parent", "quantity", "preference", "use_up"]
    list_select_related = ["component", "alternate", "parent"]
    search_fields = ["component__sku", "alternate__sku"]
    autocomplete_fields = ["parent", "component", "alternate"]


@admin.register(ByProduct)
class ByProductAdmin(MasterDataAdmin):
    table = "by_products"
    list_display = ["parent", "item", "quantity"]
    search_fields = ["parent__sku", "item__sku"]
    autocomplete_fields = ["parent", "item"]


@admin.register(RoutingStep)
class RoutingStepAdmin(MasterDataAdmin):
    table = "routings"
    list_display = ["item", "step", "work_center", "setup_hours", "hours_per_unit"]
    search_fields = ["item__sku", "work_center__code"]
    autocomplete_fields = ["item", "work_center"]


@admin.register(AlternateCentre)
class AlternateCentreAdmin(MasterDataAdmin):
    table = "routing_alternates"
    list_display = ["item", "step", "work_center", "setup_hours", "hours_per_unit"]
    search_fields = ["item__sku", "work_center__code"]
    autocomplete_fields = ["item", "work_center"]


@admin.register(Shift)
class ShiftAdmin(MasterDataAdmin):
    table = "shifts"
    list_display = ["work_center", "days", "start", "end"]
    search_fields = ["work_center__code"]
    autocomplete_fields = ["work_center"]


@admin.register(Changeover)
class ChangeoverAdmin(MasterDataAdmin):
    table = "changeovers"
    list_display = ["work_center", "from_family", "to_family", "hours"]
    search_fields = ["work_center__code", "from_family", "to_family"]
    autocomplete_fields = ["work_center"]


@admin.register(TimeFence)
class TimeFenceAdmin(MasterDataAdmin):
    search_fields = ["item__sku"]
    autocomplete_fields = ["item"]


@admin.register(WorkOrder)
class WorkOrderAdmin(TableButtons, ModelAdmin):
    table = "work_orders"
    form = WholeRecordForm
    list_display = ["number", "item_location", "quantity", "due_on", "status"]
    list_select_related = ["item_location__item", "item_location__location"]
    search_fields = ["number", "item_location__item__sku"]
    autocomplete_fields = ["item_location"]
    readonly_fields = ["completed_quantity", "scrapped_quantity"]

    def save_model(self, request: HttpRequest, obj: WorkOrder, form: Any, change: bool) -> None:
        # A scheduler who has the order open must be told that it changed.
        obj.version += change
        schedule_give_back(obj)
        super().save_model(request, obj, form, change)
