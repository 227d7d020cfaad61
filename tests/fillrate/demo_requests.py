from datetime import timedelta

from django.forms import model_to_dict
from django.utils import timezone

from inventory.models import Carrier, CustomerOrderLine
from manufacturing.models import KanbanCard
from quality.services.characteristics import SETTINGS
from tests.fillrate.demo_records import hidden_from, records


def requests_that_name_a_location():
    """Sound requests whose body, and not their path, says where they act. None of them is at WEST."""
    west, day = records("location").get(code="WEST"), str(timezone.localdate() + timedelta(30))
    line = hidden_from("proposal", west).filter(kind="buy", status="open", origin="order_point")
    line = line.filter(vendor__thresholds__kind="free_freight", item_location__location__code="CENTRAL").first()
    vendor, at, made = line.vendor, line.item_location.location, records("work_order").first().item_location
    bought = {"sku": line.item_location.item.sku, "location": at.code, "quantity": 1}
    making = {"sku": made.item.sku, "location": "PLANT", "quantity": 1}
    chosen, ticked = [{"id": line.pk, "version": line.version}], f"{line.pk}:{line.version}"
    basket = {"vendor": vendor.code, "location": at.code}
    in_basket = records("proposal").filter(vendor=vendor, status="open", item_location__location=at)
    size = sum(one.value or 0 for one in in_basket) + 100
    within_reach = vendor.thresholds.create(kind="truck", measure="value", size=size)
    shared = hidden_from("item_location", west).filter(location__code="CENTRAL", stock__on_hand__gt=50).first()
    sharing = {"sku": shared.item.sku, "location": "CENTRAL", "quantity": 20}
    ordered = CustomerOrderLine.objects.exclude(item_location__location=west).filter(status="open").last()
    spread = {"category": line.item_location.item.category, "location": at.code, "how": "percent", "value": 5}
    spread |= {"first_month": day[:7], "last_month": day[:7], "reason": "r"}
    card = next(card for card in KanbanCard.objects.all() if card.state == "full")
    loop = {"container": 10, "safety": 0, "daily_demand": 1, "lead_time_days": 1}
    measured = records("characteristic").get(code="BORE-25")
    centre = measured.work_center
    settings = {name: value for name, value in model_to_dict(measured, SETTINGS).items() if value and name != "item"}
    down = {"work_center": centre.code, "kind": "down", "start": f"{day}T08:00", "end": f"{day}T09:00"}
    return [
        ("/shop/hours/", down),
        ("/api/v1/down-time/", down),
        ("/proposals/approve/", {"line": ticked}),
        ("/proposals/reject/", {"line": ticked, "reason": "r", "until": day}),
        ("/proposals/add/", bought),
        ("/counts/list/", {"location": at.pk, "code": bought["sku"]}),
        ("/returns/add/", bought | {"reason": "r"}),
        ("/mps/grid/edit/", {"cells": f"{made.pk}\t{day}\t0\t5"}),
        ("/api/v1/schedule-grid/", {"cells": [making | {"week": day}]}),
        ("/kanban/add/", making | loop),
        ("/kanban/empty/", {"code": card.code}),
        ("/dispatch/rule/", {"centre": centre.pk, "rule": "shortest"}),
        ("/assembly/new/", {"code": "NEW", "location": at.pk, "time_unit": "minutes", "shift_minutes": 450}),
        ("/quality/characteristics/new/", settings | {"code": "NEW"}),
        ("/api/v1/proposals/", bought),
        ("/api/v1/proposals/approve/", {"proposals": chosen}),
        ("/api/v1/proposals/reject/", {"proposals": chosen, "reason": "r", "until": day}),
        ("/api/v1/baskets/trim/", basket | {"budget": 1}),
        ("/api/v1/baskets/fill/", basket | {"threshold": within_reach.pk}),
        ("/api/v1/moves/share/", sharing),
        ("/api/v1/moves/source/", sharing | {"quantity": 100_000}),
        ("/api/v1/ledger/", bought | {"reason": "r"}),
        ("/api/v1/counts/list/", {"location": at.code, "code": bought["sku"]}),
        (
            "/api/v1/shipments/",
            {"orders": [ordered.order], "carrier": Carrier.objects.first().code, "promised_on": day},
        ),
        ("/api/v1/forecasts/spread/", spread),
        ("/api/v1/work-orders/", making | {"due_on": day, "allow_short": True}),
        ("/api/v1/dispatch/rule/", {"work_center": centre.code, "rule": "shortest"}),
        ("/api/v1/kanban-loops/", making | loop),
        ("/api/v1/kanban-loops/empty/", {"code": card.code}),
        ("/api/v1/returns/", bought | {"reason": "r"}),
        ("/api/v1/assembly-lines/", {"code": "NEW", "location": "PLANT"}),
        ("/api/v1/assembly-elements/", {"line": records("line").first().pk, "code": "NEW", "time": 1}),
        ("/api/v1/characteristics/", {"code": "NEW", "chart": "c", "work_center": centre.code}),
        ("/api/v1/subgroups/", {"characteristic": measured.code, "readings": [25] * 5}),
    ]
