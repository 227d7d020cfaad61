"""Parts that many routes share."""

from datetime import date
from typing import Any, TypeVar

import django_filters
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from rest_framework import serializers

from common.api.base import amount_field
from inventory.methods.picking import LotPart

Record = TypeVar("Record", bound=models.Model)


class AtItemLocation(serializers.ModelSerializer[Record]):
    sku = serializers.CharField(source="item_location.item.sku", read_only=True)
    location = serializers.CharField(source="item_location.location.code", read_only=True)


class ItemLocationFilter(django_filters.FilterSet):
    sku = django_filters.CharFilter("item_location__item__sku", "iexact")
    location = django_filters.CharFilter("item_location__location__code", "iexact")


class CodeField(serializers.CharField):
    """A record's code on the way in, read as the record."""

    def __init__(self, model: type[models.Model], **options: Any) -> None:
        super().__init__(**options)
        self.model = model

    def to_representation(self, value: Any) -> str:
        return value.code

    def run_validation(self, data: Any = serializers.empty) -> Any:
        code = super().run_validation(data)
        if code is None:
            return None
        record = self.model._default_manager.filter(code__iexact=code).first()
        if record is None:
            raise serializers.ValidationError(f"There is no {self.model._meta.verbose_name} {code!r}.")
        return record


class LotQuantity(serializers.Serializer[Any]):
    quantity = amount_field()
    lot = serializers.CharField(max_length=64, required=False, allow_blank=True)
    expires_on = serializers.DateField(
        required=False, validators=[MinValueValidator(date(1900, 1, 1)), MaxValueValidator(date(2200, 12, 31))]
    )
    bin = serializers.CharField(max_length=64, required=False, allow_blank=True)

    def validate(self, attrs: dict[str, Any]) -> LotPart:
        return LotPart(**attrs)


def scans_field() -> serializers.ListField:
    return serializers.ListField(
        child=serializers.CharField(max_length=2000, allow_blank=True),
        help_text="Bar codes, GS1 codes or RFID tags, as they were read. A tag counts once.",
    )
