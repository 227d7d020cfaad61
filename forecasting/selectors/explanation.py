"""What a forecast saw and used, in plain words."""

import numpy as np

from common.methods.amounts import figure
from common.methods.wording import counted
from forecasting.methods.auto import DEAD, TREND_MONTHS, read, since_launch
from forecasting.methods.estimates import YEAR, fit_line
from forecasting.models import METHOD_NAMES
from forecasting.selectors.outlook import Outlook

COMBINATION = "the Theta method (50%), a level-and-drift filter (40%) and the last year's average (10%)"
USED = {
    "combination": f"It combines {COMBINATION}.",
    "seasonal_combination": f"It takes out the season, combines {COMBINATION}, and puts the season back.",
    "slow_mover": "It is an average that favours recent months, with errors that allow for lumps.",
    "average": "It is their average, with a wide band.",
    "weekly_rate": "It follows sales by day or week up to the plan's date, apart from promotions and stock-outs.",
    "like_item": "It borrows from a like item, and hands over to its own history during its first year.",
    "ended": "It sold regularly and then stopped, so nothing is forecast until it sells again.",
    "superseded": "A successor has taken over, so nothing is forecast here.",
    "top_down_network": "It is this location's share of the forecast for all the item's locations.",
    "top_down_style": "It is this item's share of the forecast for its whole style at this location.",
    "none": "Nothing is forecast. Name a like item or a predecessor on the models tab, or type overrides.",
}
MOVED = {
    "surge": "The latest days or weeks sold well above those before.",
    "slump": "The latest weeks sold well below those before.",
}


def _saw(outlook: Outlook) -> str:
    past, pattern = outlook.past, outlook.statistical.pattern[0]
    if not past:
        began = outlook.statistical.method[0] == "weekly_rate"
        return "It began to sell this month." if began else "There is no demand history yet."
    series = np.array([[month.cleaned for month in past]], float)
    months = int(np.isfinite(since_launch(series)).sum())
    past, series = past[-months:], series[:, -months:]
    reading = read(series)
    if pattern == "seasonal":
        indices = reading.seasons.indices[0]
        high, low = (past[at % len(past)].month for at in (indices.argmax(), indices.argmin()))
        return (
            f"Demand is seasonal: {high:%B} runs at {indices.max():.0%} of an average month "
            f"and {low:%B} at {indices.min():.0%}."
        )
    if pattern == "trending":
        recent = reading.adjusted[:, -TREND_MONTHS:]
        slope = fit_line(recent, np.ones(recent.shape[1]))[1][0]
        return f"Demand has been {'rising' if slope > 0 else 'falling'} by about {figure(abs(slope))} each month."
    if pattern == "intermittent":
        recent = series[0, -2 * YEAR :]
        return f"Demand is intermittent: there was some in {(recent > 0).sum()} of the last {len(recent)} months."
    if pattern == "dead":
        return f"There has been no demand for {min(len(past), DEAD)} months or more."
    if pattern == "new":
        return f"The item is new, with {counted(len(past), 'month')} of history."
    return f"Demand is steady: {len(past)} months show no clear trend or season."


def _drivers(outlook: Outlook) -> str:
    inputs = outlook.inputs
    sizes = inputs.calendar.sizes(inputs.first - inputs.history.shape[1], inputs.history.shape[1])
    found = inputs.regression(inputs.inherited(inputs.cleaned()) / sizes, 0, 1)
    effects = zip(inputs.drivers[0], found.coefficients[2:], strict=True) if found else ()
    return "".join(f" Each unit of {name} changes a month's demand by {figure(size)}." for name, size in effects)


def explanation(outlook: Outlook) -> str:
    if outlook.stored is None:
        return "No plan has forecast this item-location yet."
    used, pinned = outlook.statistical.method[0], outlook.catalogue.settings.forecast_method[0]
    how = USED.get(used, f"The pinned model is {METHOD_NAMES.get(used, used)}.")
    if used == "driver_regression":
        how += _drivers(outlook)
    if pinned not in ("auto", used) and used not in ("none", "superseded", "like_item"):
        name = METHOD_NAMES.get(pinned, pinned)
        how += f" The setting, {name}, was not used: it lacks the data that it needs, or no plan has run since."
    if outlook.stored.borrowed_season:
        how += " Its history is too short to show a season, so it takes the one that most like items share."
    if any(month.change == "Inherited" for month in outlook.past):
        how += " The history includes that of its predecessor."
    saw = MOVED.get(outlook.stored.flag) or _saw(outlook)
    return f"{saw} {how.replace('It ', 'The forecast ', 1)}"
