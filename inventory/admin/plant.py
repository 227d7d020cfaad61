from django.contrib import admin

from common.admin.base import MasterDataAdmin
from inventory.models import CustomerOrderLine, Holiday, WorkCenter


@admin.register(WorkCenter)
class WorkCenterAdmin(MasterDataAdmin):
    table = "work_centers"
    list_display = ["code", "name", "location", "hours_per_week", "machines", "active"]
    list_select_related = ["location"]
    search_fields = ["code", "name"]
    autocomplete_fields = ["vendor"]


@admin.register(Holiday)
class HolidayAdmin(MasterDataAdmin):
    table = "holidays"
    list_display = ["date", "location"]
    list_select_related = ["location"]
    search_fields = ["location__code"]


@admin.register(CustomerOrderLine)
class CustomerOrderLineAdmin(MasterDataAdmin):
    table = "customer_orders"
    list_display = ["order", "line", "customer", "item_location", "quantity", "due_on", "status"]
    list_select_related = ["item_location__item", "item_location__location"]
    search_fields = ["order", "customer", "item_location__item__sku"]
    autocomplete_fields = ["item_location"]
    readonly_fields = ["shipped_quantity"]
