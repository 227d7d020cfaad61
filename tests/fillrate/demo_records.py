"""The demo company's records by the names that access.txt gives them, and where each is."""

from datetime import timedelta

from django.apps import apps
from django.db import models
from django.utils import timezone

from common.models import Run, User
from integration.models import Sync
from manufacturing.models import Draft, MpsChange, Rebuild
from replenishment.services.approval import proposals_approve

AT = "item_location__location"
ON_LINE = "line__location"
MEASURED = "characteristic__work_center__location"
#: Each kind's model, and the paths to the locations that see it.
LOCATED = {
    "item_location": ("inventory.ItemLocation", "location"),
    "demand": ("inventory.Demand", AT),
    "entry": ("inventory.LedgerEntry", AT),
    "count": ("inventory.CycleCount", AT),
    "hold": ("inventory.Hold", AT),
    "lot": ("inventory.Lot", f"ledger__{AT}"),
    "parcel": ("inventory.LotStock", AT),
    "order": ("inventory.Order", f"lines__{AT}", "source"),
    "order_line": ("inventory.OrderLine", AT, "order__source"),
    "increase": ("inventory.Increase", f"order_line__{AT}"),
    "purchase_line": ("inventory.OrderLine", AT),
    "customer_line": ("inventory.CustomerOrderLine", AT),
    "shipment": ("inventory.Shipment", "origin", "destination"),
    "claim": ("inventory.Claim", "shipment__origin", "shipment__destination"),
    "centre": ("inventory.WorkCenter", "location"),
    "audit": ("common.AuditEntry", "location_id"),
    "proposal": ("replenishment.Proposal", AT),
    "action": ("manufacturing.ActionMessage", AT),
    "mps_change": ("manufacturing.MpsChange", AT),
    "work_order": ("manufacturing.WorkOrder", AT),
    "down_time": ("manufacturing.HoursChange", "work_center__location"),
    "loop": ("manufacturing.KanbanLoop", AT),
    "return": ("manufacturing.CustomerReturn", AT),
    "programme": ("manufacturing.Programme", AT),
    "rebuild": ("manufacturing.Rebuild", f"order__{AT}"),
    "notice": ("integration.Notice", "location"),
    "line": ("assembly.Line", "location"),
    "element": ("assembly.Element", ON_LINE),
    "model": ("assembly.ProductModel", ON_LINE),
    "option": ("assembly.Option", ON_LINE),
    "job": ("assembly.Job", ON_LINE),
    "balance": ("assembly.Balance", ON_LINE),
    "sequence": ("assembly.DaySequence", ON_LINE),
    "characteristic": ("quality.Characteristic", "work_center__location"),
    "subgroup": ("quality.Subgroup", MEASURED),
    "alert": ("quality.Alert", MEASURED),
    "gauge_study": ("quality.GaugeStudy", MEASURED),
    "inspection": ("quality.Inspection", AT),
    "nonconformance": ("quality.Nonconformance", f"inspection__{AT}"),
    # These can hold any location's figures, so a limited person sees none that others made.
    "draft": ("manufacturing.Draft",),
    "shop_draft": ("manufacturing.ShopSchedule",),
    "study": ("studies.SavedStudy",),
    "run": ("common.Run",),
}
SHARED = {
    "item": "inventory.Item",
    "vendor": "inventory.Vendor",
    "terms": "inventory.VendorItem",
    "threshold": "inventory.Threshold",
    "location": "inventory.Location",
    "scenario": "replenishment.NetworkScenario",
    "promotion": "forecasting.Promotion",
    "gauge": "quality.Gauge",
    "sampling_plan": "quality.InspectionPlan",
    "import": "common.Import",
    "user": "common.User",
    "connection": "integration.Connection",
    "sync": "integration.Sync",
}


def records(kind):
    rows = apps.get_model(SHARED.get(kind) or LOCATED[kind][0]).objects.order_by("pk")
    return rows.filter(**{"purchase_line": {"order__kind": "purchase"}, "shop_draft": {"in_force": None}}.get(kind, {}))


def seen_from(kind, place):
    here = models.Q(kind="plan") if kind == "run" else models.Q(pk=None)
    for path in LOCATED[kind][1:]:
        here |= models.Q(**{path: place.pk})
    return records(kind).filter(pk__in=records(kind).filter(here).values("pk"))


def hidden_from(kind, place):
    return records(kind).exclude(pk__in=seen_from(kind, place).values("pk"))


def erase(rows, spare):
    """Delete rows and all that hangs on them, but for the `spare` ids by model. Only inside a rolled-back block."""
    model = rows.model
    ids = list(rows.exclude(pk__in=spare.get(model, ())).values_list("pk", flat=True))
    if ids:
        model._base_manager.filter(pk__in=ids)._raw_delete("default")
        for link in model._meta.get_fields(include_hidden=True):
            if link.auto_created and not link.concrete and not link.many_to_many:
                erase(link.related_model._base_manager.filter(**{f"{link.field.attname}__in": ids}), spare)


def top_up():
    """Add the kinds of record that the demo has too few of to show a leak, or a query for each row."""
    manager, today = User.objects.get(username="manager"), timezone.localdate()
    for copy in range(3):
        where = records("item_location").filter(item__source="make", location__code="PLANT")[copy]
        week = today + timedelta(7 - today.weekday())
        MpsChange.objects.create(item_location=where, week=week, due_on=week, quantity=1, requested_by=manager)
        Draft.objects.create(name=f"Draft {copy}", created_by=manager)
        Run.objects.create(kind="replay", title="Replay", status="succeeded", requested_by=manager)
    lines = dict(
        records("proposal")
        .filter(kind="buy", status="open", unit_cost__gt=0)
        .exclude(vendor=None)
        .values_list("pk", "version")
    )
    proposals_approve(user=manager, versions=dict(list(lines.items())[-3:]))
    for line in records("order_line").filter(status="open", order__kind="purchase")[:12]:
        line.increases.create(quantity=line.quantity + 1, price=line.price, due_on=line.due_on, added=1)
    for kind in ("study", "import", "hold"):
        record = records(kind).first()
        record.pk = None
        record.save()
    for _ in range(3):
        Sync.objects.create(connection=records("connection").first(), as_of=today, status="stopped")
    rebuild = records("rebuild").first()
    rebuild.order.pk, rebuild.order.number = None, "WO-COPY"
    rebuild.order.save()
    Rebuild.objects.create(order=rebuild.order, programme=rebuild.programme)
