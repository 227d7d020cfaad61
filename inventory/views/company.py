from typing import Any

from django.http import HttpRequest, HttpResponseBase

from common.web.pages import FormPage
from inventory.access import require_whole_company


class CompanyFormPage(FormPage):
    """A form that concerns every location. A person who is limited to some is told so before they fill it in."""

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        require_whole_company(self.request.user, self.roles, "change this")
        return super().dispatch(request, *args, **kwargs)
