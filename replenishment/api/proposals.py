from typing import Any

import django_filters
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import ReadRoutes, amount_field, id_field
from common.methods.errors import Refused
from common.models import User
from common.models.roles import BUYERS, MANAGERS
from inventory.api.fields import AtItemLocation, CodeField, ItemLocationFilter
from inventory.models import Location, Vendor
from inventory.selectors.access import within
from inventory.selectors.prices import PriceList
from inventory.services.item_locations import item_location_ensure
from replenishment.models import Proposal
from replenishment.planning.offers import Sourcing
from replenishment.planning.situation import situation_of
from replenishment.selectors.proposals import RELATED, bought_by
from replenishment.selectors.warnings import Warner, without_warnings
from replenishment.selectors.workings import visible_working
from replenishment.services.approval import proposals_approve
from replenishment.services.auto_approval import auto_approval_set, auto_limit
from replenishment.services.bridging import shortage_bridge
from replenishment.services.naming import proposals_name_vendor
from replenishment.services.proposals import proposal_add, proposal_edit, proposals_reject


class ProposalList(serializers.ListSerializer[Proposal]):
    def to_representation(self, lines: Any) -> list[Any]:
        self.child.warner = Warner(lines := list(lines))  # type: ignore[union-attr]
        return super().to_representation(lines)


class ProposalSerializer(AtItemLocation[Proposal]):
    #: A list gives one for all its lines.
    warner: Warner | None = None
    source = serializers.CharField(source="supplier.code", allow_null=True, help_text="The vendor or sending location.")  # type: ignore[assignment]
    flags = serializers.ListField(child=serializers.CharField())
    warnings = serializers.SerializerMethodField()
    months_before = serializers.FloatField(source="judged_by.cover", allow_null=True, help_text="Of cover.")
    months_after = serializers.FloatField(source="cover_after", allow_null=True)
    working = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField()), help_text="Rows of label, figure and note."
    )
    order = serializers.IntegerField(source="order_line.order_id", allow_null=True)

    class Meta:
        model = Proposal
        fields = [
            *("id", "version", "status", "kind", "origin", "sku", "location", "source", "quantity", "unit_cost"),
            *("value", "pack_size", "suggested_quantity", "edited", "flags", "due_on", "runs_out_on", "working"),
            *("warnings", "months_before", "months_after", "currency", "vendor_price"),
            *("reason", "away_until", "order"),
        ]
        list_serializer_class = ProposalList

    def get_warnings(self, line: Proposal) -> list[str]:
        return [one.label for one in (self.warner or Warner([line])).of(line)]

    def to_representation(self, instance: Proposal) -> dict[str, Any]:
        shown = super().to_representation(instance)
        return shown | {"working": visible_working(instance, self.context["request"].user)}


class ProposalEdit(serializers.Serializer[Any]):
    version = id_field()
    quantity = amount_field(required=False)
    vendor = CodeField(Vendor, required=False)
    unit_cost = amount_field(required=False, help_text="Only where master data has no price.")


class ProposalAdd(serializers.Serializer[Any]):
    sku = serializers.CharField()
    location = serializers.CharField()
    quantity = amount_field()
    vendor = CodeField(Vendor, required=False)
    from_location = CodeField(Location, required=False, help_text="Makes the line a transfer.")
    unit_cost = amount_field(required=False)


class VendorOffer(serializers.Serializer[Any]):
    vendor = serializers.CharField(source="vendor.code")
    quantity = serializers.FloatField(source="quote.quantity")
    unit_cost = serializers.FloatField(source="quote.unit_cost", allow_null=True)
    lead_time_days = serializers.IntegerField(source="quote.terms.lead_time_days")
    on_time_share = serializers.FloatField(allow_null=True)
    arrives_on = serializers.DateField(source="quote.arrives_on")
    total_cost = serializers.FloatField(source="quote.total", allow_null=True)
    bridge = serializers.FloatField(help_text="What `bridge/` would buy from it; 0 if it would cut no shortage.")


class Bridge(serializers.Serializer[Any]):
    version = id_field()
    vendor = CodeField(Vendor)


class AutoLimit(serializers.Serializer[Any]):
    limit = amount_field(allow_null=True, help_text="For one supplier in one day. Null is off.")


class ProposalVersion(serializers.Serializer[Any]):
    id = id_field()
    version = id_field()


class Approve(serializers.Serializer[Any]):
    proposals = ProposalVersion(many=True, allow_empty=False)


class Reject(Approve):
    reason = serializers.CharField(max_length=500)
    until = serializers.DateField(help_text="The lines are not proposed again before this day.")


class NameVendor(Approve):
    vendor = serializers.CharField(max_length=64, help_text="A code or a name.")
    add = serializers.BooleanField(default=False, help_text="Make the vendor, if it is not known.")
    lead_time_days = serializers.IntegerField(required=False, min_value=0, max_value=3650, help_text="Else the item's.")


def _ids() -> serializers.ListField:
    return serializers.ListField(child=serializers.IntegerField())


APPROVED = inline_serializer("Approved", {"approved": _ids(), "escalated": _ids(), "orders": _ids()})


def _versions(chosen: list[dict[str, int]]) -> dict[int, int]:
    versions = {line["id"]: line["version"] for line in chosen}
    if any(versions[line["id"]] != line["version"] for line in chosen):
        raise Refused("A proposal is named with two versions.")
    return versions


class ProposalFilter(ItemLocationFilter):
    status = django_filters.ChoiceFilter(choices=Proposal.Status.choices)
    kind = django_filters.ChoiceFilter(choices=Proposal.Kind.choices)
    vendor = django_filters.CharFilter("vendor__code", "iexact")
    abc_class = django_filters.CharFilter("item_location__abc_class", "iexact")
    buyer = django_filters.CharFilter(method="of_buyer", help_text="A user name.")

    def of_buyer(self, lines: QuerySet[Proposal], _: str, name: str) -> QuerySet[Proposal]:
        return lines.filter(bought_by(User.objects.filter(username=name).first()))


class ProposalRoutes(ReadRoutes):
    """Suggested orders. A stale version, or a line that is already decided, answers 409."""

    queryset = Proposal.objects.select_related(*RELATED, "order_line")
    serializer_class = ProposalSerializer
    filterset_class = ProposalFilter
    write_roles = BUYERS

    def get_queryset(self) -> QuerySet[Proposal]:
        return within(super().get_queryset(), self.user)

    @extend_schema(request=ProposalAdd, responses={201: ProposalSerializer})
    @transaction.atomic
    def create(self, request: Request) -> Response:
        values = self.valid(ProposalAdd)
        where = item_location_ensure(values.pop("sku"), values.pop("location"))
        line = proposal_add(user=self.user, item_location=where, source=values.pop("from_location", None), **values)
        return Response(ProposalSerializer(line, context=self.get_serializer_context()).data, 201)

    @extend_schema(request=ProposalEdit)
    def partial_update(self, request: Request, pk: str) -> Response:
        line = proposal_edit(user=self.user, proposal_id=self.get_object().pk, **self.valid(ProposalEdit))
        return Response(ProposalSerializer(line, context=self.get_serializer_context()).data)

    @extend_schema(responses=VendorOffer(many=True), filters=False)
    @action(["get"], detail=True, pagination_class=None)
    def offers(self, request: Request, pk: str) -> Response:
        """The line as each of the item's vendors would supply it."""
        line = self.get_object()
        items = [line.item_location.item_id]
        offers = Sourcing(situation_of(items, timezone.localdate()), PriceList(items)).offers(line)
        return Response(VendorOffer(offers, many=True).data)

    @extend_schema(request=Bridge)
    @action(["post"], detail=True)
    def bridge(self, request: Request, pk: str) -> Response:
        """Move what would go short to a faster vendor. Answers with that vendor's line."""
        line = shortage_bridge(user=self.user, proposal_id=self.get_object().pk, **self.valid(Bridge))
        return Response(ProposalSerializer(line, context=self.get_serializer_context()).data)

    @extend_schema(responses=Approve, filters=True)
    @action(["get"], detail=False, pagination_class=None)
    def clean(self, request: Request) -> Response:
        """The lines without a warning, as a body for `approve/`."""
        lines = without_warnings(list(self.filter_queryset(self.get_queryset()).filter(status="open")))
        return Response({"proposals": ProposalVersion(lines, many=True).data})

    @extend_schema(request=AutoLimit, responses=AutoLimit, filters=False)
    @action(["get", "put"], detail=False, url_path="auto-approval", write_roles=MANAGERS)
    def auto_approval(self, request: Request) -> Response:
        """Whether plans approve lines without a warning, and up to how much."""
        if request.method == "PUT":
            auto_approval_set(user=self.user, **self.valid(AutoLimit))
        return Response(AutoLimit({"limit": (rule := auto_limit()) and rule[0]}).data)

    @extend_schema(request=Approve, responses={200: APPROVED, 202: APPROVED})
    @action(["post"], detail=False)
    def approve(self, request: Request) -> Response:
        """200 when every line became an order; 202 when some were above the caller's limit and were escalated."""
        result = proposals_approve(user=self.user, versions=_versions(self.valid(Approve)["proposals"]))
        body = {name: [record.pk for record in records] for name, records in vars(result).items()}
        return Response(body, 202 if result.escalated else 200)

    @extend_schema(request=NameVendor, responses=inline_serializer("Named", {"proposals": ProposalVersion(many=True)}))
    @action(["post"], detail=False, url_path="name-vendor")
    def name_vendor(self, request: Request) -> Response:
        """Give many buys one vendor. The answer has their new versions, as `approve/` takes them."""
        values = self.valid(NameVendor)
        lines = proposals_name_vendor(user=self.user, versions=_versions(values.pop("proposals")), **values)
        return Response({"proposals": ProposalVersion(lines, many=True).data})

    @extend_schema(request=Reject, responses=inline_serializer("Rejected", {"rejected": _ids()}))
    @action(["post"], detail=False)
    def reject(self, request: Request) -> Response:
        values = self.valid(Reject)
        lines = proposals_reject(user=self.user, versions=_versions(values.pop("proposals")), **values)
        return Response({"rejected": [line.pk for line in lines]})
