"""The screen for users. It is here because a user's locations belong to a higher app than the user."""

from typing import Any, cast

from django import forms
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin as DjangoUserAdmin
from django.contrib.auth.models import Group
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from unfold.admin import ModelAdmin
from unfold.decorators import action
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from common.models import User
from common.roles import Role
from common.services.audit import audit
from inventory.models import Location

admin.site.unregister(Group)
admin.site.index_title = "Master data"
RIGHTS = ["role", "approval_limit", "locations"]


def locations_field() -> forms.Field:
    return forms.ModelMultipleChoiceField(
        Location.objects.all(),
        required=False,
        widget=UnfoldAdminCheckboxSelectMultipleWidget,
        help_text="With none ticked, they may see and act on every location.",
    )


class WithLocations:
    cleaned_data: dict[str, Any]

    def clean_locations(self) -> Any:
        if self.cleaned_data["locations"] and self.cleaned_data.get("role") == Role.ADMIN:
            raise forms.ValidationError("An admin keeps the data of every location. Untick these, or choose manager.")
        return self.cleaned_data["locations"]


class NewUserForm(WithLocations, UserCreationForm):
    locations = locations_field()


class UserForm(WithLocations, UserChangeForm):
    locations = locations_field()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["locations"] = list(self.instance.locations.all())

    def clean(self) -> Any:
        stays = self.cleaned_data.get("role") == Role.ADMIN and self.cleaned_data.get("is_active")
        if not stays and list(User.objects.filter(role=Role.ADMIN, is_active=True)) == [self.instance]:
            raise forms.ValidationError("This is the only admin. Make someone else an admin first.")
        return super().clean()


@admin.register(User)
class UserAdmin(DjangoUserAdmin, ModelAdmin):
    form, add_form, change_password_form = UserForm, NewUserForm, AdminPasswordChangeForm
    list_display = ["username", "role", "approval_limit", "places", "is_active", "last_login"]
    list_filter = ["role", "is_active"]
    filter_horizontal = ()
    actions_detail = ["access"]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        ("Rights", {"fields": [*RIGHTS, "is_active"]}),
    ]
    add_fieldsets = ((None, {"fields": ("username", "email", *RIGHTS, "password1", "password2")}),)

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).prefetch_related("locations")

    @admin.display(description="Locations")
    def places(self, person: User) -> str:
        return ", ".join(place.code for place in person.locations.all()) or "All"

    def has_delete_permission(self, request: HttpRequest, obj: object = None) -> bool:
        # The audit trail names people, so they are deactivated instead.
        return False

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        person = form.instance
        person.locations.set(form.cleaned_data["locations"])
        if changed := [name for name in form.changed_data if name in [*RIGHTS, "is_active"]] or not change:
            limit = "no limit" if person.approval_limit is None else f"a limit of {person.approval_limit:,.2f}"
            rights = (
                f"{person.role} with {limit}; locations: {self.places(person)}" if person.is_active else "deactivated"
            )
            audit(cast(User, request.user), "user.rights", person, f"{person.username} is {rights}", changed=changed)

    @action(description="API tokens and password reset")
    def access(self, request: HttpRequest, object_id: str) -> HttpResponseBase:
        return redirect("user_access", int(object_id) if object_id.isdecimal() else 0)
