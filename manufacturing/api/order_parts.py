"""The routes for an order's parts, which work orders and subcontracted purchase lines share."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import Routes, amount_field, id_field
from common.models.roles import PLANNERS
from inventory.models import OrderLine
from inventory.selectors.access import within
from manufacturing.documents.printing import pick_list_print
from manufacturing.models import OrderPart
from manufacturing.selectors.order_parts import picks
from manufacturing.selectors.records import plan_date
from manufacturing.selectors.subcontracts import lines_to_send, parts_at_vendors, visible_purchase_lines
from manufacturing.services import issuing

PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}


class OrderPartSerializer(serializers.Serializer[Any]):
    sku = serializers.CharField(source="item.sku")
    quantity = amount_field(source="part.quantity", help_text="For the whole order.")
    issued_quantity = amount_field(source="part.issued_quantity")
    used_quantity = amount_field(source="part.used_quantity")
    to_issue = amount_field(source="part.to_issue")
    stands_for = serializers.CharField(source="part.stands_for", allow_null=True)
    on_shelf = amount_field()
    short = amount_field(help_text="After what other orders have yet to take.")


class PartsVersion(serializers.Serializer[Any]):
    version = id_field(required=False, help_text="The order's, or the purchase line's.")


class NamedPart(serializers.Serializer[Any]):
    sku = serializers.CharField(max_length=200)
    quantity = amount_field()


class PartsReturn(PartsVersion):
    parts = NamedPart(many=True)


class PartsIssue(PartsVersion):
    parts = NamedPart(many=True, required=False, help_text="Without it, all that is left.")
    extra = serializers.BooleanField(required=False, help_text="Allow more than the order needs.")


class PartSet(PartsVersion, NamedPart):
    pass


class PartSubstitute(PartsVersion):
    sku = serializers.CharField(max_length=200)
    by = serializers.CharField(max_length=200)
    quantity = amount_field(required=False, help_text="Of the part. Without it, all that is not issued.")
    by_quantity = amount_field(required=False)


def _posts(request: Any) -> Callable[[Any], Any]:
    return extend_schema(request=request, responses=OrderPartSerializer(many=True), filters=False)


class PartRoutes(Routes):
    """Each change answers with the parts as they then stand."""

    def _parts(self) -> Response:
        return Response(OrderPartSerializer(picks(self.get_object()), many=True).data)

    def _change(self, service: Callable[..., str], serializer: type[PartsVersion]) -> Response:
        order, values = self.get_object(), self.valid(serializer)
        if "parts" in values:
            values["parts"] = [(part["sku"], part["quantity"]) for part in values["parts"]]
        service(user=self.user, order=order, **values)
        return self._parts()

    @_posts(None)
    @action(["get"], detail=True, pagination_class=None)
    def parts(self, request: Request, pk: str) -> Response:
        """Its own list, or what its bill would give it."""
        return self._parts()

    @_posts(PartsIssue)
    @action(["post"], detail=True, pagination_class=None)
    def issue(self, request: Request, pk: str) -> Response:
        """Take parts off the shelf, for the shop or the vendor."""
        return self._change(issuing.parts_issue, PartsIssue)

    @_posts(PartsReturn)
    @action(["post"], detail=True, pagination_class=None, url_path="return")
    def take_back(self, request: Request, pk: str) -> Response:
        return self._change(issuing.parts_return, PartsReturn)

    @_posts(PartSubstitute)
    @action(["post"], detail=True, pagination_class=None)
    def substitute(self, request: Request, pk: str) -> Response:
        return self._change(issuing.part_substitute, PartSubstitute)

    @_posts(PartSet)
    @action(["post"], detail=True, pagination_class=None, url_path="set-part")
    def set_part(self, request: Request, pk: str) -> Response:
        """Add a part, or change what the whole order needs of it."""
        return self._change(issuing.part_set, PartSet)

    @_posts(PartsVersion)
    @action(["post"], detail=True, pagination_class=None, url_path="copy-bill")
    def copy_bill(self, request: Request, pk: str) -> Response:
        return self._change(issuing.parts_renew, PartsVersion)

    @_posts(PartsVersion)
    @action(["post"], detail=True, pagination_class=None, url_path="write-off")
    def write_off(self, request: Request, pk: str) -> Response:
        """Count what a finished order has left over as used."""
        return self._change(issuing.parts_write_off, PartsVersion)

    @extend_schema(responses=PDF)
    @action(["get"], detail=True, url_path="pick-list")
    def pick_list(self, request: Request, pk: str) -> HttpResponseBase:
        return pick_list_print(self.get_object())


class SubcontractRoutes(PartRoutes):
    """By the id of a purchase order's line."""

    queryset = OrderLine.objects.all()
    write_roles = PLANNERS
    filter_backends = []

    def get_queryset(self) -> QuerySet[OrderLine]:
        return visible_purchase_lines(self.user)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def list(self, request: Request) -> Response:
        """The lines that have parts `to_send`, and what is `at_vendors`."""

        def named(line: OrderLine) -> dict[str, Any]:
            return {
                "id": line.pk,
                "order": line.order.number,
                "line": line.line,
                "vendor": line.order.vendor and line.order.vendor.code,
            }

        to_send = [
            named(one.line) | {"send_by": one.send_by, "parts": [{"sku": sku, "quantity": n} for sku, n in one.parts]}
            for one in lines_to_send(self.user, plan_date(timezone.localdate()))
        ]
        there = [
            named(one.line) | {"sku": str(one.part), "quantity": one.part.unused, "value": one.value}
            for one in parts_at_vendors(within(OrderPart.objects.all(), self.user))
        ]
        return Response({"to_send": to_send, "at_vendors": there})
