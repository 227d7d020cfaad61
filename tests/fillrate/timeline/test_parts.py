"""However a company is cut into parts, and whichever process plans them, the plan is the same."""

import numpy as np
import pytest
from django.utils import timezone

from common.methods.arrays import connected
from common.methods.packing import from_bytes, to_bytes
from common.services.parts import Work
from fillrate import plan
from inventory.models import Spoilage
from manufacturing.methods.snapshots import Snapshot as Weeks
from manufacturing.models import MpsChange, PlanSnapshot
from replenishment.models import Proposal, Snapshot
from tests import make
from tests.fillrate.timeline import test_random_companies, test_random_plants
from tests.fillrate.timeline.test_net_change import published
from tests.replenishment.conftest import pending, run_plan
from tests.visitor import undone


def in_parts(monkeypatch, rows):
    """Each part passes through bytes, as it does to a helper, and its queries bring other parts' rows too."""
    work, sizes = plan.PART, []

    def by_a_helper(brief):
        sizes.append(len(brief.catalogue))
        return from_bytes(work.result, to_bytes(work.function(from_bytes(work.given, to_bytes(brief)))))

    monkeypatch.setattr(plan, "ROWS_A_PART", rows)
    monkeypatch.setattr(plan, "PART", Work(by_a_helper, work.given, work.result))
    monkeypatch.setattr("inventory.selectors.narrowing.FEW", 0)
    return sizes


def everything():
    days = Snapshot.objects.order_by("location").values_list("stock", "excess", "asked", "served", "late", "awaiting")
    weeks = Weeks.unpacked(bytes(PlanSnapshot.objects.first().figures))
    lines = Proposal.objects.values_list("item_location", "vendor", "value", "version", "working", "grounds")
    others = [
        MpsChange.objects.values_list("item_location", "week", "quantity"),
        Spoilage.objects.values_list("quantity"),
    ]
    figures = np.round(list(days), 2), weeks.ids, weeks.weekly
    return published(), [sorted(map(str, rows)) for rows in (lines, *others)], [one.tolist() for one in figures]


@pytest.mark.parametrize("seed", range(2 * test_random_companies.MORE))
@pytest.mark.parametrize("kind", [test_random_companies, test_random_plants], ids=["company", "plant"])
def test_the_same_as_in_one_piece(kind, seed, monkeypatch):
    kind.build(seed)
    for number in range(6):
        make.terms(f"LOOSE-{number}", unit_cost=3, lead_time_days=9)
        make.history(make.item_location(f"LOOSE-{number}"), [4 * number + 1] * 12, timezone.localdate())
    make.load(stock="sku,location,on_hand\nLOOSE-5,MAIN,40")
    make.item_location("LOOSE-5", active=False)
    with undone():
        run_plan(as_of=timezone.localdate())
        whole = everything()
    sizes = in_parts(monkeypatch, 2)
    run_plan(as_of=timezone.localdate())
    assert everything() == whole and len(sizes) > 2


@pytest.mark.django_db
@pytest.mark.parametrize("how", [{}, {"changes": True}])
def test_a_retired_item_loses_its_line(how):
    for sku in "AB":
        make.item_location(sku, order_point=5, order_level=10)
    run_plan()
    make.item_location("A", active=False)
    run_plan(**how)
    assert [str(line.item_location) for line in pending()] == ["B at MAIN"]


def test_chains_of_pairs_join_ids():
    pairs = np.array([[9, 7], [4, 2], [7, 30], [30, 4], [11, 12]])
    assert connected(np.array([9, 5, 12, 4, 5]), pairs).tolist() == [2, 5, 11, 2, 5]
