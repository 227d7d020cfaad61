from forecasting.models import ForecastSetup
from inventory.models import ItemLocation


def version_of(item_location: ItemLocation) -> int:
    return ForecastSetup.objects.filter(pk=item_location.pk).values_list("version", flat=True).first() or 0
