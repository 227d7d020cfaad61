import django_filters
from django.db.models import Exists, OuterRef, QuerySet

from common.views.lists import Search
from forecasting.models import Adjustment, Forecast
from forecasting.selectors.accuracy import GROUPINGS
from forecasting.views.forms import categories
from inventory.models import Location
from inventory.selectors.access import within


class ForecastFilter(django_filters.FilterSet):
    q = Search("item_location__item__sku", "item_location__item__name", hint="SKU or name")
    category = django_filters.ChoiceFilter(
        GROUPINGS["category"], label="Category", choices=categories, empty_label="All categories"
    )
    location = django_filters.ModelChoiceFilter(
        "item_location__location",
        label="Location",
        to_field_name="code",
        empty_label="All locations",
        queryset=lambda request: within(Location.objects.all(), getattr(request, "user", None), "pk"),
    )
    pattern = django_filters.ChoiceFilter(label="Pattern", choices=Forecast.Pattern.choices, empty_label="All patterns")
    adjusted = django_filters.ChoiceFilter(
        label="Adjustment", choices=Adjustment.Kind.choices, empty_label="Adjusted or not", method="having"
    )

    def having(self, rows: QuerySet[Forecast], _: str, kind: str) -> QuerySet[Forecast]:
        return rows.filter(Exists(Adjustment.objects.filter(item_location=OuterRef("pk"), kind=kind)))
