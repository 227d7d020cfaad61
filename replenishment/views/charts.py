import numpy as np

from common.documents.charts import Chart, Series
from common.methods.months import month_from_number
from forecasting.selectors.history import calendar_load, demand_matrix
from inventory.models import ItemLocation
from replenishment.planning.situation import Situation


def projection_chart(where: ItemLocation, now: Situation) -> Chart | None:
    """Stock at the end of each day, with open orders only, and with the plan's new ones too."""
    catalogue, (row,) = now.catalogue, now.catalogue.rows_of([where.pk])
    if row < 0:
        return None
    runs_out = now.projection.runs_out[row]
    reach = max(2 * catalogue.lead_time_days[row] + 30, 90, (runs_out + 21) * (runs_out < now.timeline.days))
    days = np.arange(int(min(reach, now.timeline.days)))
    projected, planned = now.projection.balance(row, days).round(4), now.balance_with_plan(row, days).round(4)
    series = [Series("With open orders", projected)]
    if not np.array_equal(projected, planned):
        series.append(Series("With the plan", planned, colour="accent", dashed=True))
    safety_stock = now.mrp_safety_stock[row] if catalogue.by_mrp[row] else now.policies.safety_stock[row]
    if now.rule.point[row] >= 0:
        series.append(Series("Order point", np.full(len(days), now.rule.point[row]), colour="warn", dashed=True))
    if safety_stock > 0:
        series.append(Series("Safety stock", np.full(len(days), safety_stock), colour="muted", dashed=True))
    labels = [f"{day.day} {day:%b}" + f" {day:%Y}" * (len(days) > 300) for day in map(now.timeline.date_of, days)]
    return Chart("Projected stock, day by day", labels, series, y_title=where.item.unit)


def sales_chart(where: ItemLocation, now: Situation) -> Chart | None:
    """Thirteen months of its own sales, the last of them so far, and six of forecast."""
    calendar, (row,) = calendar_load(), now.catalogue.rows_of([where.pk])
    month = calendar.month_of(now.as_of)
    sold = demand_matrix(np.array([where.pk]), month + 1, calendar, months=13)[0]
    ahead = now.timeline.monthly[row, :6] if row >= 0 else np.zeros(0)
    if not (np.nansum(sold) or ahead.any()):
        return None
    months = [month_from_number(at) for at in range(month + 1 - len(sold), month + max(len(ahead), 1))]
    series = [Series("Sold", sold, "bar"), Series("Forecast", [*[None] * (len(sold) - 1), *ahead], colour="accent")]
    return Chart("Sales and forecast by month", [f"{one:%b %y}" for one in months], series, height=150)
