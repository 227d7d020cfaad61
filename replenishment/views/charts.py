import numpy as np

from common.documents.charts import Chart, Series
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
