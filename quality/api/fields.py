from typing import Any

from django.db import models
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from quality.methods.readings import parse_reading


@extend_schema_field(OpenApiTypes.DOUBLE)
class Reading(serializers.Field[float, Any, float, Any]):
    """A number, or text with a decimal comma or point, as a gauge sends it."""

    def to_internal_value(self, data: Any) -> float:
        try:
            return parse_reading(str(data))
        except ValueError as error:
            raise serializers.ValidationError(f"This {error}.") from None

    def to_representation(self, value: float) -> float:
        return value


class Coded(serializers.CharField):
    """A record, by its code in any letter case."""

    def __init__(self, model: type[models.Model], field: str = "code", **options: Any) -> None:
        super().__init__(max_length=64, **options)
        self.model, self.field = model, field

    def run_validation(self, *args: Any, **kwargs: Any) -> Any:
        code = super().run_validation(*args, **kwargs)
        if code is None:
            return None
        found = self.model._default_manager.filter(**{f"{self.field}__iexact": code}).first()
        if found is None:
            raise serializers.ValidationError(f"There is no {self.model._meta.verbose_name} {code!r}.")
        return found
