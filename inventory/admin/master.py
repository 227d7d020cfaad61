from django.contrib import admin

from common.admin.base import MasterDataAdmin
from inventory.models import (
    Carrier,
    CountPlan,
    ExchangeRate,
    Item,
    ItemLocation,
    Location,
    PriceBreak,
    ServiceGroup,
    SettingsGroup,
    Threshold,
    Vendor,
    VendorClosure,
    VendorItem,
)


@admin.register(Location)
class LocationAdmin(MasterDataAdmin):
    table = "locations"
    list_display = ["code", "name", "kind", "supplied_by", "transfer_days", "active"]
    list_select_related = ["supplied_by"]
    search_fields = ["code", "name"]
    autocomplete_fields = ["supplied_by", "users"]


@admin.register(Vendor)
class VendorAdmin(MasterDataAdmin):
    table = "vendors"
    list_display = ["code", "name", "email", "active"]
    list_filter = ["active"]
    search_fields = ["code", "name"]


@admin.register(Item)
class ItemAdmin(MasterDataAdmin):
    table = "items"
    list_display = ["sku", "name", "category", "source", "unit_cost", "lead_time_days", "active"]
    list_filter = ["source", "active", "category"]
    search_fields = ["sku", "name", "barcode"]


@admin.register(VendorItem)
class VendorItemAdmin(MasterDataAdmin):
    table = "vendor_items"
    list_display = ["item", "vendor", "unit_cost", "lead_time_days", "min_quantity", "multiple", "preferred"]
    list_filter = ["preferred", "active"]
    search_fields = ["item__sku", "item__name", "vendor__code", "vendor__name"]
    autocomplete_fields = ["item", "vendor"]


@admin.register(PriceBreak)
class PriceBreakAdmin(MasterDataAdmin):
    table = "price_breaks"
    list_display = ["item", "vendor", "from_quantity", "unit_cost"]
    search_fields = ["item__sku", "vendor__code", "vendor__name"]
    autocomplete_fields = ["item", "vendor"]


@admin.register(ItemLocation)
class ItemLocationAdmin(MasterDataAdmin):
    table = "item_locations"
    list_display = ["item", "location", "mode", "abc_class", "service_target", "active"]
    list_filter = ["location", "mode", "active"]
    search_fields = ["item__sku", "item__name", "location__code"]
    autocomplete_fields = ["item", "location", "consigned_by", "supplied_by"]
    ordering = ["item__sku", "location__code"]

    def get_readonly_fields(self, request: object, obj: object = None) -> list[str]:
        # Its ledger and history would otherwise move to another item.
        return ["item", "location"] if obj else []


@admin.register(ServiceGroup)
class ServiceGroupAdmin(MasterDataAdmin):
    table = "service_groups"
    list_display = ["code", "target", "measure", "floor", "active"]
    search_fields = ["code"]


@admin.register(SettingsGroup)
class SettingsGroupAdmin(MasterDataAdmin):
    list_display = [
        "__str__",
        "service_method",
        "service_target",
        "review_days",
        "order_cost",
        "holding_rate",
    ]
    search_fields = ["key"]


@admin.register(Threshold)
class ThresholdAdmin(MasterDataAdmin):
    table = "vendor_thresholds"
    list_display = ["vendor", "kind", "measure", "size", "discount"]
    search_fields = ["vendor__code", "vendor__name"]
    autocomplete_fields = ["vendor"]


@admin.register(CountPlan)
class CountPlanAdmin(MasterDataAdmin):
    list_display = ["location", "method", "per_day", "approval_above"]
    search_fields = ["location__code"]


@admin.register(Carrier)
class CarrierAdmin(MasterDataAdmin):
    table = "carriers"
    list_display = ["code", "name", "active"]
    search_fields = ["code", "name"]


@admin.register(VendorClosure)
class VendorClosureAdmin(MasterDataAdmin):
    table = "vendor_closures"
    list_display = ["vendor", "first_day", "last_day"]
    search_fields = ["vendor__code", "vendor__name"]
    autocomplete_fields = ["vendor"]


@admin.register(ExchangeRate)
class ExchangeRateAdmin(MasterDataAdmin):
    table = "exchange_rates"
    list_display = ["currency", "first_day", "rate"]
    search_fields = ["currency"]
