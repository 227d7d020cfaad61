"""What every API route is built from."""

from datetime import date
from decimal import Decimal
from typing import Any, cast

from rest_framework import mixins, serializers, viewsets

from common.methods.amounts import LARGEST, PLACES
from common.models import User
from common.models.roles import ADMINS, EVERYONE, Roles


def _read(reader: serializers.BaseSerializer[Any]) -> dict[str, Any]:
    reader.is_valid(raise_exception=True)
    # As on pages: a mistyped year would otherwise be stored, and overflow in a later sum.
    for name, value in reader.validated_data.items():
        if isinstance(value, date) and not 1900 <= value.year <= 2200:
            raise serializers.ValidationError({name: ["Enter a date between 1900 and 2200."]})
    return reader.validated_data


class Routes(viewsets.GenericViewSet[Any]):
    """A group of routes. One `@action` can set its own `write_roles`."""

    read_roles: Roles = EVERYONE
    write_roles: Roles = ADMINS
    lookup_value_regex = r"\d{1,18}"

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def valid(self, serializer: type[serializers.BaseSerializer[Any]]) -> dict[str, Any]:
        """The request's body as `serializer` reads it; bad input answers 400."""
        return _read(serializer(data=self.request.data, context=self.get_serializer_context()))

    def valid_query(self, serializer: type[serializers.BaseSerializer[Any]]) -> dict[str, Any]:
        return _read(serializer(data=self.request.query_params))


class ReadRoutes(mixins.ListModelMixin, mixins.RetrieveModelMixin, Routes):
    """A paged list and its single records."""


def amount_field(*, least: Decimal | int = 0, **options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(
        max_digits=24, decimal_places=PLACES, min_value=Decimal(least), max_value=LARGEST, **options
    )


def id_field(**options: Any) -> serializers.IntegerField:
    """An id or a version: a whole number that the database can hold."""
    return serializers.IntegerField(min_value=0, max_value=2**62, **options)
