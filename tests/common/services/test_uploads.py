import csv
import io
import json
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from openpyxl import load_workbook

from common.models import Import, ImportChunk
from common.services.uploads import uploads_prune
from inventory.models import Item
from tests import make

pytestmark = pytest.mark.django_db(transaction=True)


def file(text, name="items.csv"):
    return SimpleUploadedFile(name, text.encode())


def latest():
    return Import.objects.first()


def decide(client, **values):
    return client.post(f"/imports/{latest().pk}/decide/", {"version": latest().version, **values}, follow=True)


def test_a_preview_stores_nothing_and_a_correction_is_remembered(web):
    make.load(items="sku,unit_cost\nA,1\nB,2\nC,3")
    client, text = web("admin"), "Part No;Our price\nA;1\nB;2,5\nD;4\n"
    client.post("/imports/new/", {"files": file(text, "parts list.csv")})
    page = decide(client, **{"column-0-1": "unit_cost", "replace": "on", "confirm": ""}).text
    assert all(count in page for count in ("1 new", "1 changed", "1 unchanged", "1 closed"))
    assert (latest().status, Item.objects.count()) == ("ready", 3)

    decide(client, replace="on", confirm="")

    assert list(Item.objects.filter(active=True).values_list("sku", "unit_cost")) == [("A", 1), ("B", 2.5), ("D", 4)]
    assert Item.objects.get(sku="B").history.first().history_user.username == "admin"
    assert not ImportChunk.objects.exists()
    assert "parts list.csv" in client.get("/imports/").text
    client.post("/imports/new/", {"files": file(text, "next month.csv")})
    assert [column["column"] for column in latest().sheets[0]["columns"]] == ["sku", "unit_cost"]


def test_the_page_asks_what_is_ambiguous(web):
    client = web("admin")
    page = client.post("/imports/new/", {"files": file("date\n03/04/2026\n", "holidays.csv")}, follow=True).text
    assert "3 April 2026" in page and "4 March 2026" in page
    assert "These files have problems" in decide(client, confirm="").text
    decide(client, **{"answer-0-0": "dmy"})
    decide(client, confirm="")
    assert make.export("holidays")[0]["date"] == "2026-04-03"


def test_bad_rows_download_with_their_errors_and_import_once_mended(web):
    client = web("admin")
    client.post("/imports/new/", {"files": file("Title\nsku;name;unit_cost\nA;=1+1;1,5\nB;b;dear\n")})
    text = client.get(f"/imports/{latest().pk}/bad-rows/0/").getvalue().decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(text), delimiter=";"))[1:] == [
        ["import_error", "sku", "name", "unit_cost"],
        ["", "A", "'=1+1", "1,5"],
        ["unit_cost: 'dear' is not a number", "B", "b", "dear"],
    ]
    (outcome,) = make.load(items=text.replace(";dear", ";2"))
    assert (outcome.new, outcome.warnings, Item.objects.first().name) == (2, [], "=1+1")


def test_the_api_checks_asks_and_loads(api):
    client = api("admin")
    made = client.post("/api/v1/imports/", {"files": [file("Ours;Cost\nA;1,234\n")]}, format="multipart")
    assert (made.status_code, made.json()["status"]) == (202, "refused")
    url = f"/api/v1/imports/{made.json()['id']}"
    said = {"items.csv": {"table": "items", "columns": {"Ours": "sku"}, "decimal": {"Cost": "point"}}}
    checked = client.post(f"{url}/check/", {"version": made.json()["version"], "sheets": said}).json()
    assert client.post(f"{url}/confirm/", {"version": made.json()["version"]}).status_code == 409
    assert client.post(f"{url}/confirm/", {"version": checked["version"]}).json()["status"] == "loaded"
    assert client.post(f"{url}/confirm/", {"version": checked["version"] + 1}).status_code == 409
    assert Item.objects.get().unit_cost == 1234


def test_loading_at_once_is_all_or_nothing_and_guesses_no_table(api):
    def send(*files):
        return api("admin").post("/api/v1/imports/", {"files": files, "confirm": True}, format="multipart").json()

    assert send(file("sku\nA\n"), file("code,email\n,x\n", "vendors.csv"))["status"] == "refused"
    assert send(file("Supplier,Part,Price\nV,A,1\n", "list.csv"))["status"] == "refused"
    assert send(file("sku\nA\n"), file("%PDF-1", "vendors.csv"))["status"] == "refused"
    assert not Item.objects.exists()
    assert send(file("sku\nA\n"))["summary"] == "items: 1 new, 0 changed, 0 unchanged"


def test_files_that_are_never_loaded_are_dropped_after_a_week(web):
    web("admin").post("/imports/new/", {"files": file("sku\nA\n")})
    uploads_prune()
    assert ImportChunk.objects.exists()
    Import.objects.update(created_at=timezone.now() - timedelta(8))
    uploads_prune()
    assert (latest().status, ImportChunk.objects.count()) == ("discarded", 0)


def test_the_admins_buttons_use_the_same_reader_and_writer(web):
    client = web("admin")
    assert "/admin/inventory/item/import/" in client.get("/admin/inventory/item/").text
    assert client.get("/admin/inventory/item/import/").url == "/imports/?table=items"
    client.post("/admin/inventory/item/import/", {"import_file": file("Part;Description\nA;=2\nB;x\n", "x.csv")})
    decide(client, confirm="")
    text = client.post("/admin/inventory/item/export/?q=A", {"form": "csv"}).getvalue().decode("utf-8-sig")
    assert [row[:2] for row in csv.reader(io.StringIO(text))] == [["sku", "name"], ["A", "'=2"]]


def test_a_template_keeps_codes_as_text_and_a_shown_table_keeps_formulas_inert(web):
    client = web("viewer")
    sheet = load_workbook(io.BytesIO(client.get("/tables/stock/template.xlsx").getvalue())).active
    assert [row[:3] for row in sheet.values] == [("sku", "location", "on_hand")]
    assert [sheet.column_dimensions[letter].number_format for letter in "AC"] == ["@", "General"]
    shown = {"rows": json.dumps([["Item", "Value"], ["=1+1", -2.5]]), "form": "xlsx"}
    sheet = load_workbook(io.BytesIO(client.post("/tables/shown/", shown).getvalue())).active
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [("=1+1", "s"), (-2.5, "n")]


def test_the_preview_has_control_totals_offers_remedies_and_asks_about_doubts(web):
    make.load(items="sku\nA", locations="code\nX", demand="sku,date,quantity\nA,2026-01,5\nA,2026-02,5\nA,2026-03,5")
    client, text = web("admin"), "Item,Date,Qty\nA,2026-04-02,900\nB,2026-05-03,1.5\nTotal,,901.5\n"
    assert "Add this item" in client.post("/imports/new/", {"files": file(text, "sales.csv")}, follow=True).text
    page = decide(client, **{"remedy-0": "unknown=add"}).text
    totals = latest().sheets[0]["totals"]
    assert [totals[name] for name in ("read", "used", "reasons", "quantity")] == [3, 2, {"totals": 1}, "901.5"]
    assert (totals["first"], totals["last"]) == ("2026-04-02", "2026-05-03")
    assert "Stored for these items" in page and "Is this right?" in page
    assert "is in doubt" in decide(client, confirm="").text
    assert Item.objects.count() == 1
    decide(client, confirm="anyway")
    assert (latest().status, Item.objects.count()) == ("loaded", 2)


def test_answers_saved_through_the_api_hold_for_a_feed_until_they_are_taken_back(api, web):
    def send(**values):
        files = [file("date\n03/04/2026\n", "holidays.csv")]
        return api("admin").post("/api/v1/imports/", {"files": files, **values}, format="multipart")

    assert send(answers='{"dates": "soon"}').status_code == 400
    assert send(confirm=True).json()["sheets"][0]["questions"][0]["key"] == "dates:date"
    assert send(confirm=True, answers='{"dates:date": "mdy"}', save_answers=True).json()["status"] == "loaded"
    assert send().json()["status"] == "ready"
    assert "is ambiguous" in decide(web("admin"), **{"remedy-0": "dates:date="}).text
