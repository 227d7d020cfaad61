"""People who do all that a plant's plan asks, and the checks that must hold whatever they do."""

import random
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

from django.db.models import Sum
from django.utils import timezone

from common.methods.errors import Refused
from inventory.models import LedgerEntry, OrderLine, Stock
from inventory.services.receiving import Part, order_receive, transfer_ship
from manufacturing.models import ActionMessage, OrderPart, WorkOrder
from manufacturing.selectors.order_parts import picks
from manufacturing.services.actions import MOST_ACTIONS, actions_carry_out
from manufacturing.services.issuing import parts_issue
from manufacturing.services.work_orders import work_order_complete
from replenishment.services.approval import proposals_approve
from tests import make
from tests.fillrate.timeline.simulation import DOUBT
from tests.replenishment.conftest import pending, run_plan, versions


class Crew:
    def __init__(self, seed=0):
        self.dice, self.boss, self.done = random.Random(seed), make.user("manager"), Counter()

    def plan(self):
        """What it asks to have bought, made or moved."""
        run_plan(steps=["mrp", "proposals"])
        return [
            (line.kind, str(line.item_location), line.quantity)
            for line in pending()
            if not line.blocked or line.kind == "make"
        ]

    def order(self):
        if lines := [line for line in pending() if line.kind != "make" and not line.blocked]:
            proposals_approve(user=self.boss, versions=versions(lines))
            self.done["lines ordered"] += len(lines)
        while ids := list(ActionMessage.objects.filter(kind="release").values_list("pk", flat=True)[:MOST_ACTIONS]):
            result = actions_carry_out(user=None, ids=ids, allow_short=True)
            assert result.left == []
            self.done["orders released"] += result.done

    def issue(self, orders):
        """What is on the shelf, for two in three of them. The others leave it to the report or the receipt."""
        for order in orders:
            parts = [(pick.item.sku, pick.can_issue) for pick in picks(order) if pick.can_issue and not pick.short]
            if parts and (isinstance(order, OrderLine) or self.dice.random() < 2 / 3):
                parts_issue(user=None, order=order, parts=parts)
                self.done["parts issued"] += len(parts)

    def issue_all(self):
        self.issue(
            [
                *WorkOrder.objects.filter(status="released"),
                *OrderLine.objects.filter(status="open", order__kind="purchase"),
            ]
        )

    def receive(self):
        """All that is due and has its parts. Some work orders are reported in two parts."""
        today = timezone.localdate()
        for line in OrderLine.objects.filter(status="open", due_on__range=(today - timedelta(DOUBT), today)):
            with suppress(Refused):
                if line.order.source:
                    transfer_ship(user=None, order=line.order, parts=[Part(line.pk, line.quantity)])
                self.issue([line] * (not line.order.source))
                if not any(pick.part.to_issue for pick in picks(line)):
                    order_receive(user=None, order=line.order, parts=[Part(line.pk, line.open_quantity)])
                    self.done["lines received"] += 1
        for order in WorkOrder.objects.filter(status="released", due_on__lte=today):
            first = Decimal(self.dice.choice([0, order.open_quantity // 3]))
            with suppress(Refused):
                for good in filter(None, (first, order.open_quantity - first)):
                    work_order_complete(user=None, order=order, good=good)
                self.done["orders completed"] += 1


def ledger_faults():
    """Stock is the sum of its entries and never below zero, and every order's entries are what its list says."""
    entries = LedgerEntry.objects.order_by()
    total = dict(entries.values_list("item_location").annotate(Sum("quantity")))
    faults = [
        str(row) for row in Stock.objects.all() if abs(row.on_hand - total.get(row.pk, 0)) > 1e-5 or row.on_hand < 0
    ]
    taken = entries.filter(kind__in=["consumption", "subcontract"]).values_list("reference", "item_location")
    taken = {(order, pk): -n for order, pk, n in taken.annotate(Sum("quantity"))}
    for part in OrderPart.objects.filter(imported=False).select_related("work_order", "order_line__order"):
        if abs(taken.pop((str(part.order), part.item_location_id), 0) - part.issued_quantity) > 1e-5:
            faults.append(f"{part} on {part.order}")
    return faults + [str(key) for key, n in taken.items() if n]
