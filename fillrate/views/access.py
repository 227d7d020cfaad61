"""A person's API tokens, and the links that let someone set a password."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import views
from django.contrib.messages.views import SuccessMessageMixin
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse_lazy
from django.views.decorators.cache import never_cache

from common.methods.wording import counted
from common.models import User
from common.models.roles import ADMINS, require_role
from common.services.second_factors import second_factor_remove
from common.services.tokens import token_create, token_revoke, tokens_revoke_all
from common.services.users import password_link_create
from common.views.pages import Request, go, valid
from fillrate.views.company_sign_in import provider

PASSWORD_RULE = "At least 8 characters, and not a common password."


class TokenForm(forms.Form):
    days = forms.TypedChoiceField(
        label="Expires",
        required=False,
        coerce=int,
        empty_value=None,
        choices=[("", "Never expires"), *((days, f"Expires in {days} days") for days in (7, 30, 90, 365))],
        widget=forms.Select({"aria-label": "Expires"}),
    )


def offer_to_revoke(form: Any, owner: User | None, *, ticked: bool = False) -> None:
    """Whoever knew the old password may have made a token with it."""
    if count := owner.tokens.count() if owner else 0:
        form.fields["revoke_tokens"] = forms.BooleanField(
            label=f"Also revoke {counted(count, 'API token')}",
            help_text="Do so if someone else may have known the old password. Programs that use a token then stop.",
            required=False,
            initial=ticked,
        )


@never_cache
def access_page(request: Request, pk: int | None = None) -> HttpResponse:
    if pk is not None:
        require_role(request.user, ADMINS, "manage other people's access")
    owner = request.user if pk is None else get_object_or_404(User, pk=pk)
    context: dict[str, Any] = {"owner": owner, "token_form": TokenForm(), "provider": provider().get("name")}
    if "token" in request.POST:
        context["token"] = token_create(user=request.user, owner=owner, days=valid(TokenForm(request.POST))["days"])
    elif "reset" in request.POST:
        context["link"] = request.build_absolute_uri(password_link_create(user=request.user, owner=owner))
        if "revoke_tokens" in request.POST:
            tokens_revoke_all(user=request.user, owner=owner)
    elif "second_factor" in request.POST and owner != request.user:
        second_factor_remove(user=request.user, owner=owner)
        return go(request, request.path, "Their password alone signs them in now.")
    elif (chosen := request.POST.get("revoke", "")[:18]).isdecimal():
        token_revoke(user=request.user, token=get_object_or_404(owner.tokens, pk=chosen))
        return go(request, request.path, "The token no longer works.")
    return render(request, "fillrate/access.html", context)


class WithPasswordRule:
    revoke_by_default = False

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)  # type: ignore[misc]
        form.fields["new_password1"].help_text = PASSWORD_RULE
        offer_to_revoke(form, form.user, ticked=self.revoke_by_default)
        return form

    @transaction.atomic
    def form_valid(self, form: Any) -> HttpResponse:
        if form.cleaned_data.get("revoke_tokens"):
            tokens_revoke_all(user=form.user, owner=form.user)
        return super().form_valid(form)  # type: ignore[misc]


class PasswordChange(WithPasswordRule, SuccessMessageMixin[Any], views.PasswordChangeView):
    template_name = "common/form.html"
    title = submit = "Change password"
    success_url = reverse_lazy("home")
    success_message = "Your password is changed."


class PasswordForgotten(SuccessMessageMixin[Any], views.PasswordResetView):
    template_name = "registration/door.html"
    email_template_name = "registration/reset_email.txt"
    subject_template_name = "registration/reset_subject.txt"
    title, submit = "Forgotten password", "Send me a link"
    success_url = reverse_lazy("login")
    success_message = "If that address belongs to a user, a link is on its way to it."

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if settings.EMAIL_CONFIGURED:
            return super().dispatch(request, *args, **kwargs)
        advice = "No mail server is set up. Ask an admin for a link that sets a new password."
        return render(request, self.template_name, {"view": self, "advice": advice})

    dispatch.login_required = False  # type: ignore[attr-defined]


class PasswordSet(WithPasswordRule, SuccessMessageMixin[Any], views.PasswordResetConfirmView):
    template_name = "registration/door.html"
    title = submit = "Set your password"
    revoke_by_default = True
    success_url = reverse_lazy("login")
    success_message = "Your password is set. Sign in with it."
    extra_context = {"advice": "This link has been used, or is over three days old. Ask for another."}
