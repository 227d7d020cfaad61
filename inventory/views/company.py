from typing import Any

from django.http import HttpRequest, HttpResponseBase

from common.views.pages import FormPage
from inventory.selectors.access import require_whole_company


class CompanyFormPage(FormPage):
    """A form that concerns every location. A person who is limited to some is told so before they fill it in."""

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        require_whole_company(self.request.user, self.roles, "change this")
        return super().dispatch(request, *args, **kwargs)
