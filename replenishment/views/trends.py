"""A manager's tiles: each figure as it stands, over the last year, and opening to its items."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Sum
from django.urls import reverse

from common.documents.charts import Chart, Series
from common.methods.wording import counted
from common.models import Company, User
from common.templatetags.common import num, percent
from inventory.selectors.visible import late_lines
from replenishment.selectors.proposals import undecided
from replenishment.selectors.trends import FILL_DAYS, trends


@dataclass(frozen=True)
class Tile:
    label: str
    figure: str
    note: str
    url: str
    chart: Chart | None


def tiles(user: User, today: date) -> list[Tile]:
    if not (weeks := trends(user, today)):
        return []
    last, sign, overview = weeks[-1], Company.current().currency, reverse("replenishment:overview")
    labels = [f"{week.day.day} {week.day:%b}" for week in weeks]

    def tile(label: str, figure: str, note: str, url: str, name: str, scale: float = 1) -> Tile:
        values = [None if (value := getattr(week, name)) is None else value * scale for week in weeks]
        series = [Series(label, values, markers=len(weeks) < 8)]
        chart = Chart(f"{label}, week by week", labels, series, from_zero=name != "fill_rate", height=110)
        return Tile(label, figure, note, url, chart if len(weeks) > 1 else None)

    late = late_lines(user, today).filter(order__kind="purchase").values("order__vendor").distinct().order_by().count()
    awaiting = undecided(user).aggregate(total=Sum("value", default=0))["total"]
    found = f"Of the forecast, what found stock in {FILL_DAYS} days"
    overdue = f"Overdue, from {counted(late, 'vendor')}"
    return [
        tile("Fill rate", percent(last.fill_rate, 1), found, f"{overview}?show=out", "fill_rate", 100),
        tile("Stock value", sign + num(last.stock, 0), "At cost", f"{overview}?show=stock", "stock"),
        tile("Turns", num(last.turns, 1), "A year's demand over stock", f"{overview}?show=slow", "turns"),
        tile("Excess", sign + num(last.excess, 0), "Above order levels", f"{overview}?show=excess", "excess"),
        tile("Late vendors", sign + num(last.late, 0), overdue, reverse("replenishment:late"), "late"),
        tile(
            "Awaiting approval",
            sign + num(awaiting, 0),
            "On the worklist",
            reverse("replenishment:worklist"),
            "awaiting",
        ),
    ]
