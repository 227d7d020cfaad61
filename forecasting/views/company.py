"""Changes that reach many forecasts at once."""

from typing import Any

from django.http import HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode

from common.methods.months import add_months
from common.models.roles import MANAGERS, PLANNERS
from common.views.pages import FormPage, go
from forecasting.models import ForecastOptions
from forecasting.services.adjustments import overrides_spread
from forecasting.services.setup import options_save
from forecasting.views.forms import OptionsForm, SpreadForm
from inventory.views.company import CompanyFormPage


class Spread(FormPage):
    title = "Override a category"
    lead = "Every item of the category gets an override for these months. Earlier overrides of them are replaced."
    submit = "Apply"
    roles = PLANNERS
    form_class = SpreadForm

    def get_form_kwargs(self) -> dict[str, Any]:
        month = add_months(timezone.localdate(), 1)
        initial = {"category": self.request.GET.get("category"), "first_month": month, "last_month": month}
        return super().get_form_kwargs() | {"user": self.request.user, "initial": initial}

    def save(self, values: dict[str, Any]) -> HttpResponse:
        count = overrides_spread(user=self.request.user, **values)
        url = f"{reverse('forecasting:list')}?{urlencode({'category': values['category']})}"
        return go(self.request, url, f"Forecasts changed: {count:,}. Policies and proposals follow with the next plan.")


class Options(CompanyFormPage):
    title = "Forecast options"
    lead = "They hold for the whole company from the next plan."
    roles = MANAGERS
    form_class = OptionsForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": ForecastOptions.current()}

    def save(self, values: dict[str, Any]) -> HttpResponse:
        options_save(user=self.request.user, **values)
        return go(self.request, reverse("forecasting:list"), "Saved. Run a plan to forecast with these options.")
