"""Half a year beside a careless ERP, with syncs killed at random. FILLRATE_SEEDS tries more years."""

import os
import random
from collections import Counter
from contextlib import contextmanager, suppress
from datetime import date, datetime, time

import pytest
from django.core.management import CommandError
from django.db import connection
from django.utils import timezone

from integration.documents.connectors.files import LocalFiles
from inventory.models import Order
from replenishment.services.approval import proposals_approve
from tests import make
from tests.erp.small_erp import ITEMS, SmallErp
from tests.integration.conftest import Exchange, on_order
from tests.replenishment.conftest import pending, versions


class Killed(BaseException):
    """Nothing in the product catches it, and open transactions roll back, as when a process dies."""


@contextmanager
def killed_at_random(dice, monkeypatch):
    """At one of the sync's queries, or just after one of its renames."""
    queries, renames, rename = dice.randint(5, 200), dice.randint(1, 4), LocalFiles.rename

    def counting(execute, sql, *rest):
        nonlocal queries
        if sql.startswith(("SELECT", "UPDATE", "INSERT")) and "advisory" not in sql and not (queries := queries - 1):
            raise Killed
        return execute(sql, *rest)

    def renaming(*args):
        nonlocal renames
        rename(*args)
        if not (renames := renames - 1):
            raise Killed

    with suppress(Killed), monkeypatch.context() as patch, connection.execute_wrapper(counting):
        patch.setattr(LocalFiles, "rename", renaming)
        yield


@pytest.mark.timeout(900)
@pytest.mark.parametrize("seed", range(int(os.environ.get("FILLRATE_SEEDS", 1))))
def test_on_order_is_the_truth_after_every_good_sync(transactional_db, tmp_path, monkeypatch, seed):
    erp, folder, dice, buyer = (
        SmallErp(seed, date(2027, 1, 4)),
        Exchange(tmp_path),
        random.Random(seed),
        make.user("buyer"),
    )
    monkeypatch.setattr(timezone, "now", lambda: timezone.make_aware(datetime.combine(erp.today, time(6))))
    monkeypatch.setattr("integration.documents.connectors.folder.WATCH", 0)
    make.location(working_days="1234567")
    for sku, (_, lead) in ITEMS.items():
        make.terms(sku, unit_cost=60, lead_time_days=lead)
        make.item_location(sku, service_target="0.95", order_cost=10)
    folder.sync(**erp.files(days_of_sales=730))
    sent, refused = [erp.files()], 0
    for _ in range(182):
        erp.meddle()
        erp.take(folder.take())
        erp.work_a_day()
        sent.append(files := erp.files())
        if (luck := dice.random()) < 0.08 and len(sent) > 6:
            if luck < 0.04:
                folder.write(**sent[-6], age=dice.choice([120, 86_400]))
            else:
                folder.write(**files)
                (tmp_path / "in/stock.csv").write_text(
                    files["stock"][: dice.randrange(len(files["stock"]))].rstrip("\n")
                )
            with pytest.raises(CommandError):
                folder.sync()
            refused += 1
            continue
        folder.sync(**files, plan=True)
        assert Counter(on_order()) == erp.on_order(), erp.today
        for order in erp.orders:
            order.listed = True
        if lines := pending():
            proposals_approve(user=buyer, versions=versions(lines))
            with killed_at_random(dice, monkeypatch):
                folder.sync()
            erp.take(folder.take())
            folder.sync()

    erp.take(folder.take())
    ours = Order.objects.filter(imported=False).values_list("number", flat=True)
    assert erp.seen == Counter(ours) and len(ours) > 30 and refused > 5
    folder.sync(**erp.files())
    assert {
        (row["sku"], date.fromisoformat(row["date"])): int(row["quantity"]) for row in make.export("demand")
    } == erp.sales
    assert erp.filled / erp.asked == pytest.approx(0.95, abs=0.04)
