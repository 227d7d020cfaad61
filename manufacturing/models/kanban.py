from django.db import models
from django.urls import reverse

from common.models.fields import amount, check, optional_amount
from inventory.models import ItemLocation, Order, OrderLine
from manufacturing.models.work_orders import WorkOrder
from replenishment.models import Proposal


class KanbanLoop(models.Model):
    """While a loop is active its cards order the item here, and plans do not."""

    item_location = models.OneToOneField(ItemLocation, models.PROTECT, related_name="kanban")
    used_at = models.CharField(max_length=100, blank=True)
    container = amount()
    #: Empty takes the plan's demand, and the item's lead time.
    daily_demand = optional_amount()
    lead_time_days = optional_amount()
    safety = amount(default="0.1")
    active = models.BooleanField(default=True)
    version = models.PositiveIntegerField(default=1)
    imported = models.BooleanField(default=False, db_default=False, editable=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            check("kanban_container", "A container holds more than zero.", container__gt=0),
            check(
                "kanban_figures",
                "Demand, lead time and safety cannot be negative.",
                daily_demand__gte=0,
                lead_time_days__gte=0,
                safety__gte=0,
            ),
        ]

    def __str__(self) -> str:
        return f"Kanban for {self.item_location}"

    def get_absolute_url(self) -> str:
        return reverse("manufacturing:kanban_loop", args=[self.pk])


class KanbanCard(models.Model):
    """Its state follows from what it last ordered, so no receipt has to know about cards."""

    class State(models.TextChoices):
        FULL = "full"
        EMPTY = "empty", "Empty, not ordered"
        PROPOSED = "proposed", "Awaits approval"
        ORDERED = "ordered", "On order"
        MAKING = "making", "Being made"

    loop = models.ForeignKey(KanbanLoop, models.CASCADE, related_name="cards")
    number = models.PositiveSmallIntegerField()
    #: It joined the loop without stock to fill it.
    began_empty = models.BooleanField(default=False)
    emptied_at = models.DateTimeField(null=True)
    work_order = models.ForeignKey(WorkOrder, models.SET_NULL, null=True, related_name="+")
    # No run deletes a card's proposal, and any other rule would slow the deletion of those that runs make.
    proposal = models.ForeignKey(Proposal, models.DO_NOTHING, null=True, related_name="+")

    class Meta:
        ordering = ["loop_id", "number"]
        constraints = [models.UniqueConstraint(fields=["loop", "number"], name="kanban_card_once")]

    def __str__(self) -> str:
        return self.code

    @property
    def code(self) -> str:
        return f"KB-{self.loop_id}-{self.number}"

    @property
    def replenishment(self) -> WorkOrder | Proposal | None:
        return self.work_order or self.proposal

    @property
    def state(self) -> "KanbanCard.State":
        states = self.State
        if order := self.work_order:
            made = order.completed_quantity or _dropped_by_the_erp(order, order.status)
            return states.MAKING if order.open_quantity else states.FULL if made else states.EMPTY
        if self.proposal is None:
            return states.EMPTY if self.began_empty or self.emptied_at else states.FULL
        if (line := self.proposal.order_line) is None:
            return states.PROPOSED if self.proposal.pending else states.EMPTY
        if line.status == OrderLine.Status.OPEN:
            return states.ORDERED
        return states.FULL if line.received_quantity or _dropped_by_the_erp(line.order, line.status) else states.EMPTY


def _dropped_by_the_erp(order: Order | WorkOrder, status: str) -> bool:
    """An ERP that lists only open orders shows a delivery in no other way."""
    return status == "closed" and (order.imported or order.listed)
