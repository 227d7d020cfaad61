"""What awaits inspection, how it is to be sampled, and each vendor's record."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import groupby

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Sum

from common.models import User
from inventory.models import Hold, Item, OrderLine, Vendor
from inventory.selectors.access import within
from quality.methods.sampling import Plan, plan_for, severity
from quality.models import Inspection, InspectionPlan, Nonconformance

LOOK_BACK = timedelta(days=365)
PLACE = "item_location__item", "item_location__location"


def quarantines(user: User | None) -> QuerySet[Hold]:
    holds = Hold.objects.filter(receipt__isnull=False)
    return within(holds.select_related(*PLACE, "held_lot", "receipt__order_line__order__vendor"), user)


def awaiting(user: User | None) -> QuerySet[Hold]:
    return quarantines(user).filter(status=Hold.Status.HELD, ready_on__isnull=False).order_by("ready_on", "pk")


def visible_inspections(user: User | None) -> QuerySet[Inspection]:
    related = *PLACE, "vendor", "user", "hold", "nonconformance"
    return within(Inspection.objects.select_related(*related), user)


def visible_nonconformances(user: User | None) -> QuerySet[Nonconformance]:
    related = (
        "hold__receipt__order_line__order",
        "hold__held_lot",
        "inspection__vendor",
        "inspection__user",
        "closed_by",
    )
    found = Nonconformance.objects.select_related(*related, *(f"inspection__{name}" for name in PLACE))
    return within(found.prefetch_related("dispositions__user"), user, "inspection__item_location__location")


def to_dispose(found: QuerySet[Nonconformance]) -> QuerySet[Nonconformance]:
    later = Nonconformance.objects.filter(hold=OuterRef("hold"), pk__gt=OuterRef("pk"))
    return found.filter(~Exists(later), hold__status=Hold.Status.HELD, hold__ready_on=None)


def line_of(hold: Hold) -> OrderLine:
    assert hold.receipt and hold.receipt.order_line
    return hold.receipt.order_line


def _skip_after(plan: InspectionPlan | None) -> int:
    return plan.skip_after if plan and plan.skip else 0


def severity_of(item: Item, vendor_id: int | None, plan: InspectionPlan | None) -> str:
    """From all of the vendor's deliveries of the item, at every location."""
    record = Inspection.objects.filter(item_location__item=item, vendor_id=vendor_id or 0, repeat=False).order_by("pk")
    return severity(record.values_list("accepted", flat=True), _skip_after(plan))


@dataclass(frozen=True)
class Sampling:
    stored: InspectionPlan | None
    severity: str
    #: For this lot, at that severity.
    plan: Plan | None


def sampling_for(hold: Hold) -> Sampling:
    item = hold.item_location.item
    stored = InspectionPlan.objects.filter(item=item).first()
    state = severity_of(item, line_of(hold).order.vendor_id, stored)
    return Sampling(stored, state, plan_for(stored.plan, state, float(hold.quantity)) if stored else None)


def vendor_states(plan: InspectionPlan, user: User | None) -> list[tuple[Vendor, list[bool], str]]:
    """Each vendor of the item, whether its lots passed, oldest first, and the severity that follows."""
    record = visible_inspections(user).filter(item_location__item=plan.item, repeat=False).order_by("vendor_id", "pk")
    passed = [(vendor, [one.accepted for one in own]) for vendor, own in groupby(record, lambda one: one.vendor)]
    return [(vendor, lots, Inspection.Severity(severity(lots, _skip_after(plan))).label) for vendor, lots in passed]


@dataclass(frozen=True)
class Scorecard:
    lots: int
    rejected: int
    sampled: int
    defectives: int
    rejected_quantity: Decimal
    open_nonconformances: int

    @property
    def accepted_share(self) -> float:
        return 1 - self.rejected / self.lots

    @property
    def ppm(self) -> float | None:
        return 1e6 * self.defectives / self.sampled if self.sampled else None


def scorecards(user: User | None, now: datetime, vendor: Vendor | None = None) -> dict[int, Scorecard]:
    """By vendor id, over the last year's first inspections."""
    own = within(Inspection.objects.filter(at__gte=now - LOOK_BACK, repeat=False), user).order_by()
    rows = (own.filter(vendor=vendor) if vendor else own).values_list("vendor_id")
    return {
        pk: Scorecard(*figures)
        for pk, *figures in rows.annotate(
            lots=Count("pk"),
            rejected=Count("pk", filter=Q(accepted=False)),
            sampled=Sum("sample_size"),
            failed=Sum("defectives"),
            returned=Sum("quantity", filter=Q(accepted=False), default=0),
            unclosed=Count("nonconformance", filter=Q(nonconformance__closed_at=None)),
        )
    }
