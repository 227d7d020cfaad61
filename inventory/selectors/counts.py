"""What to count, and how right the records were."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
from django.db.models import Count, F, Q, Sum
from django.db.models.functions import Abs, TruncMonth

from common.methods.arrays import Floats
from common.models import User
from inventory.models import CountPlan, CycleCount, Demand, LedgerEntry, Location
from inventory.selectors.access import within
from inventory.selectors.prices import PriceList


@dataclass(frozen=True)
class Accuracy:
    month: date
    counts: int
    exact: int
    #: Gains and losses added together, without their signs.
    difference_value: Decimal

    @property
    def share(self) -> float:
        return self.exact / self.counts


def record_accuracy(user: User) -> list[Accuracy]:
    """By month, how many posted counts matched the ledger exactly."""
    posted = within(CycleCount.objects.filter(status=CycleCount.Status.POSTED), user).annotate(
        month=TruncMonth("listed_on")
    )
    totals = posted.order_by("month").values_list("month")
    return [
        Accuracy(*row)
        for row in totals.annotate(
            n=Count("id"), hits=Count("id", filter=Q(counted=F("recorded"))), off=Sum(Abs("value"))
        )
    ]


def count_plan(location_id: int) -> CountPlan:
    return CountPlan.objects.filter(location_id=location_id).first() or CountPlan(location_id=location_id)


def _usage_value(location: Location, rows: list[tuple[int, int]], today: date) -> Floats:
    """A year's demand, use in production and transfers out, at cost."""
    since = today - timedelta(365)
    sold = Demand.objects.filter(item_location__location=location, date__gte=since)
    used = LedgerEntry.objects.filter(
        item_location__location=location, at__date__gte=since, kind__in=["consumption", "transfer_out"]
    )
    demand, other = (dict(q.order_by().values_list("item_location").annotate(Sum("quantity"))) for q in (sold, used))
    prices = PriceList(item for _, item in rows)
    return np.array(
        [max(demand.get(pk, 0) - other.get(pk, 0), 0) * (prices.stock_cost(item) or 0) for pk, item in rows], float
    )
