from datetime import date, timedelta

import numpy as np

from common.documents.charts import Chart, Series
from forecasting.selectors.forecasts import forecasts_load
from inventory.models import ItemLocation
from replenishment.planning.policies import echelon_forecasts
from replenishment.selectors.policies import policies_load
from replenishment.selectors.situation import Situation
from replenishment.selectors.stocking import planning_catalogue


def projection_chart(item_location: ItemLocation, today: date, now: Situation | None = None) -> Chart | None:
    """Stock day by day if demand follows the forecast, with and without the lines that await approval."""
    if now is None:
        catalogue = planning_catalogue(today, [item_location.item_id])
        now = Situation(catalogue, policies_load(catalogue), today)
    catalogue, policies, stock = now.catalogue, now.policies, now.stock
    (row,) = catalogue.rows_of([item_location.pk])
    if row < 0 or catalogue.by_mrp[row] or np.isnan(policies.safety_stock[row]):
        return None
    days = np.arange(int(min(max(2 * catalogue.lead_time_days[row] + 30, 90), 365)))
    forecasts = echelon_forecasts(catalogue, forecasts_load(catalogue, today, 14))
    edges = (forecasts.edges - np.datetime64(today)).astype(float)
    used = np.interp(days, edges, np.append(0, np.cumsum(forecasts.monthly[row])))
    mine = stock.receipts.row == row
    arrives = np.maximum((stock.receipts.day[mine] - np.datetime64(today)).astype(int), 0)
    projected = stock.free[row] - (used - used[0]) + (days[:, None] >= arrives) @ stock.receipts.quantity[mine]
    series = [Series("Projected stock", projected)]
    if pending := [line for line in now.pending if line.item_location_id == item_location.pk]:
        added = sum((days >= line.lead_time_days) * float(line.quantity) for line in pending)
        series.append(Series("If approved today", projected + added, colour="accent", dashed=True))
    series += [
        Series("Order point", np.full(len(days), policies.order_point[row]), colour="warn", dashed=True),
        Series("Safety stock", np.full(len(days), policies.safety_stock[row]), colour="muted", dashed=True),
    ]
    labels = [f"{day.day} {day:%b}" for day in (today + timedelta(int(n)) for n in days)]
    return Chart("Projected stock against the order point", labels, series, y_title=item_location.item.unit)
