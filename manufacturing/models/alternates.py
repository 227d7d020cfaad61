"""What a bill allows in place of a component, and what it yields beside its product."""

from django.core.exceptions import ValidationError
from django.db import models
from simple_history.models import HistoricalRecords

from common.models.fields import amount, check
from inventory.models import Item
from manufacturing.methods.bills import find_loop
from manufacturing.models.bills import BomLine


def _chain(loop: list[int]) -> str:
    skus = dict(Item.objects.filter(pk__in=loop).values_list("pk", "sku"))
    return " → ".join(skus[pk] for pk in loop)


class Alternate(models.Model):
    """Only stock and open orders of an alternate are used. What must be ordered is always the component."""

    parent = models.ForeignKey(
        Item, models.PROTECT, null=True, blank=True, related_name="+", help_text="Empty is for every bill."
    )
    component = models.ForeignKey(Item, models.PROTECT, related_name="alternates")
    alternate = models.ForeignKey(Item, models.PROTECT, related_name="+")
    quantity = amount(default=1, help_text="In place of one of the component.")
    preference = models.PositiveSmallIntegerField(default=1, help_text="The lowest is tried first.")
    use_up = models.BooleanField(
        default=False, help_text="Use it before the component until it runs out, not only when that is short."
    )
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["component_id", "-use_up", "preference", "id"]
        verbose_name = "alternate component"
        constraints = [
            models.UniqueConstraint(fields=["parent", "component", "alternate"], name="alternate_once"),
            models.UniqueConstraint(
                fields=["component", "alternate"], condition=models.Q(parent=None), name="alternate_once_for_all"
            ),
            check("alternate_quantity", "The quantity must be above zero.", quantity__gt=0),
            check(
                "alternate_itself", "An item cannot stand in for itself.", ~models.Q(component=models.F("alternate"))
            ),
        ]

    def __str__(self) -> str:
        return f"{self.alternate} for {self.component}"

    def clean(self) -> None:
        if self.component_id and self.alternate_id and (problem := alternates_problem([self])):
            raise ValidationError(f"With this {problem}.")


def alternates_problem(alternates: list[Alternate]) -> str:
    """An alternate is planned beside its component, so neither may go into the other."""
    beside: dict[int, int] = {}

    def group(item: int) -> int:
        return group(beside[item]) if item in beside else item

    for one in alternates:
        if (alternate := group(one.alternate_id)) != (component := group(one.component_id)):
            beside[alternate] = component
    loop = find_loop(
        (group(parent), group(part)) for parent, part in BomLine.objects.values_list("parent", "component")
    )
    return f"an alternate would go into its own component, or that into it: {_chain(loop)}" if loop else ""


class ByProduct(models.Model):
    parent = models.ForeignKey(Item, models.PROTECT, related_name="by_products")
    item = models.ForeignKey(Item, models.PROTECT, related_name="+", verbose_name="by-product")
    quantity = amount(help_text="With one good unit of the parent.")
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["id"]
        verbose_name = "by-product"
        constraints = [
            models.UniqueConstraint(fields=["parent", "item"], name="by_product_once"),
            check("by_product_quantity", "The quantity must be above zero.", quantity__gt=0),
        ]

    def __str__(self) -> str:
        return f"{self.parent} yields {self.item}"

    def clean(self) -> None:
        others = list(ByProduct.objects.exclude(pk=self.pk))
        if self.parent_id and self.item_id and (problem := by_products_problem([*others, self])):
            raise ValidationError(f"With this {problem}.")


def by_products_problem(by_products: list[ByProduct]) -> str:
    """A by-product is planned after its parent, as a component is."""
    links = [
        *BomLine.objects.values_list("parent", "component"),
        *((one.parent_id, one.item_id) for one in by_products),
    ]
    return f"by-products and bills go in a loop: {_chain(loop)}" if (loop := find_loop(links)) else ""
