from collections.abc import Callable

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from common.methods.errors import Forbidden, Refused
from common.views.pages import back

POLICY = (
    "default-src 'self'; script-src 'self'{admin}; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'none'"
)


class ContentSecurityPolicy:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        # The admin's theme evaluates Alpine.js expressions.
        admin = " 'unsafe-eval'" if request.path.startswith("/admin/") else ""
        response.headers.setdefault("Content-Security-Policy", POLICY.format(admin=admin))
        return response


class Refusals:
    """Shows a service's refusal to the person who asked, so that views need not catch it."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if "%00" in request.META.get("QUERY_STRING", "") or "\0" in request.path:
            return HttpResponse("The address holds a null character.", "text/plain", status=400)
        return self.get_response(request)

    def process_view(self, request: HttpRequest, *_: object) -> HttpResponse | None:
        # Left to itself, the admin sends a person who is signed in back to the login page.
        if request.path.startswith("/admin/") and request.path != "/admin/login/" and not request.user.is_staff:
            return self.process_exception(request, Forbidden("Master data takes the admin role."))
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refused):
            return None
        if request.headers.get("HX-Request"):
            # The page stays as it is, with all that was typed; app.js shows the text.
            return HttpResponse(str(error), "text/plain; charset=utf-8", status=error.status)
        if request.method == "POST" and not isinstance(error, Forbidden):
            messages.error(request, str(error))
            return back(request)
        return render(request, "common/refused.html", {"error": error}, status=error.status)
