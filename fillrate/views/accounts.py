from typing import Any, cast

from django.conf import settings
from django.contrib import auth
from django.contrib.auth import views
from django.contrib.auth.decorators import login_not_required
from django.contrib.messages.views import SuccessMessageMixin
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse, reverse_lazy
from django.views.decorators.http import require_POST

from common.models import User
from common.web.shell import shell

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


class PasswordChange(SuccessMessageMixin[Any], views.PasswordChangeView):
    template_name = "common/form.html"
    title = submit = "Change password"
    success_url = reverse_lazy("home")
    success_message = "Your password is changed."

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.fields["new_password1"].help_text = "At least 8 characters, and not a common password."
        return form


urlpatterns = [
    path("login/", Login.as_view(), name="login"),
    path("login/demo/", demo_login, name="demo_login"),
    path("logout/", views.LogoutView.as_view(), name="logout"),
    path("password/", PasswordChange.as_view(), name="password_change"),
]
