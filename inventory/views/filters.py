from typing import Any

import django_filters
from django.db.models import QuerySet

from inventory.models import Location
from inventory.selectors.access import within


def _own_locations(request: Any) -> QuerySet[Location]:
    return within(Location.objects.all(), getattr(request, "user", None), "pk")


class LocationFilter(django_filters.ModelChoiceFilter):
    """A choice among the person's locations, by code."""

    def __init__(self, field_name: str = "item_location__location") -> None:
        super().__init__(
            field_name, queryset=_own_locations, to_field_name="code", label="Location", empty_label="All locations"
        )
