from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models.functions import Coalesce

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Column
from inventory.selectors.access import within
from replenishment.models import Policy, Proposal
from replenishment.selectors.outlook import visible_outlook
from replenishment.selectors.proposals import RELATED
from replenishment.selectors.purchase_plan import COLUMNS, PurchasePlan
from replenishment.selectors.warnings import Warner

PLACE = "item_location__item__sku", "item_location__location__code"


@register
class Policies(Table):
    name, importable = "policies", False
    description = "Order up to the level when the position is at or below the point."
    columns = [
        Column(name)
        for name in ("sku", "location", "planning", "safety_stock", "order_point", "order_level", "order_quantity")
    ]

    def rows(self) -> Iterable[Sequence[Any]]:
        policies = within(Policy.objects.order_by(*PLACE), self.user)
        return policies.values_list(*PLACE, "item_location__mode", *self.header[3:]).iterator(5000)


@register
class Proposals(Table):
    name, importable = "proposals", False
    description = "Suggested orders and what became of them."
    columns = [
        Column(name)
        for name in ("id", "kind", "sku", "location", "source", "quantity", "value", "status", "due_on", "version")
    ] + [Column("warnings")]

    def rows(self) -> Iterable[Sequence[Any]]:
        lines = within(Proposal.objects.annotate(supplied_by=Coalesce("vendor__code", "source__code")), self.user)
        undecided = list(lines.filter(status__in=Proposal.PENDING).select_related(*RELATED).defer("working"))
        warner = Warner(undecided)
        warnings = {line.pk: "; ".join(one.label for one in warner.of(line)) for line in undecided}
        for row in lines.values_list("id", "kind", *PLACE, "supplied_by", *self.header[5:-1]).iterator(5000):
            yield *row, warnings.get(row[0], "")


@register
class Outlooks(Table):
    name, importable = "outlook", False
    description = "When each item-location runs out, with open orders and no new ones, by the last plan."
    columns = [Column(name) for name in ("sku", "location", "on_hand", "on_order", "runs_out_on", "as_of")]

    def rows(self) -> Iterable[Sequence[Any]]:
        return visible_outlook(self.user).values_list(*PLACE, *self.header[2:]).iterator(5000)


@register
class PlannedBuys(Table):
    name, importable = "purchase_plan", False
    description = "Twelve months of buys and transfers that are still to be ordered."
    columns = [Column(name) for name in COLUMNS]

    def rows(self) -> Iterable[Sequence[Any]]:
        return PurchasePlan(self.user).rows()
