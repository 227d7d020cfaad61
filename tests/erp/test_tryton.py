"""A real Tryton on loopback. `make erp` prepares it."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from django.core.management import CommandError

from integration.models import Connection, Handover, Notice
from integration.services.connections import connection_save
from inventory.models import Item, ItemLocation, Location
from manufacturing.services.work_orders import work_order_release
from replenishment.services.approval import proposals_approve
from replenishment.services.proposals import proposal_add
from tests import make
from tests.integration.conftest import on_order, today
from tests.replenishment.conftest import pending, versions
from tests.servers import free_port, serving


@pytest.fixture
def people(db, tmp_path):
    """people(step) does a step of tryton_people.py in Tryton, which is saved as the connection named Tryton."""
    if not os.environ.get("FILLRATE_TRYTON"):
        pytest.skip("FILLRATE_TRYTON does not name Tryton's environment")
    home, port, conf = Path(os.environ["FILLRATE_TRYTON"]).absolute(), free_port(), tmp_path / "trytond.conf"
    shutil.copy(home / "erp.sqlite", tmp_path)
    conf.write_text(f"[database]\nuri = sqlite://\npath = {tmp_path}\n[web]\nlisten = 127.0.0.1:{port}\n")

    def do(step):
        done = subprocess.run(
            [home / "bin/python", "-P", Path(__file__).with_name("tryton_people.py"), conf, step],
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    do("company")
    settings = {"url": f"http://127.0.0.1:{port}", "database": "erp", "user": "admin"}
    secret = (home / "password").read_text()
    connection_save(user=None, connection=Connection(kind="tryton"), name="Tryton", settings=settings, secret=secret)
    with serving([home / "bin/trytond", "-c", conf, "-d", "erp"], port):
        yield do


def table(name, *columns):
    return sorted(tuple(row[column] for column in columns) for row in make.export(name))


def approve(buyer, lines):
    proposals_approve(user=buyer, versions=versions(lines))


def test_orders_go_there_once_and_what_is_left_of_them_comes_back(people):
    buyer = make.user("buyer")
    make.command("sync", "Tryton")
    assert table("stock", "sku", "location", "on_hand") == [("BOLT", "WH", "20"), ("NUT", "WH", "500")]
    assert table("bom", "parent", "component", "quantity") == [("FRAME", "NUT", "4")]
    assert table("vendor_items", "sku", "unit_cost", "lead_time_days", "multiple")[0] == ("BOLT", "2", "10", "12")
    assert (
        table("customer_orders", "sku", "quantity")
        == table("demand", "sku", "quantity")
        == [("BOLT", "140"), ("FRAME", "10")]
    )

    make.item_location("BOLT", "WH")
    ItemLocation.objects.filter(item__sku="BOLT").update(control="non_stock")
    make.command("plan")
    (buy,) = [line for line in pending() if line.kind == "buy" and line.item_location.item.sku == "BOLT"]
    assert buy.quantity == 120
    main = Location.objects.get(code="WH")
    approve(
        buyer,
        [buy, proposal_add(user=buyer, item_location=make.item_location("NUT", "SHOP"), quantity=30, source=main)],
    )
    work_order_release(user=None, where=make.item_location("FRAME", "WH"), quantity=10, due_on=today(5))
    for _ in range(2):
        make.command("sync", "Tryton")
        assert on_order() == {"BOLT": 120, "NUT": 30, "FRAME": 10}
        # As if the sync had been killed before it could record that they left.
        Handover.objects.update(stage="sending")
    assert people("count") == "[1, 1, 1]" and not Notice.objects.exists()
    make.command("sync", "Tryton", "--as-of", today(2), "--no-plan")
    assert list(Notice.objects.values_list("kind", flat=True)) == ["draft"] * 3

    assert people("confirm_and_receive_a_part") == "[('NUT', 40.0), ('FRAME', 10.0)]"
    make.command("sync", "Tryton")
    assert on_order() == {"BOLT": 120 - 4 * 12, "NUT": 30, "FRAME": 10}
    assert table("stock", "sku", "location", "on_hand")[:2] == [("BOLT", "WH", "68"), ("NUT", "WH", "470")]
    assert [row for row in table("transfer_orders", "status", "shipped_quantity") if row[0] == "open"] == [
        ("open", "30")
    ]
    assert sorted(Handover.objects.values_list("known_as", flat=True)) == ["I/1", "M/1", "P/1"]
    assert [line for line in pending() if line.item_location.item.sku == "BOLT"] == []
    assert not Notice.objects.filter(answer="").exists()

    people("finish")
    approve(buyer, [proposal_add(user=buyer, item_location=make.item_location("PIN", "WH"), quantity=5)])
    people("retire_the_pin")
    make.command("sync", "Tryton")
    assert on_order()["BOLT"] == 72 and "FRAME" not in on_order()
    assert "PIN is inactive in Tryton" in Notice.objects.get(kind="refused").text
    assert people("count") == "[1, 1, 1]"

    connection = Connection.objects.get()
    connection_save(user=None, connection=connection, settings=connection.settings, secret="not-the-password")
    with pytest.raises(CommandError, match="does not accept this user"):
        make.command("sync", "Tryton")


def test_orders_that_end_there_before_the_next_sync_no_longer_count(people):
    buyer = make.user("buyer")
    make.command("sync", "Tryton")
    for sku, quantity in (("BOLT", 24), ("NUT", 7), ("PIN", 5), ("BOLT", 13)):
        approve(buyer, [proposal_add(user=buyer, item_location=make.item_location(sku, "WH"), quantity=quantity)])
    main = Location.objects.get(code="WH")
    approve(
        buyer, [proposal_add(user=buyer, item_location=make.item_location("NUT", "SHOP"), quantity=30, source=main)]
    )
    work_order_release(user=None, where=make.item_location("FRAME", "WH"), quantity=10, due_on=today(5))
    make.command("sync", "Tryton")
    assert "buys BOLT in multiples of 12, and 13 is none" in Notice.objects.get().text

    people("end_them_all_at_once")
    for _ in range(2):
        make.command("sync", "Tryton")
        # A refused order counts until a buyer closes it.
        assert on_order() == {"BOLT": 13}
        assert ("BOLT", "WH", "44") in table("stock", "sku", "location", "on_hand")
        told = dict(Notice.objects.values_list("number", "text"))
        assert sorted(told) == ["PO-00002", "PO-00003", "PO-00004", "WO-00001"]
        assert "cancelled" in told["PO-00002"] and "deleted there" in told["PO-00003"]
        assert "ended with 8 of 10" in told["WO-00001"]
    assert ("BOLT", "24", str(today())) in table("purchase_orders", "sku", "received_quantity", "received_on")

    bolt = Item.objects.get(sku="BOLT")
    people("rename_the_bolt_and_lose_the_sale")
    make.command("sync", "Tryton")
    assert Item.objects.get(sku__startswith="BOLT").pk == bolt.pk
    assert table("demand", "sku", "quantity") == [("BOLT-2", "0"), ("FRAME", "0")]
    connection = Connection.objects.get()
    moved = connection_save(user=None, connection=connection, settings=connection.settings | {"database": "other"})
    assert connection.item_codes and not moved.item_codes


def test_a_receipt_leaves_the_due_date_of_trytons_own_purchase_as_it_was(people):
    people("buy_and_receive_a_part_and_a_whole")
    make.command("sync", "Tryton")
    assert table("purchase_orders", "sku", "due_on", "received_on", "status") == [
        ("NUT", str(today(10)), "", "open"),
        ("PIN", str(today(-20)), str(today()), "received"),
    ]
