from typing import cast

from django.conf import settings
from django.contrib import auth
from django.contrib.auth import views
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from common.models import User
from common.services.users import admin_exists
from common.views.shell import shell
from fillrate.views import access, first_run

DEMO_ROLES = {
    "buyer": "Approves suggested orders",
    "scheduler": "Edits the master schedule",
    "inspector": "Enters subgroups",
    "manager": "Decides what others escalate",
    "admin": "Loads files and keeps master data",
    "viewer": "Looks, and changes nothing",
}


def landing(user: User) -> str:
    return reverse(shell.landing.get(user.role, "home"))


class Login(views.LoginView):
    demo_roles = DEMO_ROLES
    extra_context = {"admin_exists": admin_exists}

    def get_default_redirect_url(self) -> str:
        return landing(cast(User, self.request.user))


@login_not_required
@require_POST
def demo_login(request: HttpRequest) -> HttpResponse:
    role = request.POST.get("role")
    if not settings.DEMO or role not in DEMO_ROLES:
        raise Http404
    user = get_object_or_404(User, username=role, is_active=True)
    auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
    return redirect(landing(user))


urlpatterns = [
    path("login/", Login.as_view(), name="login"),
    path("login/demo/", demo_login, name="demo_login"),
    path("logout/", views.LogoutView.as_view(), name="logout"),
    path("password/", access.PasswordChange.as_view(), name="password_change"),
    path("password/forgotten/", access.PasswordForgotten.as_view(), name="password_forgotten"),
    path("password/set/<uidb64>/<token>/", access.PasswordSet.as_view(), name="password_set"),
    path("account/", access.access_page, name="account"),
    path("users/<int:pk>/access/", access.access_page, name="user_access"),
    path("setup/<key>/", first_run.FirstAdmin.as_view(), name="setup"),
    path("start/", first_run.Start.as_view(), name="start"),
    path("start/next/", first_run.after_import, name="after_import"),
]
