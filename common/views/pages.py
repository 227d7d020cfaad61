"""What every page is built from."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST
from django.views.generic import FormView
from django_htmx.http import HttpResponseClientRedirect

from common.methods.errors import Forbidden, Refused
from common.models import User
from common.models.roles import ADMINS, Roles, require_role


class Request(HttpRequest):
    """For annotations: every page but the login has a signed-in user."""

    user: User


def go(request: HttpRequest, url: str, message: str = "") -> HttpResponse:
    """Load `url`, with a word of success, after a plain or an htmx request alike."""
    if message:
        messages.success(request, message)
    return HttpResponseClientRedirect(url) if request.headers.get("HX-Request") else redirect(url)


def back(request: HttpRequest, message: str = "") -> HttpResponse:
    """Return to the page that the request came from. One that sends `X-Stay` is told to refresh itself instead."""
    if request.headers.get("X-Stay"):
        if message:
            messages.success(request, message)
        return HttpResponse(status=204, headers={"HX-Trigger": "saved"})
    url = request.headers.get("Referer", "")
    return go(request, url if url_has_allowed_host_and_scheme(url, request.get_host()) else "/", message)


def action(roles: Roles) -> Callable[[Callable[..., HttpResponse]], Callable[..., HttpResponse]]:
    """A POST that changes something. The wrong role is turned away before its input is read."""

    def decorate(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
        @require_POST
        @wraps(view)
        def checked(request: Request, *args: Any, **kwargs: Any) -> HttpResponse:
            require_role(request.user, roles)
            return view(request, *args, **kwargs)

        return checked

    return decorate


def valid(form: forms.BaseForm) -> dict[str, Any]:
    """The form's values, or a refusal that names each field at fault."""
    if not form.is_valid():
        raise Refused(
            " ".join(
                f"{form[name].label}: {error}" if name in form.fields else str(error)
                for name, errors in form.errors.items()
                for error in errors
            )
        )
    return form.cleaned_data


class FormPage(FormView[Any]):
    """A form on its own page. A refusal comes back on the form, with all that was typed."""

    template_name = "common/form.html"
    request: Request
    roles: Roles = ADMINS
    #: Who else may look at the page, but not send its form.
    read_roles: Roles = frozenset()
    title = ""
    lead = ""
    submit = "Save"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        require_role(self.request.user, self.roles | self.read_roles if request.method == "GET" else self.roles)
        return super().dispatch(request, *args, **kwargs)

    def save(self, values: dict[str, Any]) -> HttpResponse:
        raise NotImplementedError

    def form_valid(self, form: forms.BaseForm) -> HttpResponse:
        try:
            return self.save(form.cleaned_data)
        except Forbidden:
            raise
        except Refused as error:
            form.add_error(None, str(error))
            return self.form_invalid(form)
