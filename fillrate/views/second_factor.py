"""Setting up an authenticator app, and giving its code at sign-in."""

import base64
from typing import Any

from django import forms
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache

from common.methods.codes import key_link, new_key
from common.methods.errors import Refused
from common.models import User
from common.services.second_factors import second_factor_add, second_factor_check, second_factor_remove
from common.views.pages import go
from fillrate.views.own_password import OwnPasswordForm, OwnPasswordPage

HALF_WAY, CODE_SECONDS = "awaiting_code", 300
NEW_KEY = "second_factor_key"


class CodeForm(forms.Form):
    code = forms.CharField(max_length=40, widget=forms.TextInput({"autocomplete": "one-time-code", "autofocus": True}))


class SetUpForm(OwnPasswordForm, CodeForm):
    pass


def ask_for_code(request: HttpRequest, user: User, then: str) -> HttpResponse:
    """The password was right, and that alone signs nobody in."""
    request.session.cycle_key()
    request.session[HALF_WAY] = [user.pk, user.get_session_auth_hash(), timezone.now().timestamp(), then]
    return redirect("login_code")


@login_not_required
@never_cache
def code_page(request: HttpRequest) -> HttpResponse:
    pk, password, since, then = request.session.get(HALF_WAY, [0, "", 0, ""])
    fresh = timezone.now().timestamp() - since < CODE_SECONDS
    user = User.objects.filter(pk=pk, is_active=True).first() if fresh else None
    if user is None or user.get_session_auth_hash() != password:
        messages.warning(request, "Give your password first. The code must follow within five minutes.")
        return redirect("login")
    form = CodeForm(request.POST or None)
    if form.is_valid():
        try:
            second_factor_check(owner=user, code=form.cleaned_data["code"])
        except Refused as error:
            form.add_error("code", str(error))
        else:
            del request.session[HALF_WAY]
            auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
            return redirect(then)
    lead = "Type the six digits from your authenticator app, or a recovery code."
    page = {"form": form, "view": {"title": "Your code", "lead": lead, "submit": "Sign in"}}
    return render(request, "registration/door.html", page)


def _qr_picture(text: str) -> str:
    import zxingcpp

    picture = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.QRCode).to_svg(scale=4)
    return f"data:image/svg+xml;base64,{base64.b64encode(picture.encode()).decode()}"


@method_decorator(never_cache, "dispatch")
class SetUp(OwnPasswordPage):
    template_name = "fillrate/second_factor.html"
    form_class = SetUpForm
    title, submit = "Add a second factor", "Turn it on"
    lead = "Signing in then takes a code from an authenticator app, as well as your password."

    @property
    def key(self) -> str:
        return self.request.session.setdefault(NEW_KEY, new_key())

    def picture(self) -> str:
        return _qr_picture(key_link(self.key, self.request.user.username))

    def save(self, values: dict[str, Any]) -> HttpResponse:
        spare = second_factor_add(user=self.request.user, key=self.key, code=values["code"])
        del self.request.session[NEW_KEY]
        return render(self.request, self.template_name, {"view": self, "recovery": spare})


class Remove(OwnPasswordPage):
    title = submit = "Remove the second factor"

    def save(self, values: dict[str, Any]) -> HttpResponse:
        second_factor_remove(user=self.request.user, owner=self.request.user)
        return go(self.request, reverse("account"), "Your password alone signs you in now.")
