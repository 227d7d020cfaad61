"""One item-location's settings, with what another order quantity would cost."""

from decimal import Decimal
from typing import Any

import numpy as np
from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from common.documents.charts import Chart, Series
from common.methods.amounts import plain
from common.methods.errors import Refused
from common.models.roles import PLANNERS
from common.views.forms import VersionField
from common.views.pages import Request, action, back, valid
from forecasting.selectors.forecasts import forecasts_load
from inventory.methods.settings import DEFAULTS
from inventory.models import ItemLocation
from inventory.selectors.settings import Inheritance
from inventory.selectors.visible import visible_item_locations
from replenishment.methods.order_quantity import yearly_cost
from replenishment.methods.policy_steps import set_policies
from replenishment.planning.policies import echelon_forecasts, on_published_terms
from replenishment.selectors.policies import settings_version
from replenishment.selectors.policy_working import policy_working
from replenishment.selectors.stocking import planning_catalogue
from replenishment.services.settings import EDITABLE, settings_change

SECTIONS = {
    "Safety stock": "service_method service_target service_group service_parameter distribution lateness insurance",
    "When and how much": "control review_days quantity_method quantity_parameter order_cost holding_rate lot_factor "
    "bin_maximum job_quantity shortage",
    "Where MRP plans it": "lot_rule lot_size",
    "Set by hand": "safety_stock order_point order_level",
}


class SettingsForm(forms.Form):
    version = VersionField()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update(forms.fields_for_model(ItemLocation, EDITABLE))

    def show_inherited(self, where: ItemLocation) -> None:
        """Say in each empty field what applies while it stays empty."""
        inheritance = Inheritance()
        for name in DEFAULTS.keys() & self.fields.keys():
            field, setting = self.fields[name], inheritance.inherited(name, where.item.category, where.abc_class)
            if isinstance(field, forms.ChoiceField):
                named: dict[str, Any] = dict(field.choices)  # type: ignore[arg-type]
                field.choices = list((named | {"": f"{named[setting.value]} ({setting.origin})"}).items())
            elif setting.value is not None:
                field.widget.attrs["placeholder"] = f"{plain(setting.value)} ({setting.origin})"
        if group := where.service_group:
            self.fields["service_target"].widget.attrs["placeholder"] = f"{plain(group.target)} (its group, {group})"

    def sections(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(title, [self[name] for name in names.split()]) for title, names in SECTIONS.items()]


def policy_preview(where: ItemLocation) -> dict[str, Any]:
    """The policy that today's settings give, whether or not a plan has run since they changed."""
    today = timezone.localdate()
    catalogue = planning_catalogue(today, [where.item_id])
    if (row := int(catalogue.rows_of([where.pk])[0])) < 0:
        raise Refused(f"{where} is retired.")
    forecasts = echelon_forecasts(catalogue, forecasts_load(catalogue, today, 18))
    policies = set_policies(on_published_terms(catalogue, today), forecasts, today)
    yearly, cost = forecasts.demand_over(today, np.full(len(catalogue), 365.0))[row], catalogue.unit_cost[row]
    found: dict[str, Any] = {"working": [step.stored() for step in policy_working(catalogue, policies, row)]}
    found["expected_fill"] = policies.expected_fill[row]
    if (lot := policies.order_quantity[row]) and yearly * cost:
        lots = lot * np.arange(4, 61) / 20
        costs = yearly_cost(
            lots, yearly, catalogue.settings.order_cost[row], cost * catalogue.settings.holding_rate[row]
        )
        rate = costs[16] / (yearly * cost)
        found |= {
            "lot": lot,
            "yearly_cost": costs[16],
            "lots": lots,
            "costs": costs,
            "stocking_rate": rate,
            "effective_cost": cost * (1 + rate),
        }
    return found


def policy_page(request: Request, pk: int) -> HttpResponse:
    where = get_object_or_404(visible_item_locations(request.user), pk=pk)
    found = policy_preview(where)
    if "lot" in found:
        series = [
            Series("Ordering and holding", found["costs"], x=found["lots"]),
            Series("This lot", [found["yearly_cost"]], "points", "warn", x=[found["lot"]]),
        ]
        found["picture"] = Chart(
            "Yearly cost by order quantity", [], series, "Cost a year", "Order quantity", height=230
        )
    stored = {name: getattr(where, name) for name in EDITABLE}
    initial = {name: plain(value) if isinstance(value, Decimal) else value for name, value in stored.items()}
    form = SettingsForm(initial=initial | {"version": settings_version(where)})
    form.show_inherited(where)
    return render(request, "replenishment/policy.html", found | {"where": where, "form": form})


@action(PLANNERS)
def save(request: Request, pk: int) -> HttpResponse:
    where = get_object_or_404(visible_item_locations(request.user), pk=pk)
    settings_change(user=request.user, where=where, **valid(SettingsForm(request.POST)))
    return back(request, "Saved. The next whole plan uses the policy shown here.")
