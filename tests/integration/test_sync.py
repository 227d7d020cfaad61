"""A folder: orders go out once, and a bad feed changes nothing."""

import os
import threading
import time

import pytest
from django.core import mail
from django.core.management import CommandError

from common.documents.tables.base import TABLES
from common.documents.tables.layout import find_layout
from common.models import KnownLayout, User
from integration.documents.connectors.files import LocalFiles
from integration.models import Connection, Handover, Notice, Sync
from integration.services.connections import connection_save
from manufacturing.services.work_orders import work_order_release
from tests import make
from tests.integration.conftest import PURCHASES, Exchange, approved, on_order, purchases, today

HEAD = "sku,location,on_hand\n"


def stock():
    return {row["sku"]: int(row["on_hand"]) for row in make.export("stock")}


def answer(api, kind, word, **more):
    notice = Notice.objects.get(kind=kind, answer="")
    assert api("manager").post(f"/api/v1/erp-notices/{notice.pk}/answer/", {"answer": word, **more}).status_code == 204


def state(api):
    return [(row["state"], row["known_as"]) for row in api("viewer").get("/api/v1/handovers/").json()["results"]]


def test_an_order_goes_out_once_and_shows_where_it_is(erp, api, web):
    order = approved(A=240, B=7)
    assert "The ERP does not have it yet" in web("buyer").get(order.get_absolute_url()).text
    for _ in range(2):
        erp.sync()
        assert (erp.files(), state(api)) == (["PO-00001.csv"], [("sent", "")])
    assert erp.take()[0] == {
        **{"order": "PO-00001", "line": "1", "kind": "buy", "source": "V", "sku": "A", "location": "MAIN"},
        **{"quantity": "240", "due_on": str(today(14)), "unit_cost": "10", "currency": "$"},
    }
    erp.sync()
    assert (erp.files(), state(api), on_order()) == ([], [("taken", "")], {"A": 240, "B": 7})
    erp.sync(purchase_orders=purchases(("E1", "A", 240), ("E1", "B", 7)), plan=True)
    assert (erp.files(), state(api), on_order()) == ([], [("known", "E1")], {"A": 240, "B": 7})
    assert "Goods" not in web("buyer").get(order.get_absolute_url()).text
    assert [row["sku"] for row in make.export("proposals") if row["status"] == "open"] == ["B", "C"]
    assert "PO-00001" in web("viewer").get(Sync.objects.first().get_absolute_url()).text


def test_a_work_order_goes_out_and_one_keyed_by_hand_does_not(erp):
    made = make.item_location(make.item("M", source="make").sku)
    work_order_release(user=None, where=made, quantity=5, due_on=today(3))
    approved(A=240)
    erp.sync(purchase_orders=purchases(("E1", "A", 240)))
    assert [(row["order"], row["kind"], row["source"]) for row in erp.take()] == [("WO-00001", "make", "")]


class Killed(BaseException):
    pass


@pytest.mark.parametrize("after", [False, True])
@pytest.mark.parametrize(("step", "call"), [("write", 1), ("write", 2), ("rename", 1), ("rename", 2)])
def test_a_kill_at_any_step_of_sending_sends_it_once(erp, monkeypatch, step, call, after):
    real, calls = getattr(LocalFiles, step), []

    def dying(*args):
        calls.append(args)
        if len(calls) < call or after:
            real(*args)
        if len(calls) == call:
            raise Killed

    approved(A=240)
    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(LocalFiles, step, dying)
        erp.sync()
    taken = erp.take()
    erp.sync()
    assert [row["quantity"] for row in taken + erp.take()] == ["240"]


def test_a_restore_that_forgets_the_sending_does_not_send_again(erp):
    approved(A=240)
    erp.sync()
    erp.take()
    Handover.objects.all().delete()
    erp.sync()
    assert erp.files() == []


def test_what_was_taken_and_is_not_listed_lapses_on_its_due_date(erp, api):
    approved(A=240)
    erp.sync()
    erp.take()
    erp.sync(day=13)
    assert (on_order(), Notice.objects.count()) == ({"A": 240}, 0)
    erp.sync(day=14)
    assert on_order() == {}
    answer(api, "unlisted", "coming", due_on=today(20))
    erp.sync(day=15)
    assert (on_order(), erp.files()) == ({"A": 240}, [])
    erp.sync(day=20)
    erp.sync(day=21, purchase_orders=purchases(("E1", "A", 240, 23)))
    assert (on_order(), Notice.objects.filter(kind="unlisted", answer="").count()) == ({"A": 240}, 0)


def test_what_was_never_taken_is_chased_and_still_counts(erp, api):
    approved(A=240)
    for day, chased in [(0, 0), (1, 0), (2, 1), (30, 1)]:
        erp.sync(day=day)
        assert (on_order(), Notice.objects.filter(kind="untaken").count()) == ({"A": 240}, chased)
    answer(api, "untaken", "close")
    assert on_order() == {}


def test_a_refusal_is_shown_with_its_reason_and_can_be_sent_again(erp, api, web):
    order = approved(A=240)
    erp.sync()
    erp.take()
    (erp.root / "out/PO-00001.refused").write_text("Vendor <b>V</b> is blocked")
    erp.sync(day=20)
    assert "Vendor &lt;b&gt;V&lt;/b&gt; is blocked" in web("buyer").get(order.get_absolute_url()).text
    assert (state(api), on_order()) == ([("refused", "")], {"A": 240})
    answer(api, "refused", "again")
    for expected in (["PO-00001"], []):
        erp.sync()
        assert [row["order"] for row in erp.take()] == expected


def test_the_erps_own_order_under_one_of_our_numbers_is_another_order(erp):
    approved(A=240)
    erp.sync()
    erp.sync(purchase_orders=purchases(("PO-00001", "B", 9)))
    assert on_order() == {"A": 240, "B": 9}
    erp.sync(purchase_orders=purchases(("PO-00001", "B", 9), ("PO-00002", "A", 100, 30, "PO-00001")))
    assert on_order() == {"A": 100, "B": 9}


def test_what_the_erp_owns_is_done_there_until_it_is_switched_off(erp, api, web):
    sent, buyer = approved(A=240), api("buyer")
    erp.sync()
    unsent = approved(B=5)

    def statuses():
        return [
            buyer.post(
                f"/api/v1/orders/{sent.pk}/receive/",
                {"lines": [{"id": sent.lines.get().pk, "quantity": 1}]},
                format="json",
            ).status_code,
            api("manager")
            .post("/api/v1/ledger/", {"sku": "A", "location": "MAIN", "quantity": 1, "reason": "Found"})
            .status_code,
            buyer.post(f"/api/v1/orders/{sent.pk}/cancel/", {"reason": "r"}).status_code,
        ]

    assert statuses() == [409] * 3
    assert "No more to come" not in web("buyer").get(sent.get_absolute_url()).text
    assert buyer.post(f"/api/v1/orders/{unsent.pk}/cancel/", {"reason": "r"}).status_code == 200
    connection = Connection.objects.get()
    connection_save(user=None, connection=connection, settings=connection.settings, active=False)
    assert statuses() == [200, 201, 200]


def test_a_days_sales_leave_history_alone(erp):
    make.load(demand="sku,location,date,quantity\nA,MAIN,2026-10,90\nA,MAIN,2026-11,60\nB,MAIN,2026-11-19,4")
    erp.sync(demand="sku,location,date,quantity\nA,MAIN,2026-11-19,3")
    assert [(row["date"], row["quantity"]) for row in make.export("demand")] == [
        ("2026-10", "90"),
        ("2026-11-01", "60"),
        ("2026-11-19", "3"),
        ("2026-11-19", "4"),
    ]


def cut_in_a_number(erp):
    (path := erp.root / "in/stock.csv").write_text(HEAD + "A,MAIN,1\nB,MAIN,1\nC,MAIN,2")
    os.utime(path, (time.time() - 100,) * 2)


@pytest.mark.parametrize(
    ("spoil", "cause", "acceptable"),
    [
        (lambda erp: (erp.root / "in/stock.csv").write_text(""), "stock.csv is empty", False),
        (lambda erp: erp.write(stock=HEAD), "stock.csv is empty but for its header", True),
        (lambda erp: erp.write(stock=HEAD + "A,MAIN,1\nB,MAIN,1", age=86_400), "older than the last one", True),
        (cut_in_a_number, "seems to be cut short", True),
        (lambda erp: (erp.root / "in/stock.csv.part").write_text("sku"), "still being written", False),
        (lambda erp: erp.write(stock=HEAD + "A,MAIN,1\nB,MAIN,few"), "row 3, column on_hand", False),
    ],
)
def test_a_bad_feed_stops_with_its_cause_and_admins_are_told(erp, web, settings, spoil, cause, acceptable):
    settings.EMAIL_CONFIGURED, admin = True, make.user("admin")
    User.objects.filter(pk=admin.pk).update(email="admin@company.example")
    approved(C=1)
    erp.write(purchase_orders=purchases(("E1", "A", 240)))
    spoil(erp)
    with pytest.raises(CommandError, match=cause):
        erp.sync(plan=True)
    assert (stock(), on_order(), erp.files()) == (dict.fromkeys("ABC", 20), {"C": 1}, ["PO-00001.csv"])
    page = Sync.objects.first().get_absolute_url()
    assert cause in mail.outbox[0].body and page in web(admin).get("/").text and cause in web(admin).get(page).text
    if acceptable:
        erp.sync("--accept")
        assert stock()["A"] < 20
        erp.sync()
    else:
        with pytest.raises(CommandError, match="nothing to accept"):
            erp.sync("--accept")


def test_an_acceptance_is_only_for_the_files_that_were_doubted(erp):
    with pytest.raises(CommandError):
        erp.sync(stock=HEAD + "A,MAIN,1", age=86_400)
    with pytest.raises(CommandError, match="empty but for its header"):
        erp.sync("--accept", stock=HEAD)


def test_an_old_set_of_files_sent_again_and_a_list_far_from_its_size(erp):
    def day(number, orders=40):
        rows = purchases(*((f"E{n}", "A", 1) for n in range(orders)))
        return {
            "stock": f"{HEAD}A,MAIN,{number}\nB,MAIN,1\nC,MAIN,1",
            "demand": f"sku,location,date,quantity\nA,MAIN,{today(number - 9)},1",
            "purchase_orders": rows,
        }

    for number in (1, 2, 3, 3):
        erp.sync(**day(number))
    with pytest.raises(CommandError, match="an older set"):
        erp.sync(**day(2))
    with pytest.raises(CommandError, match="has 9 rows, far from its usual 40"):
        erp.sync(**day(4, orders=9))
    erp.sync(**day(4, orders=30))


def test_a_file_that_grows_while_it_is_read(erp):
    erp.write(stock=HEAD + "A,MAIN,1\nB,MAIN,1", age=0)
    done = threading.Event()

    def grow():
        while not done.wait(0.05):
            with (erp.root / "in/stock.csv").open("a") as file:
                file.write("\n")

    (writer := threading.Thread(target=grow)).start()
    try:
        with pytest.raises(CommandError, match="still being written"):
            erp.sync()
    finally:
        done.set()
        writer.join()


def test_every_page_says_how_old_stale_data_is(company, tmp_path, web):
    erp = Exchange(tmp_path)
    erp.sync(stock=HEAD + "A,MAIN,1\nB,MAIN,1", age=3 * 86_400 + 60)
    assert "are 3\xa0days old" in web("viewer").get("/items/").text
    erp.sync(stock=HEAD + "A,MAIN,2\nB,MAIN,1")
    assert " old. " not in web("viewer").get("/items/").text


def test_a_file_of_any_name_is_read_as_it_was_once_mapped(erp):
    text, said = "MATNR;WERKS;LABST\nA;MAIN;7\nB;MAIN;8", {"matnr": "sku", "werks": "location", "labst": "on_hand"}
    signature = find_layout(TABLES["stock"], [["MATNR", "WERKS", "LABST"]], said).signature
    KnownLayout.objects.create(signature=signature, table="stock", mapping=said)
    (erp.root / "in/stock.csv").unlink()
    erp.sync(ZMM0042=text)
    assert stock() == {"A": 7, "B": 8, "C": 0}


def test_an_order_that_the_erp_has_passed_over_is_never_surely_its_own(erp):
    approved(B=1)
    erp.sync()
    erp.take()
    approved(A=100)
    erp.sync()
    erp.sync(purchase_orders=purchases(("E1", "A", 100)))
    assert sorted(Notice.objects.values_list("kind", flat=True)) == ["changed", "unsure"]


def test_stock_that_is_all_zero_and_an_orders_file_that_is_no_longer_renewed(erp, web):
    skus = [make.item(f"S{n}").sku for n in range(12)]
    erp.sync(stock=HEAD + "\n".join(f"{sku},MAIN,5" for sku in skus))
    erp.write(purchase_orders=PURCHASES, age=4 * 86_400 + 60)
    erp.sync()
    assert "are 4\xa0days old" in web("viewer").get("/").text
    with pytest.raises(CommandError, match="has stock in 0 rows"):
        erp.sync(stock=HEAD + "\n".join(f"{sku},MAIN,0.00" for sku in skus))


def test_an_old_export_with_a_new_time_is_told_from_a_correction(erp):
    def files(on_hand, *sold):
        rows = (f"A,MAIN,{today(at - 9)},{n}" for at, n in enumerate(sold))
        return {
            "stock": f"{HEAD}A,MAIN,{on_hand}\nB,MAIN,1",
            "demand": "\n".join(["sku,location,date,quantity", *rows]),
        }

    erp.sync(**files(7, 1, 2, 3))
    with pytest.raises(CommandError, match="older than the last: their sales end"):
        erp.sync(**files(10, 1, 2))
    assert stock()["A"] == 7
    erp.sync(**files(6, 1, 3))


@pytest.mark.parametrize("number", ["E1", "PO-00001"])
@pytest.mark.parametrize(
    ("row", "day", "on_hand", "told"),
    [
        (("", 30, "open"), 1, 20, "now has 30 for"),
        (("E2", 30, "open"), 1, 20, "PO-00001"),
        (("", 50, "cancelled"), 1, 20, "has cancelled 50 for"),
        (None, 1, 20, "seems to be cancelled"),
        (("", 50, "received"), 1, 20, ""),
        (None, 1, 70, ""),
        (None, 14, 20, ""),
    ],
)
def test_a_later_cut_is_told_once_and_a_receipt_is_not(erp, number, row, day, on_hand, told):
    approved(A=50)
    erp.sync(purchase_orders=purchases((number, "A", 50, 14, "PO-00001")))
    rows = f"{row[0] or number},V,A,MAIN,{row[1]},{today(14)},PO-00001,{row[2]}" if row else ""
    for _ in range(2):
        erp.sync(
            day=day,
            purchase_orders=f"{PURCHASES},status\n{rows}",
            stock=f"{HEAD}A,MAIN,{on_hand}\nB,MAIN,20\nC,MAIN,20",
        )
    assert [told in notice.text for notice in Notice.objects.filter(answer="")] == [True] * bool(told)
