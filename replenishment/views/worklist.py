"""The buyer's worklist: undecided lines as the orders that they would make, those that run out first at the top."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from html import escape

from django.core.paginator import Paginator
from django.db.models import Count, F, Min, QuerySet, Sum
from django.db.models.expressions import RawSQL
from django.http import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.safestring import SafeString

from common.documents.tables.writing import FORMATS, download
from common.models import User
from common.models.addresses import address
from common.selectors.bulk import Joined, listed
from common.selectors.prepared import prepared
from common.templatetags.common import plain
from common.views.pages import Request
from inventory.models import Threshold
from replenishment.methods.warnings import Caution
from replenishment.models import AutoApproval, Proposal
from replenishment.selectors.order_sizes import OrderSizes, Size
from replenishment.selectors.policies import distant_plan
from replenishment.selectors.proposals import NARROWINGS, approved_today, undecided
from replenishment.selectors.warnings import Warner, changes_planned_at, last_plan
from replenishment.views.filters import WorklistFilter
from replenishment.views.forms import RejectForm

ORDERS_A_PAGE = 12
#: Lines shared among a page's orders, and lines for one supplier on its own.
LINES_A_PAGE, MANY_LINES = 80, 900
ORDER = "vendor_id", "source_id", "item_location__location_id"
JOINED = "vendor", "source", "item_location__item", "item_location__location"
SHOWN = [
    *("kind", "origin", "status", "version", "quantity", "edited", "unneeded", "grounds", "due_on", "runs_out_on"),
    *("unit_cost", "currency", "vendor_price", "pack_size", "value", "source__code", "item_location__location__code"),
    *(f"vendor__{name}" for name in ("code", "name", "active", "currency")),
    *(f"item_location__item__{name}" for name in ("sku", "name", "unit", "weight", "volume")),
    *(f"{name}__active" for name in ("source", "item_location", "item_location__item", "item_location__location")),
]
SOONEST = F("runs_out_on").asc(nulls_last=True)


@dataclass(frozen=True)
class Row:
    line: Proposal
    #: Without those that hold for every line.
    warnings: list[Caution]
    #: What one unit adds toward its vendor's thresholds.
    unit: Size

    @property
    def attributes(self) -> SafeString:
        """What worklist.js reckons with. They are all numbers, and a template would take long over hundreds."""
        line, grounds = self.line, self.line.judged_by
        return SafeString(
            f'id="line-{line.pk}" data-panel="{escape(address("replenishment:panel", line.pk))}" '
            f'data-cost="{plain(line.unit_cost)}" data-unit="{",".join(map(plain, self.unit))}" '
            f'data-position="{plain(grounds.position)}" data-monthly="{plain(grounds.monthly)}" '
            f'data-quantity="{plain(line.quantity)}"'
        )

    @property
    def edit_url(self) -> str:
        return address("replenishment:edit", self.line.pk)


def rows_of(lines: Sequence[Proposal], sizes: OrderSizes) -> list[Row]:
    warner = Warner(lines, stale=[])
    return [Row(line, warner.of(line), sizes.unit(line)) for line in lines]


@dataclass
class Group:
    vendor_id: int | None
    source_id: int | None
    location_id: int
    count: int
    value: Decimal
    soonest: date | None
    #: Of its lines that pass the filters, with commas between.
    ids: str
    left_today: Decimal | None = None
    rows: list[Row] = field(default_factory=list)
    thresholds: list[Threshold] = field(default_factory=list)
    #: Of all its undecided lines, shown or not.
    size: Size = field(default_factory=Size)

    @property
    def key(self) -> str:
        return f"{self.vendor_id or ''}-{self.source_id or ''}"

    @property
    def unshown(self) -> list[float]:
        """Its value, and then its size, without the rows on the page."""
        shown = [(row.line.value, *(row.line.quantity * each for each in row.unit)) for row in self.rows]
        return [float(whole - sum(parts)) for whole, *parts in zip((self.value, *self.size), *shown, strict=True)]


def _export(lines: QuerySet[Proposal], form: str) -> HttpResponseBase:
    found = list(lines.select_related(*JOINED).only(*SHOWN).order_by("vendor__code", "source__code", SOONEST))
    warner, own = Warner(found), ["runs_out_on", "due_on", "quantity", "unit_cost", "value", "status"]
    rows = (
        (
            *(supplier and supplier.code for supplier in (line.vendor, line.source)),
            *(line.item_location.item.sku, line.item_location.item.name, line.item_location.location.code),
            *(getattr(line, name) for name in own),
            "; ".join(one.label for one in warner.of(line)),
        )
        for line in found
    )
    return download("worklist", ["vendor", "from_location", "sku", "name", "location", *own, "warnings"], rows, form)


def _most_each(counts: list[int]) -> int:
    """The most lines that an order shows, so that the page holds no more than its share."""
    return next((most for most in range(LINES_A_PAGE, 0, -1) if sum(min(n, most) for n in counts) <= LINES_A_PAGE), 1)


def _most_urgent(groups: Sequence[Group], most_each: int) -> list[int]:
    order_of = {int(pk): at for at, group in enumerate(groups) for pk in group.ids.split(",")}
    ranked = prepared(lambda ids: _in_turn(ids).values_list("pk"), listed(order_of))
    taken: list[list[int]] = [[] for _ in groups]
    for (pk,) in ranked.raw_rows():
        taken[order_of[pk]].append(pk)
    return [pk for own in taken for pk in own[:most_each]]


def _in_turn(ids: RawSQL) -> QuerySet[Proposal]:
    return Proposal.objects.filter(pk__in=ids).order_by(SOONEST, "-value", "id")


def _fill(user: User, groups: Sequence[Group], most_each: int) -> None:
    by_order = {(group.vendor_id, group.source_id, group.location_id): group for group in groups}
    shown = listed(_most_urgent(groups, most_each))
    found = list(prepared(lambda ids: _in_turn(ids).select_related(*JOINED).only(*SHOWN), shown))
    sizes = OrderSizes(vendor__in=[group.vendor_id for group in groups])
    for row in rows_of(found, sizes):
        # Someone may have given the line another vendor this moment.
        if group := by_order.get((row.line.vendor_id, row.line.source_id, row.line.item_location.location_id)):
            group.rows.append(row)
    whole, limit = sizes.of_query(undecided(user)), user.approval_limit
    spent = {} if limit is None else approved_today(user)
    for (vendor, source, location), group in by_order.items():
        group.thresholds, group.size = sizes.tiers.get(vendor, []), whole.get((vendor, location), Size())
        group.left_today = None if limit is None else max(limit - spent.get((vendor, source), 0), Decimal(0))


def worklist(request: Request) -> HttpResponseBase:
    filters = WorklistFilter(request.GET, undecided(request.user), request=request)
    lines = filters.qs.order_by()
    if request.GET.get("export") in FORMATS:
        return _export(lines, request.GET["export"])
    warner = Warner([])
    tests = NARROWINGS | {"warned": warner.warned}
    sums = {"lines": Count("*"), "total": Sum("value"), "soonest": Min("runs_out_on"), "ids": Joined("id")}
    totals = list(lines.values_list(*ORDER).annotate(**sums, **{k: Count("id", filter=q) for k, q in tests.items()}))
    groups = sorted((Group(*row[:7]) for row in totals), key=lambda group: (group.soonest or date.max, -group.value))
    page = Paginator(groups, ORDERS_A_PAGE).get_page(request.GET.get("page"))
    alone = request.GET.get("supplier") or request.GET.get("vendor")
    most_each = MANY_LINES // max(len(page), 1) if alone else _most_each([group.count for group in page])
    _fill(request.user, list(page), most_each)
    today, counts = timezone.localdate(), {name: sum(row[at] for row in totals) for at, name in enumerate(tests, 7)}
    count = sum(group.count for group in groups)
    return render(
        request,
        "replenishment/worklist.html",
        {
            "filter": filters,
            "page": page,
            "alone": alone,
            "count": count,
            "value": sum(group.value for group in groups),
            "counts": counts | {"clean": count - counts["warned"]},
            "stale": warner.stale,
            "automatic": AutoApproval.objects.first(),
            "last_plan": last_plan(),
            "changes_planned_at": changes_planned_at(),
            "reject_form": RejectForm(initial={"reason": "Not yet", "until": today + timedelta(7)}),
            "today": today,
            "distant_plan": distant_plan(today),
        },
    )
