"""A plan reads, computes and then publishes; what people save meanwhile is in force afterwards."""

import re
from datetime import timedelta
from decimal import Decimal

import pytest
from django.apps import apps
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from common.methods.errors import Refused
from common.methods.months import add_months
from common.models import Company, Run
from common.services.audit import audit_entry
from fillrate import plan
from fillrate.selectors.changes import mark_now, touched_since
from fillrate.tasks import plan_changes
from forecasting.services.adjustments import Change, adjustments_save
from forecasting.services.setup import links_save
from inventory.models import ItemLocation, SettingsGroup
from manufacturing.models import ActionMessage
from manufacturing.planning.changes import plan_changes as changes_of_plan
from manufacturing.services.mps import mps_edit
from manufacturing.services.work_orders import work_order_release
from replenishment.models import Proposal
from replenishment.services.approval import proposals_approve
from replenishment.services.proposals import proposal_edit
from replenishment.services.settings import settings_change, settings_version
from tests import make
from tests.replenishment.conftest import run_plan, versions
from tests.visitor import undone

pytestmark = pytest.mark.django_db
TODAY = timezone.localdate()


def company():
    """Bought items at a centre and a branch, and a pump with a part."""
    make.location("SHOP", supplied_by=make.location(), transfer_days=2)
    for sku in ("A", "B"):
        make.terms(sku, unit_cost=10, lead_time_days=20)
        make.history(make.item_location(sku), [100] * 11 + [120], TODAY)
    make.history(make.item_location("A", "SHOP"), [30] * 12, TODAY)
    make.item("PUMP", source="make", lead_time_days=3)
    make.terms("MOTOR", unit_cost=50, lead_time_days=10)
    make.history(make.item_location("PUMP"), [200] * 12, TODAY)
    make.load(bom="parent,component,quantity\nPUMP,MOTOR,1")


def at(sku):
    return ItemLocation.objects.get(item__sku=sku, location__code="MAIN")


def adjust(kind, month):
    change = Change(kind, add_months(TODAY, month), Decimal(900))
    adjustments_save(user=None, item_location=at("A"), version=0, changes=[change], reason="Known")


def line_of(sku):
    return Proposal.objects.get(item_location=at(sku))


SAVES = {
    "correction": lambda boss: adjust("correction", -1),
    "override": lambda boss: adjust("override", 1),
    "predecessor": lambda boss: links_save(user=boss, item_location=at("B"), version=0, predecessor="A"),
    "order point": lambda boss: settings_change(
        user=boss, where=at("A"), version=settings_version(at("A")), order_point=Decimal(5000)
    ),
    "vendor's terms": lambda boss: make.terms("B", lead_time_days=60),
    "retirement": lambda boss: make.item_location("A", "SHOP", active=False),
    "firm week": lambda boss: mps_edit(user=boss, where=at("PUMP"), week=TODAY + timedelta(7), quantity=Decimal(999)),
    "release": lambda boss: work_order_release(
        user=boss, where=at("PUMP"), quantity=Decimal(150), due_on=TODAY + timedelta(3), allow_short=True
    ),
    "edit": lambda boss: proposal_edit(user=boss, proposal_id=line_of("B").pk, version=1, quantity=Decimal(7)),
    "approval": lambda boss: proposals_approve(user=boss, versions=versions([line_of("B")])),
    "company's setting": lambda boss: SettingsGroup.objects.create(scope="company", order_cost=500),
}
#: These wait for a plan that is running.
IMPORTS = {
    "count": lambda boss: make.load(stock="sku,location,on_hand\nMOTOR,MAIN,70\nA,SHOP,9"),
    "sales": lambda boss: make.load(demand=f"sku,location,date,quantity\nPUMP,MAIN,{add_months(TODAY, -1)},320"),
    "purchase": lambda boss: make.load(
        purchase_orders=f"order,vendor,sku,location,quantity,due\nP1,V,B,MAIN,90,{TODAY}"
    ),
    "new part": lambda boss: (make.terms("SEAL", unit_cost=1), make.load(bom="parent,component,quantity\nPUMP,SEAL,2")),
}


def published():
    tables = [make.export(table) for table in ("forecasts", "policies", "planned_orders", "purchase_plan")]
    lines = sorted(
        Proposal.objects.values_list(
            "item_location__item__sku", "item_location__location", "status", "quantity", "due_on"
        )
    )
    return [*tables, lines, sorted(ActionMessage.objects.values_list("item_location", "kind", "quantity"))]


@pytest.mark.parametrize("save", SAVES)
def test_what_is_saved_while_a_plan_runs_counts_as_if_it_came_before(save, monkeypatch):
    company()
    run_plan()
    boss, untouched, publish = make.user("manager"), published(), plan.publish
    with undone():
        SAVES[save](boss)
        run_plan()
        expected = published()
    saves = [SAVES[save]]
    monkeypatch.setattr(plan, "publish", lambda *args: (saves and saves.pop()(boss), publish(*args)))
    run_plan()
    assert expected != untouched
    assert published() == expected


@pytest.mark.parametrize("save", SAVES | IMPORTS)
def test_a_change_is_planned_unasked_as_a_whole_plan_would(save, django_capture_on_commit_callbacks):
    company()
    run_plan()
    (SAVES | IMPORTS)[save](make.user("manager"))
    with undone():
        run_plan()
        expected = published()
    for _ in range(2):
        with django_capture_on_commit_callbacks(execute=True) as started:
            plan_changes()
    assert published() == expected
    assert (Run.objects.get(kind="changes").status, started) == ("succeeded", [])


def test_only_the_family_of_a_change_is_planned_again():
    company()
    run_plan()
    messages = set(ActionMessage.objects.values_list("pk", flat=True))
    make.load(stock="sku,location,on_hand\nMOTOR,MAIN,70")
    assert make.command("plan", "--changes") == "Planned 2 item-locations again.\n"
    assert set(ActionMessage.objects.values_list("pk", flat=True)) == messages != set()
    assert make.command("plan", "--changes") == "Planned 0 item-locations again.\n"
    assert Run.objects.first().result["url"] == reverse("replenishment:worklist")


@pytest.mark.parametrize("why", ["switched off", "another day's plan"])
def test_a_plan_can_be_left_as_it_is(why):
    company()
    Company.objects.create(name="X", plans_changes=why != "switched off")
    run_plan(as_of=TODAY - timedelta(why != "switched off"))
    make.load(stock="sku,location,on_hand\nMOTOR,MAIN,70")
    plan_changes()
    assert not Run.objects.filter(kind="changes").exists()


def test_a_save_that_commits_after_a_later_one_is_not_missed():
    company()
    slow, quick = (audit_entry(None, "stock.adjust", at(sku), "Counted") for sku in "AB")
    slow.pk, quick.pk = 900_001, 900_002
    quick.save()
    mark = mark_now()
    slow.save()
    assert touched_since(mark) == {at("A").item_id}


def everything():
    models = [model for model in apps.get_models() if model._meta.label != "common.Run"]
    return {model: list(model._base_manager.order_by("pk").values_list()) for model in models}


def test_nothing_is_written_before_publishing_and_a_failed_run_changes_nothing(monkeypatch):
    company()
    make.history(make.item_location("ONLY-AT-THE-SHOP", "SHOP"), [5] * 12, TODAY)
    before, written, publish = everything(), [], plan.publish

    def watched(execute, sql, *rest):
        if re.match("INSERT|UPDATE|DELETE", sql) and not re.search("common_run|INTO staged_", sql):
            written.append(sql)
        return execute(sql, *rest)

    monkeypatch.setattr(plan, "MOST_ADDED", 1)
    monkeypatch.setattr(plan, "publish", lambda *args: (written.append("publishing"), publish(*args)))
    monkeypatch.setattr("common.services.jobs.Job.succeed", lambda *_, **__: 1 / 0)
    with connection.execute_wrapper(watched), pytest.raises(Refused, match="changed nothing"):
        run_plan()
    assert written[0] == "publishing" and len(written) > 5
    assert everything() == before


@pytest.mark.parametrize("most_added", [0, 1])
def test_a_first_plan_that_adds_item_locations_equals_the_second(most_added, monkeypatch):
    monkeypatch.setattr(plan, "MOST_ADDED", most_added)
    company()
    make.item("NEW")
    make.history(make.item_location("NEW", "SHOP"), [50] * 12, TODAY)
    make.load(item_links="sku,like\nNEW,A")
    run_plan()
    first = published()
    run_plan()
    assert published() == first and at("NEW").policy.order_level > 0
    assert changes_of_plan(None).changes == []


def test_a_plan_that_is_outdated_again_and_again_is_published_and_followed_up(monkeypatch):
    company()
    run_plan()
    publish, costs = plan.publish, iter([100, 300, 500])

    def after_a_change(*args, **options):
        SettingsGroup.objects.update_or_create(scope="company", defaults={"order_cost": next(costs)})
        publish(*args, **options)

    with monkeypatch.context() as patch:
        patch.setattr(plan, "publish", after_a_change)
        run_plan()
    at_300 = at("B").policy.order_quantity
    run_plan(changes=True)
    assert float(at("B").policy.order_quantity / at_300) == pytest.approx((500 / 300) ** 0.5, 1e-3)


def test_changes_are_followed_after_a_nightly_run_of_some_steps(django_capture_on_commit_callbacks):
    company()
    run_plan(as_of=TODAY - timedelta(1))
    IMPORTS["sales"](None)
    run_plan(steps=["mrp", "proposals"])
    make.load(stock="sku,location,on_hand\nB,MAIN,5000")
    with undone():
        run_plan()
        expected = at("PUMP").forecast.next_month
    assert at("PUMP").forecast.next_month < expected and line_of("B")
    with django_capture_on_commit_callbacks(execute=True):
        plan_changes()
    assert at("PUMP").forecast.next_month == expected and not at("B").proposals.exists()


@pytest.mark.parametrize(
    ("table", "row"),
    [("purchase_orders", "order,line,vendor,{}\nP1,1,V,{}"), ("work_orders", "order,{}\nW1,{}")],
)
def test_an_order_that_changes_item_leaves_a_need_behind(table, row):
    for sku in ("OLD", "NEW"):
        make.item(sku, source="make" if table == "work_orders" else "buy")
        make.item_location(sku, order_point=20, order_level=100, planning="order_point")
        make.terms(sku, unit_cost=1)
    for sku, other, how in [("OLD", "NEW", {}), ("NEW", "OLD", {"changes": True})]:
        make.load(**{table: row.format("sku,location,quantity,due", f"{sku},MAIN,90,{TODAY}")})
        run_plan(**how)
        assert list(Proposal.objects.values_list("item_location", "quantity")) == [(at(other).pk, 100)]
