from collections.abc import Iterable

from forecasting.models import Forecast, ItemLink
from forecasting.planning.forecasts import forecasts_compute
from forecasting.selectors.outlook import forecast_date, forecast_horizon
from forecasting.services.forecasts import forecasts_publish
from inventory.models import ItemLocation
from inventory.selectors.catalogue import load_catalogue


def item_refresh(item_location: ItemLocation, also: Iterable[int | None] = ()) -> None:
    """Forecast an item and its successors again, in the transaction that changed what they are made from."""
    stored = Forecast.objects.filter(pk=item_location.pk).first()
    successors = ItemLink.objects.filter(predecessor=item_location.item_id).values_list("item_id", flat=True)
    catalogue = load_catalogue({item_location.item_id, *successors, *filter(None, also)})
    forecasts_publish(forecasts_compute(catalogue, forecast_date(stored), forecast_horizon(stored)))
