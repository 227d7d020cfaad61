from django.db.models import QuerySet

from common.api.base import ReadRoutes
from inventory.api.fields import AtItemLocation, ItemLocationFilter
from inventory.selectors.access import within
from replenishment.models import Policy


class PolicySerializer(AtItemLocation[Policy]):
    class Meta:
        model = Policy
        fields = "__all__"


class PolicyRoutes(ReadRoutes):
    queryset = Policy.objects.select_related("item_location__item", "item_location__location").order_by("pk")
    serializer_class = PolicySerializer
    filterset_class = ItemLocationFilter

    def get_queryset(self) -> QuerySet[Policy]:
        return within(super().get_queryset(), self.user)
