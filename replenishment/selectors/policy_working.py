"""How an item-location's policy was reached, in plain words."""

from math import isnan

from common.methods.amounts import figure
from common.methods.wording import counted
from inventory.models.choices import Control, QuantityMethod
from inventory.selectors.catalogue import Catalogue
from replenishment.methods.distributions import NAMES
from replenishment.methods.needs import Step
from replenishment.methods.policy import Policies
from replenishment.methods.policy_steps import FRESH_SHARE
from replenishment.methods.sharing import corrected

BY_HAND = "Set by hand on the item-location."
CONTROLS, QUANTITIES = dict(Control.choices), dict(QuantityMethod.choices)


def _safety_note(catalogue: Catalogue, policies: Policies, row: int) -> str:
    method, parameter = catalogue.settings.service_method[row], catalogue.settings.service_parameter[row]
    given = "0" if isnan(parameter) else figure(parameter)
    target, curve = (
        figure(policies.service_target[row] * 100, 1),
        NAMES[int(policies.distribution[row])].replace("_", " "),
    )
    if method == "months_of_supply" or catalogue.settings.control[row] == "stock_to_demand":
        return f"{given} months of supply."
    if (terms := policies.terms) is not None and terms.least_gain[row] > 0:
        return (
            f"It meets {target}% together with its group, in which stock goes where it fills most. Its own part is "
            f"{figure(policies.expected_fill[row] * 100, 1)}%, with a floor of {figure(terms.floor[row] * 100, 1)}%, "
            f"on a {curve} distribution."
        )
    if method == "fill_rate" or (catalogue.service_group_id[row] and not catalogue.own_target[row]):
        return f"To fill {target}% of demand from stock, on a {curve} distribution."
    why = {
        "lagrange": f", from a Lagrange multiplier of {given}",
        "stockout_cost": f", since a unit short costs {given}",
    }
    return f"For a {target}% chance of no stock-out in a cycle{why.get(method, '')}, on a {curve} distribution."


def _correction(policies: Policies, row: int) -> list[Step]:
    if policies.terms is None or abs((factor := policies.terms.correction[row]) - 1) < 0.005:
        return []
    aim = float(corrected(policies.service_target[row], factor))
    note = (
        f"Replayed on your recent history, shortages ran at {figure(factor)} times what the forecast errors implied. "
        f"So it aims at {figure(aim * 100, 1)}% to deliver {figure(policies.service_target[row] * 100, 1)}%."
    )
    return [Step("Correction", f"× {figure(factor)}", note)]


def _calculated(catalogue: Catalogue, policies: Policies, row: int, typed_safety: bool) -> list[Step]:
    lead, review, settings = policies.lead_time_days[row], policies.review_days[row], catalogue.settings
    lot = f"{QUANTITIES[settings.quantity_method[row]]}, at {figure(settings.order_cost[row])} an order"
    lot += (
        "" if settings.lot_factor[row] == 1 else f", times {figure(settings.lot_factor[row])} for an investment limit"
    )
    if (
        settings.quantity_method[row] == "eoq"
        and abs(policies.order_quantity[row] - policies.monthly_forecast[row]) < 1e-4
    ):
        lot += ", but at most 30 days' demand while it is new"
    late = [
        Step("Vendor lateness", counted(days, "day"), "From its receipts; safety stock allows for it.")
        for days in [policies.late_days[row]]
        if days
    ]
    return [
        Step("Forecast", figure(policies.monthly_forecast[row]), "For the next 30 days, with any branches."),
        Step("Lead time", counted(lead, "day"), f"With the wait for the next review, {counted(lead + review, 'day')}."),
        Step("Demand to cover", figure(policies.cover_forecast[row]), "The forecast for those days."),
        Step("Forecast error", figure(policies.cover_sigma[row]), "One standard deviation over those days."),
        *late,
        *_correction(policies, row),
        Step(
            "Safety stock",
            figure(policies.safety_stock[row]),
            BY_HAND if typed_safety else _safety_note(catalogue, policies, row),
        ),
        Step(
            "Order quantity",
            figure(policies.order_quantity[row]),
            f"{lot}." if policies.order_quantity[row] else "Order what was used.",
        ),
    ]


def policy_working(catalogue: Catalogue, policies: Policies, row: int) -> list[Step]:
    def typed(name: str) -> bool:
        return not isnan(getattr(catalogue.settings, name)[row])

    steps, control = [], catalogue.settings.control[row]
    if not catalogue.stocked[row]:
        steps = [Step("Stocking rules", "Not stocked", "Too few order lines a year here: order only for a backorder.")]
    elif control != "non_stock" and not isnan(policies.cover_forecast[row]):
        steps = _calculated(catalogue, policies, row, typed("safety_stock"))
    if days := catalogue.shelf_life_days[row]:
        note = f"The level holds no more than sells in {FRESH_SHARE:.0%} of it, after the lead time."
        steps.append(Step("Shelf life", counted(days, "day"), note))
    if catalogue.insurance[row]:
        steps.append(Step("Insurance spare", "At least 1", "It is kept even if it has never sold."))
    if control != "order_point":
        steps.append(Step("Control", CONTROLS[control]))
    if days := catalogue.joint_review_days[row]:
        steps.append(Step("Joint review", counted(days, "day"), "The vendor's items are all topped up together."))
    point, level = policies.order_point[row], policies.order_level[row]
    notes = "Demand to cover plus safety stock.", "Order point plus order quantity."
    if catalogue.shelf_life_days[row]:
        notes = notes[0], "Order point plus order quantity, within the shelf life."
    if level - point == 1:
        notes = "One below the level, so that any use is replaced.", "Demand to cover plus safety stock."
    if control == "two_bin":
        notes = "One bin: the greater of the calculated point and the lot.", "Two bins."
    return [
        *steps,
        Step("Order point", figure(point), BY_HAND if typed("order_point") else notes[0]),
        Step("Order level", figure(level), BY_HAND if typed("order_level") else notes[1]),
    ]
