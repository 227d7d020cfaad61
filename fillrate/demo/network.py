"""Vendors' thresholds and packs, second sources, consignment, excess to move, counts and network scenarios."""

from datetime import datetime, time
from decimal import Decimal

from django.utils import timezone

from common.methods.amounts import to_decimal
from common.services.runs import run_start
from fillrate.demo.context import Demo
from inventory.methods.barcodes import check_digit
from inventory.models import (
    CountPlan,
    CycleCount,
    Item,
    ItemLocation,
    LedgerEntry,
    PriceBreak,
    SettingsGroup,
    Stock,
    Threshold,
    Vendor,
    VendorItem,
)
from inventory.services.count_lists import count_list_make
from inventory.services.counts import count_enter
from inventory.services.ledger import ledger_post
from inventory.services.receiving import transfer_ship
from replenishment.models import NetworkScenario, Proposal
from replenishment.planning.scenarios import scenario_result
from replenishment.services.approval import proposals_approve


def build(demo: Demo) -> None:
    for code, incoterm, freight, tiers in [
        ("ALDER", "FCA", 180, [("free_freight", "value", 3_500, "0"), ("discount", "value", 8_000, "0.04")]),
        ("BRIGHT", "DAP", 60, [("minimum", "value", 500, "0"), ("free_freight", "value", 2_500, "0")]),
        ("DELTA", "FCA", 240, [("free_freight", "value", 3_000, "0"), ("truck", "weight", 900, "0")]),
        ("CORVUS", "CPT", 90, [("discount", "value", 5_000, "0.02"), ("discount", "value", 12_000, "0.05")]),
    ]:
        vendor = demo.vendors[code]
        Vendor.objects.filter(pk=vendor.pk).update(incoterm=incoterm, incoterm_place="Columbus", freight_cost=freight)
        for kind, measure, size, discount in tiers:
            Threshold.objects.create(vendor=vendor, kind=kind, measure=measure, size=size, discount=Decimal(discount))
    Vendor.objects.filter(code="ISLA").update(review_days=14)
    SettingsGroup.objects.create(scope="class", key="A", service_target=Decimal("0.98"))
    SettingsGroup.objects.create(scope="category", key="Fasteners", control="two_bin")
    hose = demo.items["HOS-101"]
    PriceBreak.objects.create(
        vendor=demo.vendors["DELTA"], item=hose, from_quantity=60, unit_cost=(hose.unit_cost or 0) * Decimal("0.9")
    )
    for prefix, pack in [("FLT", 12), ("FST", 100), ("FIT", 25)]:
        VendorItem.objects.filter(item__sku__startswith=prefix).update(pack_size=pack)
    VendorItem.objects.bulk_create(
        VendorItem(
            vendor=demo.vendors["DELTA"],
            item=item,
            unit_cost=round(item.unit_cost * Decimal("1.08"), 2),
            lead_time_days=10,
        )
        for sku, item in demo.items.items()
        if sku.startswith("VLV") and sku != "VLV-406" and item.unit_cost
    )
    # Numbers that start with 20 are kept for use inside a company, so these belong to no real product.
    coded = [item for sku, item in demo.items.items() if sku[:3] in ("VLV", "FLT", "SEL")]
    for number, item in enumerate(coded):
        item.barcode = f"20{number:010}{check_digit(f'20{number:010}')}"
    Item.objects.bulk_update(coded, ["barcode"])
    _movements(demo)


def _movements(demo: Demo) -> None:
    random, entries = demo.random("network"), []
    stock = dict(Stock.objects.values_list("pk", "on_hand"))
    consigned = [where for (sku, code), where in demo.item_locations.items() if sku[:3] == "FST" and code == "WEST"]
    ItemLocation.objects.filter(pk__in=[where.pk for where in consigned]).update(consigned_by=demo.vendors["HOLT"])
    for where in consigned:
        entries.append(LedgerEntry(item_location=where, kind="shipment", quantity=-(stock[where.pk] // 5)))
    # The western centre once over-bought these, and the central one is now short of them.
    for sku in ["SEL-102", "SEL-204", "BRG-103", "BRG-301", "VLV-203"]:
        west, central = demo.item_locations.get((sku, "WEST")), demo.item_locations[sku, "CENTRAL"]
        if west:
            entries.append(LedgerEntry(item_location=west, kind="receipt", quantity=Decimal(900)))
            entries.append(LedgerEntry(item_location=central, kind="shipment", quantity=8 - stock[central.pk]))
    ledger_post([entry for entry in entries if entry.quantity])
    places = [where for (_, code), where in demo.item_locations.items() if code == "CENTRAL" and where.pk in stock]
    counts = []
    for age in range(-180, 0):
        where, recorded = places[random.integers(len(places))], Decimal(int(random.integers(20, 200)))
        off = Decimal(int(random.integers(-4, 3))) if random.random() < 0.06 - age / 900 else Decimal(0)
        counts.append(
            CycleCount(
                item_location=where,
                listed_on=demo.day(age),
                status="posted",
                recorded=recorded,
                counted=recorded + off,
                value=to_decimal(off * (where.item.unit_cost or 0)),
                counted_at=datetime.combine(demo.day(age), time(10), timezone.get_current_timezone()),
                counted_by=demo.users["inspector"],
            )
        )
    CycleCount.objects.bulk_create(counts)


def after_plan(demo: Demo) -> None:
    central, buyer = demo.locations["CENTRAL"], demo.users["buyer"]
    CountPlan.objects.create(location=central, method="pareto", per_day=8)
    first = count_list_make(user=None, location=central, today=demo.today)[0]
    count_enter(user=demo.users["inspector"], count=first, quantity=first.item_location.stock.on_hand + 12)

    # The worker does this one once the server is up, so that the demo starts sooner.
    params = {"months": 12, "lost_sales": False, "other": {"service_target": 0.99}}
    run_start(user=None, kind="replay", title="Replay of 12 months", params=params)
    waiting = Proposal.objects.filter(status="open")
    if line := waiting.filter(kind="transfer").order_by("value").first():
        transfer_ship(user=buyer, order=proposals_approve(user=buyer, versions={line.pk: line.version}).orders[0])
    if costly := dict(waiting.filter(vendor__code="EMBER", origin="order_point").values_list("pk", "version")):
        proposals_approve(user=buyer, versions=costly)

    for name, codes, rules in [
        ("Today's locations", ["CENTRAL", "WEST", "SOUTH"], (0, 0, 0)),
        ("With stocking rules", ["CENTRAL", "WEST", "SOUTH"], (2, 21, 4)),
        ("Close the branch", ["CENTRAL", "WEST"], (2, 21, 4)),
    ]:
        scenario = NetworkScenario(name=name, master=central)
        scenario.lines_to_stock, scenario.lines_to_distribute, scenario.lines_at_location = rules
        scenario.save()
        scenario.sites.set(demo.locations[code] for code in codes)
        scenario.result = scenario_result(scenario, demo.today)
        scenario.save()
