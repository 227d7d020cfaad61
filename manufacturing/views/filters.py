"""Filters that the scheduler's lists share. `item` is the path from a row to its item."""

from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field

from inventory.models import Item, WorkCenter
from manufacturing.models import BomLine, RoutingStep
from manufacturing.selectors.visible import visible_centres


def _families() -> list[tuple[str, str]]:
    planned = (
        Item.objects.filter(
            Q(source="make")
            | Q(pk__in=BomLine.objects.values("component"))
            | Q(pk__in=BomLine.objects.values("parent"))
        )
        .exclude(category="")
        .order_by("category")
    )
    return [(name, name) for name in planned.values_list("category", flat=True).distinct()]


class FamilyFilter(django_filters.ChoiceFilter):
    def __init__(self, item: str) -> None:
        super().__init__(f"{item}__category", choices=_families, label="Family", empty_label="All families")


def _own_centres(request: Any) -> QuerySet[WorkCenter]:
    return visible_centres(request.user) if request and request.user.is_authenticated else WorkCenter.objects.none()


@extend_schema_field(OpenApiTypes.STR)
class CentreFilter(django_filters.ModelChoiceFilter):
    def __init__(self, item: str) -> None:
        super().__init__(
            item, queryset=_own_centres, to_field_name="code", label="Work centre", empty_label="All work centres"
        )

    def filter(self, qs: QuerySet[Any], value: WorkCenter | None) -> QuerySet[Any]:
        if value is None:
            return qs
        here = {f"{self.field_name.removesuffix('item')}location": value.location_id} if value.location_id else {}
        return qs.filter(
            **here, **{f"{self.field_name}__in": RoutingStep.objects.filter(work_center=value).values("item")}
        )
