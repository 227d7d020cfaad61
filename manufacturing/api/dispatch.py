from typing import Any

from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.base import Routes
from common.methods.plain import as_json
from common.models.roles import SCHEDULERS
from inventory.models import WorkCenter
from manufacturing.methods.dispatching import RULES
from manufacturing.selectors.dispatch import Shop
from manufacturing.selectors.shop_lists import scheduled_lines
from manufacturing.selectors.standing import published_standing
from manufacturing.selectors.visible import visible_centres
from manufacturing.services.dispatch import dispatch_rule_set
from manufacturing.views.dispatch import line_values


class DispatchQuery(serializers.Serializer[Any]):
    work_center = serializers.CharField(required=False, help_text="A code. Without it, all of your work centres.")
    rule = serializers.ChoiceField(list(RULES), required=False, help_text="Try this rule in place of those in force.")


class DispatchChoice(DispatchQuery):
    rule = serializers.ChoiceField(list(RULES))


class DispatchRoutes(Routes):
    write_roles = SCHEDULERS
    filter_backends = []
    pagination_class = None

    def _centres(self, code: str | None) -> list[WorkCenter]:
        centres = visible_centres(self.user)
        return list(centres) if code is None else [get_object_or_404(centres, code__iexact=code)]

    def _lists(self, centres: list[WorkCenter], rule: str = "") -> Response:
        shop, ids = Shop(timezone.localdate()), {centre.pk for centre in centres}
        standing = None if rule else published_standing()
        found = scheduled_lines(standing, ids, self.user) if standing else shop.lines(ids, rule)
        lines = [line_values(line) | {"id": line.order.pk, "version": line.order.version} for line in found]
        rules = {centre.code: shop.rule_of(centre.pk) for centre in centres}
        return Response(
            as_json({"rules": rules, "lines": lines, "compared": shop.compare(ids), "scheduled": bool(standing)})
        )

    @extend_schema(parameters=[DispatchQuery], responses=OpenApiTypes.OBJECT)
    def list(self, request: Request) -> Response:
        """The `lines` in order of start, `scheduled` or by the `rules` in force; and the four rules `compared`."""
        query = self.valid_query(DispatchQuery)
        return self._lists(self._centres(query.get("work_center")), query.get("rule", ""))

    @extend_schema(request=DispatchChoice, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=False)
    def rule(self, request: Request) -> Response:
        """Put a rule in force."""
        values = self.valid(DispatchChoice)
        centres = self._centres(values.get("work_center"))
        dispatch_rule_set(user=self.user, centres=centres, rule=values["rule"])
        return self._lists(centres)
