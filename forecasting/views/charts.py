from common.documents.charts import Chart, Series
from common.methods.errors import Refused
from forecasting.planning.comparison import Comparison
from forecasting.selectors.outlook import Outlook
from inventory.models import ItemLocation
from inventory.selectors.catalogue import Catalogue

MONTHS_SHOWN = 36


def outlook_chart(outlook: Outlook, *, detailed: bool = True) -> Chart:
    """History, cleaned history where it differs, the forecast and its bands."""
    past, coming = outlook.past[-MONTHS_SHOWN:], outlook.coming
    before, after = [None] * len(past), [None] * len(coming)

    def ahead(name: str) -> list[float | None]:
        return [*before, *(getattr(month, name) for month in coming)]

    series = [
        Series("Demand", [*(month.demand for month in past), *after], "bar", "muted"),
        Series("Forecast", ahead("total"), markers=True),
        Series("80% band", ahead("high_80"), "band", low=ahead("low_80")),
    ]
    if any(month.change for month in past):
        changed = [month.cleaned if month.change else None for month in past]
        series.insert(1, Series("Cleaned", [*changed, *after], "points", "warn"))
    if detailed:
        series.append(Series("95% band", ahead("high_95"), "band", "muted", low=ahead("low_95")))
        if any(month.forecast is not None for month in past):
            then = [month.forecast if month.override is None else month.override for month in past]
            series.append(Series("Forecast at the time", [*then, *after], dashed=True))
        if any(abs(month.total - month.statistical) > 1e-6 for month in coming):
            series.append(Series("Statistical", ahead("statistical"), colour="accent", dashed=True))
    return Chart(
        f"Monthly demand and forecast of {outlook.item_location}",
        [f"{month:%b %Y}" for month in [*(one.month for one in past), *(one.month for one in coming)]],
        series,
        y_title=f"{outlook.item_location.item.unit} a month",
    )


def forecast_chart(item_location: ItemLocation, catalogue: Catalogue | None = None) -> Chart:
    """For the item page. A retired item-location gets an empty chart."""
    try:
        return outlook_chart(Outlook(item_location, catalogue=catalogue), detailed=False)
    except Refused as refusal:
        return Chart(str(refusal), [], [])


def comparison_chart(outlook: Outlook, comparison: Comparison, current: str) -> Chart:
    """The held-out months under the three best models and the one in use."""
    past = outlook.past[-MONTHS_SHOWN:]
    before = [None] * (len(past) - comparison.months)
    shown = [trial for place, trial in enumerate(comparison.trials) if place < 3 or trial.method == current]
    return Chart(
        f"Forecasts of the last {comparison.months} months, made without them",
        [f"{month.month:%b %Y}" for month in past],
        [
            Series("Cleaned demand", [month.cleaned for month in past], "bar", "muted"),
            *(Series(t.name, [*before, *t.forecast], colour=at, markers=True) for at, t in enumerate(shown)),
        ],
        height=220,
    )
