"""How an item-location's policy was reached, in plain words."""

import numpy as np

from common.methods.amounts import figure
from inventory.catalogue import Catalogue
from replenishment.methods.needs import Step
from replenishment.methods.policy import Policies

BY_HAND = "Set by hand on the item-location."


def policy_working(catalogue: Catalogue, policies: Policies, row: int) -> list[Step]:
    def typed(name: str) -> bool:
        return not np.isnan(catalogue.settings[name][row])

    steps = []
    if not catalogue.stocked[row]:
        steps = [Step("Stocking rules", "Not stocked", "Too few order lines a year here: order only for a backorder.")]
    elif not np.isnan(policies.cover_forecast[row]):
        lead, review = policies.lead_time_days[row], policies.review_days[row]
        steps = [
            Step("Forecast", figure(policies.monthly_forecast[row]), "For the next 30 days, with any branches."),
            Step(
                "Lead time", f"{figure(lead)} days", f"With the wait for the next review, {figure(lead + review)} days."
            ),
            Step("Demand to cover", figure(policies.cover_forecast[row]), "The forecast for those days."),
            Step("Forecast error", figure(policies.cover_sigma[row]), "One standard deviation over those days."),
            Step(
                "Safety stock",
                figure(policies.safety_stock[row]),
                BY_HAND
                if typed("safety_stock")
                else f"Enough to fill {figure(policies.service_target[row] * 100)}% of demand from stock.",
            ),
            Step("Order quantity", figure(policies.order_quantity[row]), "The lot that costs least to order and hold."),
        ]
    if days := catalogue.joint_review_days[row]:
        steps.append(Step("Joint review", f"{figure(days)} days", "The vendor's items are all topped up together."))
    point, level = figure(policies.order_point[row]), figure(policies.order_level[row])
    return [
        *steps,
        Step("Order point", point, BY_HAND if typed("order_point") else "Demand to cover plus safety stock."),
        Step("Order level", level, BY_HAND if typed("order_level") else "Order point plus order quantity."),
    ]
