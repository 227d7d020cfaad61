from typing import Any

from django.conf import settings
from django.contrib import auth
from django.contrib.auth import views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from common.models import User
from common.services.users import admin_exists
from common.views.shell import shell
from fillrate.views import access, company_sign_in, first_run, second_factor

DEMO_ROLES = {
    "buyer": "Approves suggested orders",
    "scheduler": "Edits the master schedule",
    "inspector": "Enters subgroups",
    "operator": "Starts and finishes steps",
    "manager": "Decides what others escalate",
    "admin": "Loads files and keeps master data",
    "viewer": "Looks, and changes nothing",
}


def landing(user: User) -> str:
    return reverse(shell.landing.get(user.role, "home"))


class LoginForm(AuthenticationForm):
    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        if user.identity:
            raise ValidationError("This account signs in through the company's provider, not with a password.")


class Login(views.LoginView):
    demo_roles = DEMO_ROLES
    form_class = LoginForm
    extra_context = {"admin_exists": admin_exists, "provider": lambda: company_sign_in.provider().get("name")}

    def form_valid(self, form: Any) -> HttpResponse:
        user = form.get_user()
        then = self.get_redirect_url() or landing(user)
        if hasattr(user, "second_factor"):
            return second_factor.ask_for_code(self.request, user, then)
        auth.login(self.request, user)
        return redirect(then)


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
    path("login/code/", second_factor.code_page, name="login_code"),
    # django-allauth knows these two by name.
    path("login/with/<slug:provider_id>/", company_sign_in.start, name="openid_connect_login"),
    path("login/with/<slug:provider_id>/callback/", company_sign_in.callback, name="openid_connect_callback"),
    path("account/company/", company_sign_in.Join.as_view(), name="company_join"),
    path("account/second-factor/", second_factor.SetUp.as_view(), name="second_factor"),
    path("account/second-factor/remove/", second_factor.Remove.as_view(), name="second_factor_remove"),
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
