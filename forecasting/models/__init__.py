from forecasting.models.events import Promotion, Stockout
from forecasting.models.forecasts import METHOD_NAMES, Forecast
from forecasting.models.steering import Adjustment, Driver, ForecastOptions, ForecastSetup, ItemLink

__all__ = [
    "METHOD_NAMES",
    "Adjustment",
    "Driver",
    "Forecast",
    "ForecastOptions",
    "ForecastSetup",
    "ItemLink",
    "Promotion",
    "Stockout",
]
