"""Signing in through the company's OpenID Connect provider."""

import logging
from datetime import timedelta
from typing import Any, cast

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache

from common.models import User
from common.views.shell import shell
from fillrate.services.identities import Person, person_admit
from fillrate.views.own_password import OwnPasswordPage

log = logging.getLogger(__name__)
#: Groups are read at sign-in, so this is how long a change at the provider can go unseen.
SESSION = timedelta(hours=12)
JOINING, JOIN_SECONDS = "joining_since", 600
DOWN = (
    "The company's sign-in provider does not answer as it should. The server's log has the cause. "
    "Local accounts can still sign in with their password."
)


def provider() -> dict[str, Any]:
    """Its settings. Empty if there is none."""
    apps = settings.SOCIALACCOUNT_PROVIDERS.get("openid_connect", {}).get("APPS")
    return apps[0] if apps else {}


def turn_away(request: HttpRequest, advice: str, status: int) -> HttpResponse:
    page = {"view": {"title": "The company sign-in did not work"}, "advice": advice}
    return render(request, "registration/door.html", page, status=status)


def arrive(request: HttpRequest, person: Person, wanted: str | None) -> HttpResponse:
    asked = timezone.now().timestamp() - request.session.pop(JOINING, 0) < JOIN_SECONDS
    joining = cast(User, request.user) if asked and request.user.is_authenticated else None
    user = person_admit(person, joining=joining)
    auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
    request.session.set_expiry(timezone.now() + SESSION)
    if joining:
        messages.success(request, f"From now on you sign in with {provider()['name']}.")
    safe = wanted and url_has_allowed_host_and_scheme(wanted, request.get_host())
    return redirect(wanted if wanted and safe else shell.landing.get(user.role, "home"))


def _through_allauth(step: str, request: HttpRequest, provider_id: str) -> HttpResponse:
    if provider().get("provider_id") != provider_id:
        raise Http404
    from allauth.socialaccount.providers.openid_connect import views

    try:
        return getattr(views, step)(request, provider_id)
    # No connection, or an answer that is not the protocol's.
    except (OSError, ValueError, KeyError) as error:
        log.warning("Single sign-on failed: %r", error)
        return turn_away(request, DOWN, 502)


@login_not_required
@never_cache
def start(request: HttpRequest, provider_id: str) -> HttpResponse:
    return _through_allauth("login", request, provider_id)


@login_not_required
@never_cache
def callback(request: HttpRequest, provider_id: str) -> HttpResponse:
    return _through_allauth("callback", request, provider_id)


class Join(OwnPasswordPage):
    title, submit = "Move to the company sign-in", "Go on"
    lead = "Your history stays with you. Your password stops working, and your groups decide your rights."

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not provider():
            raise Http404
        return super().dispatch(request, *args, **kwargs)

    def save(self, values: dict[str, Any]) -> HttpResponse:
        self.request.session[JOINING] = timezone.now().timestamp()
        return render(self.request, "registration/join.html", {"view": self, "provider": provider()["name"]})
