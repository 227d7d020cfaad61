from django.contrib import admin
from django.http import HttpRequest
from unfold.admin import ModelAdmin

from common.models import Company, Schedule


@admin.register(Company)
class CompanyAdmin(ModelAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return not Company.objects.exists()


@admin.register(Schedule)
class ScheduleAdmin(ModelAdmin):
    list_display = ["name", "frequency", "day", "at", "enabled", "last_started_at"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False
