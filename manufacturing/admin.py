from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from unfold.admin import ModelAdmin

from common.admin.base import MasterDataAdmin, TableButtons, WholeRecordForm
from manufacturing.models import BomLine, RoutingStep, TimeFence, WorkOrder


@admin.register(BomLine)
class BomLineAdmin(MasterDataAdmin):
    table = "bom"
    list_display = ["parent", "component", "quantity", "scrap_rate", "valid_from", "valid_to"]
    search_fields = ["parent__sku", "component__sku"]
    autocomplete_fields = ["parent", "component"]


@admin.register(RoutingStep)
class RoutingStepAdmin(MasterDataAdmin):
    table = "routings"
    list_display = ["item", "step", "work_center", "setup_hours", "hours_per_unit"]
    search_fields = ["item__sku", "work_center__code"]
    autocomplete_fields = ["item", "work_center"]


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
        super().save_model(request, obj, form, change)
