"""All that a buyer should know of a line before approving it."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cached_property, reduce
from itertools import chain
from operator import or_

from django.db.models import Q, QuerySet
from django.utils import timezone

from common.methods.batches import batches
from common.models import Company, Run
from common.selectors.bulk import listed
from common.selectors.prepared import prepared
from forecasting.models import Forecast
from inventory.models import Item, Location, Vendor, VendorItem
from inventory.selectors.rates import Rates
from replenishment.methods.warnings import Caution
from replenishment.models import Proposal
from replenishment.selectors.order_sizes import OrderKey, OrderSizes, Shortfall
from replenishment.selectors.proposals import NARROWINGS

STOPPED = Caution("demand has stopped", "It sold steadily, and has sold nothing lately. See its forecast.")
SIGNALS = {
    "few": Caution("few sales", "It is new, and has sold on only one or two days. Check that more will follow."),
    "surge": Caution("demand has surged", "The forecast follows its latest sales. Check that they will last."),
    "slump": Caution("demand has fallen", "The forecast follows its latest sales, which are far below the usual."),
    "surprise": Caution("demand has changed", "Last month's sales were far from their forecast."),
    "stopped": STOPPED,
    "stockout": STOPPED,
}
UNNEEDED = Caution("no longer needed", "Stock and open orders now cover it. It stays because a person changed it.")
#: A weekend's wait is no reason to doubt a plan.
OLD_PLAN = timedelta(days=4)
UNDER_MINIMUM = "order under the minimum"


def _signalled() -> QuerySet[Forecast]:
    # SQLite takes the index of flagged forecasts only for a query that repeats its condition.
    return Forecast.objects.exclude(flag="").filter(flag__in=SIGNALS)


def last_plan() -> Run | None:
    return prepared(lambda: Run.objects.filter(kind="plan", status="succeeded").defer("warnings")[:1]).first()


def changes_planned_at() -> datetime | None:
    latest = prepared(
        lambda: Run.objects.filter(kind="changes", status="succeeded").values_list("finished_at", flat=True)[:1]
    )
    return latest.first()


def staleness(*, of_last_plan: bool = True) -> list[Caution]:
    """It holds for every line."""
    company, reasons = Company.current(), []
    if company.erp_data_is_stale:
        reasons.append(f"Stock and orders from {company.erp_name} are out of date.")
    if of_last_plan and (plan := last_plan()):
        reasons.append(plan.result.get("caution", ""))
        if plan.finished_at and (age := timezone.now() - plan.finished_at) > OLD_PLAN:
            reasons.append(f"The last plan ran {age.days:,} days ago.")
    return [Caution("stale data", text)] if (text := " ".join(filter(None, reasons))) else []


def retirement(line: Proposal) -> Caution | None:
    if (retired := line.retired) is None:
        return None
    if retired is line.vendor:
        return Caution("vendor retired", f"{retired} is retired. Choose another.")
    return Caution("retired", f"{retired} is retired. Reject the line, or have an admin make it active again.")


def _names_the_retired() -> Q:
    """`Proposal.retired` as a condition."""
    items, places, vendors = (model.objects.filter(active=False).values("pk") for model in (Item, Location, Vendor))
    there = Q(item_location__active=False) | Q(item_location__item__in=items) | Q(item_location__location__in=places)
    return there | Q(vendor__in=vendors) | Q(source__in=places)


class Warner:
    """For `lines`. An order is all its vendor's undecided lines for a location, or just these if they go `alone`."""

    def __init__(self, lines: Sequence[Proposal], *, alone: bool = False, stale: list[Caution] | None = None) -> None:
        self._lines, self._alone = lines, alone
        self.stale = staleness() if stale is None else stale

    @cached_property
    def shortfalls(self) -> dict[OrderKey, Shortfall]:
        theirs = {"vendor__in": listed({line.vendor_id or 0 for line in self._lines})} if self._lines else {}
        sizes, undecided = OrderSizes(kind="minimum", **theirs), Proposal.objects.filter(status__in=Proposal.PENDING)
        return sizes.shortfalls(sizes.of_lines(self._lines) if self._alone else sizes.of_query(undecided))

    @cached_property
    def _signals(self) -> dict[int, str]:
        places = {line.item_location_id for line in self._lines}
        found = (
            prepared(lambda ids: _signalled().filter(pk__in=ids).values_list("pk", "flag"), listed(batch))
            for batch in batches(places, 20_000)
        )
        return dict(chain.from_iterable(found))

    @cached_property
    def _retired(self) -> dict[int, str]:
        """By item, for the lines that have no vendor."""
        items = {line.item_location.item_id for line in self._lines if line.kind == "buy" and not line.vendor_id}
        terms = VendorItem.objects.filter(item__in=listed(items), active=True, vendor__active=False)
        return {one.item_id: str(one.vendor) for one in terms.select_related("vendor")} if items else {}

    def _lacks(self, line: Proposal) -> list[Caution]:
        retired = self._retired.get(line.item_location.item_id)
        texts = {
            "no vendor": f"{retired} is retired. Choose another." if retired else "Choose one to approve it.",
            "no price": "Master data has none." + " Type one to approve it." * line.blocked,
        }
        found = [Caution(flag, texts.get(flag) or Rates().lack(line.currency)) for flag in line.flags]
        return [*found, caution] if (caution := retirement(line)) else found

    def of(self, line: Proposal) -> list[Caution]:
        if not line.pending:
            return []
        found = [*self._lacks(line), *[UNNEEDED] * line.unneeded, *line.cautions]
        if signal := self._signals.get(line.item_location_id):
            found.append(SIGNALS[signal])
        if short := self.shortfalls.get((line.vendor_id, line.item_location.location_id)):
            found.append(Caution(UNDER_MINIMUM, short.text))
        return found + self.stale

    @property
    def warned(self) -> Q:
        """The lines that `of` finds anything for. Ask it of a warner that was given no lines."""
        if self.stale:
            return Q(pk__isnull=False)
        by_place = defaultdict(list)
        for vendor, place in self.shortfalls:
            by_place[place].append(vendor or 0)
        short = (Q(vendor__in=listed(ids), item_location__location=place) for place, ids in by_place.items())
        flagged = _signalled().values("pk")
        own = Q(doubtful=True) | Q(unneeded=True) | Q(unit_cost=None) | Q(unit_cost=0) | _names_the_retired()
        return reduce(or_, short, own | NARROWINGS["flagged"] | Q(item_location__in=flagged))


def without_warnings(lines: Sequence[Proposal], stale: list[Caution] | None = None) -> list[Proposal]:
    """Those that can be approved in one go. Without the others, their orders must still reach the vendors' minimums."""
    lines = [line for line in lines if line.status == Proposal.Status.OPEN and line.kind != Proposal.Kind.MAKE]
    for _ in range(2):
        warner = Warner(lines, alone=True, stale=stale)
        lines = [line for line in lines if not warner.of(line)]
    return lines
