"""How punctual each vendor has been, from its receipts."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from django.db.models import Q

from common.selectors.bulk import raw_columns
from inventory.models import OrderLine

LOOK_BACK = timedelta(days=365)


@dataclass(frozen=True)
class Punctuality:
    lines: int
    on_time_share: float
    #: The mean delay of the lines that were late, in days.
    mean_lateness: float
    #: The mean and deviation of the delay over all lines; an early line counts as no delay.
    mean_delay: float
    delay_sigma: float


def punctuality(as_of: date, vendor_ids: list[int] | None = None) -> dict[int, Punctuality]:
    """By vendor id, over the purchase lines received in the year up to `as_of`, against their first due date."""
    lines = OrderLine.objects.filter(order__kind="purchase", received_on__range=(as_of - LOOK_BACK, as_of))
    lines = lines.filter(Q() if vendor_ids is None else Q(order__vendor__in=vendor_ids))
    vendors, due, received = raw_columns(
        lines.order_by("order__vendor_id"), "order__vendor_id", "due_on", "received_on"
    )
    delay = np.maximum((np.array(received, "datetime64[D]") - np.array(due, "datetime64[D]")).astype(float), 0)
    ids, starts = np.unique(np.array(vendors, np.int64), return_index=True)
    return {
        int(pk): Punctuality(
            lines=len(days),
            on_time_share=float((days == 0).mean()),
            mean_lateness=float(days.sum() / max(np.count_nonzero(days), 1)),
            mean_delay=float(days.mean()),
            delay_sigma=float(days.std()),
        )
        for pk, days in zip(ids, np.split(delay, starts)[1:], strict=True)
    }
