"""Changing how one signs in takes the password again: a screen left unlocked is not enough."""

from typing import Any

from django import forms
from django.contrib import auth

from common.models.roles import EVERYONE
from common.views.pages import FormPage, Request


class OwnPasswordForm(forms.Form):
    password = forms.CharField(
        label="Your password", strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, request: Request, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.request = request

    def clean_password(self) -> str:
        # Through the backends, so that wrong guesses count towards the lock.
        name, password = self.request.user.username, self.cleaned_data["password"]
        if auth.authenticate(self.request, username=name, password=password) is None:
            raise forms.ValidationError("That is not your password.")
        return password


class OwnPasswordPage(FormPage):
    form_class: type[forms.Form] = OwnPasswordForm
    roles = EVERYONE

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"request": self.request}
