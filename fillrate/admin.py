"""The screens for users and sign-in groups: here, because their locations belong to a higher app than the user."""

from importlib import import_module
from typing import Any, cast

from django import forms
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin as DjangoUserAdmin
from django.contrib.auth.forms import AdminPasswordChangeForm
from django.contrib.auth.models import Group
from django.db.models import ManyToManyField
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from unfold.decorators import action
from unfold.forms import UserChangeForm, UserCreationForm
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget, UnfoldAdminSelectWidget

from common.admin.base import PlainAmounts, WholeRecordForm
from common.models import User
from common.models.roles import Role
from common.services.audit import audit
from common.services.tokens import tokens_revoke_all
from common.services.users import is_last_local_admin
from fillrate.services.identities import rights_of
from fillrate.views.access import PASSWORD_RULE, offer_to_revoke
from inventory.models import Location, SignInGroup

# Rights come from roles, and django-allauth keeps no records of its own here. Its screens must be there to be removed.
for module in ("allauth.account.admin", "allauth.socialaccount.admin"):
    import_module(module)
admin.site.unregister([Group, *(model for model in admin.site._registry if model.__module__.startswith("allauth."))])
admin.site.index_title = "Master data"
RIGHTS = ["role", "approval_limit", "reach", "locations"]


def locations_field() -> forms.Field:
    return forms.ModelMultipleChoiceField(
        Location.objects.all(),
        required=False,
        widget=UnfoldAdminCheckboxSelectMultipleWidget,
        help_text="Ticking one limits them. If they are limited and none is ticked, they see no location.",
    )


def reach_field() -> forms.Field:
    return forms.ChoiceField(
        label="Sees",
        choices=[("all", "Every location"), ("limited", "Only the locations ticked below")],
        initial="all",
        required=False,
        widget=UnfoldAdminSelectWidget,
    )


class WithLocations:
    cleaned_data: dict[str, Any]
    instance: Any

    def clean_locations(self) -> Any:
        ticked, reach, was_limited = (
            self.cleaned_data["locations"],
            self.cleaned_data.get("reach"),
            self.instance.limited,
        )
        if ticked and reach == "all" and was_limited:
            raise forms.ValidationError("To give them every location, untick these too.")
        self.instance.limited = bool(ticked) or (reach == "limited" if reach else was_limited)
        if self.instance.limited and self.cleaned_data.get("role") == Role.ADMIN:
            raise forms.ValidationError(
                "An admin keeps the data of every location. Untick these and let them see all, or choose manager."
            )
        return ticked


class NewUserForm(WithLocations, UserCreationForm):
    reach, locations = reach_field(), locations_field()


class UserForm(WithLocations, UserChangeForm):
    reach, locations = reach_field(), locations_field()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["locations"] = list(self.instance.locations.all())
        self.initial["reach"] = "limited" if self.instance.limited else "all"

    def clean(self) -> Any:
        stays = self.cleaned_data.get("role") == Role.ADMIN and self.cleaned_data.get("is_active")
        if not stays and is_last_local_admin(self.instance):
            raise forms.ValidationError("This is the only admin with a password. Make someone else one first.")
        if self.instance.identity and set(self.changed_data) & set(RIGHTS):
            raise forms.ValidationError("Their sign-in groups decide their rights. Change those instead.")
        return super().clean()


class PasswordForm(AdminPasswordChangeForm):
    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(user, *args, **kwargs)
        self.fields.pop("usable_password", None)
        self.fields["password1"].help_text = PASSWORD_RULE
        offer_to_revoke(self, user)


@admin.register(User)
class UserAdmin(DjangoUserAdmin, PlainAmounts):
    form, add_form, change_password_form = UserForm, NewUserForm, PasswordForm
    change_user_password_template = "fillrate/password.html"
    list_display = ["username", "role", "approval_limit", "places", "signs_in", "is_active", "last_login"]
    list_filter = ["role", "is_active"]
    filter_horizontal = ()
    actions_detail = ["access"]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        ("Rights", {"fields": [*RIGHTS, "is_active"]}),
    ]
    add_fieldsets = ((None, {"fields": ("username", "email", *RIGHTS, "password1", "password2")}),)

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).select_related("second_factor").prefetch_related("locations")

    @admin.display(description="Locations")
    def places(self, person: User) -> str:
        return ", ".join(place.code for place in person.locations.all()) or ("None" if person.limited else "All")

    @admin.display(description="Signs in with")
    def signs_in(self, person: User) -> str:
        if person.identity:
            return "The company's provider"
        return "Password and code" if hasattr(person, "second_factor") else "Password"

    def has_delete_permission(self, request: HttpRequest, obj: object = None) -> bool:
        # The audit trail names people, so they are deactivated instead.
        return False

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        person = form.instance
        person.locations.set(form.cleaned_data["locations"])
        if changed := [name for name in form.changed_data if name in [*RIGHTS, "is_active"]] or not change:
            rights = rights_of(person) if person.is_active else "deactivated"
            audit(cast(User, request.user), "user.rights", person, f"{person.username} is {rights}", changed=changed)

    def log_change(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        # Django's password screen tells the admin class of its success in no other way.
        if "revoke_tokens" in request.POST:
            tokens_revoke_all(user=cast(User, request.user), owner=obj)
        return super().log_change(request, obj, message)

    @action(description="API tokens and password reset")
    def access(self, request: HttpRequest, object_id: str) -> HttpResponseBase:
        return redirect("user_access", int(object_id) if object_id.isdecimal() else 0)


class SignInGroupForm(WholeRecordForm):
    def clean(self) -> Any:
        everywhere, ticked = self.cleaned_data.get("every_location"), self.cleaned_data.get("locations")
        if self.cleaned_data.get("role") == Role.ADMIN and not everywhere:
            raise forms.ValidationError("An admin keeps the data of every location. Tick that, or choose manager.")
        if bool(everywhere) == bool(ticked):
            raise forms.ValidationError("Either tick Every location, or choose some.")
        return super().clean()


@admin.register(SignInGroup)
class SignInGroupAdmin(PlainAmounts):
    form = SignInGroupForm
    formfield_overrides = {ManyToManyField: {"widget": UnfoldAdminCheckboxSelectMultipleWidget}}
    list_display = ["name", "role", "places", "rank"]

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).prefetch_related("locations")

    @admin.display(description="Locations")
    def places(self, group: SignInGroup) -> str:
        return "All" if group.every_location else ", ".join(place.code for place in group.locations.all()) or "None"

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        group = form.instance
        summary = f"Members of {group} sign in as {group.role}; locations: {self.places(group)}"
        audit(cast(User, request.user), "user.rights", group, summary, changed=form.changed_data)
