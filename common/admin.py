from django.contrib import admin
from django.contrib.auth.admin import UserAdmin as DjangoUserAdmin
from django.contrib.auth.models import Group
from django.http import HttpRequest
from unfold.admin import ModelAdmin
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm

from common.models import Company, Schedule, User

admin.site.unregister(Group)


@admin.register(User)
class UserAdmin(DjangoUserAdmin, ModelAdmin):
    form, add_form, change_password_form = UserChangeForm, UserCreationForm, AdminPasswordChangeForm
    list_display = ["username", "role", "approval_limit", "is_active", "last_login"]
    list_filter = ["role", "is_active"]
    filter_horizontal = ()
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        ("Rights", {"fields": ["role", "approval_limit", "is_active"]}),
    ]
    add_fieldsets = ((None, {"fields": ("username", "role", "approval_limit", "password1", "password2")}),)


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
