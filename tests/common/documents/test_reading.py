import random
import zipfile
from datetime import date

import pytest
from django.core.management import CommandError

from common.documents.tables import limits
from inventory.models import Item
from tests import make
from tests.books import book

pytestmark = pytest.mark.django_db
CLEAN = "sku,name,unit_cost,active\n00123,Crème fraîche,1234.5,true\nB-2,Müller 5€,0.25,false\n"
EXPECTED = [("00123", "Crème fraîche", "1234.5", "true"), ("B-2", "Müller 5€", "0.25", "false")]
EUROPEAN = "sku;name;unit_cost;active\n00123;Crème fraîche;1.234,50 €;Ja\nB-2;Müller 5€;0,25 €;nein\n"
ROWS = [["Stock list"], [], ["Part No.", "Description", "Cost", "Active"]]
ROWS += [["00123", "Crème fraîche", 1234.5, "yes"], ["B-2", "Müller 5€", 0.25, "no"]]


def items():
    return [(row["sku"], row["name"], row["unit_cost"], row["active"]) for row in make.export("items")]


@pytest.fixture
def load(tmp_path):
    def run(content, *options, name="items.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return make.command("import", tmp_path / name, *options)

    return run


def refusal(action, *args, **options):
    with pytest.raises(CommandError) as error:
        action(*args, **options)
    assert not Item.objects.exists()
    return str(error.value)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",,\n", "\n,,,\n\n")),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("00123", '="00123"'),
        CLEAN.rstrip(),
        CLEAN + "Total,,1234.75,\n",
        CLEAN + CLEAN,
        EUROPEAN,
        "sep=;\n" + EUROPEAN,
        "Item\nPrinted 3 March; by the office\n\n" + CLEAN,
        CLEAN.replace("sku,name,unit_cost", "PART #, Description ,Unit Cost ($)"),
    ],
    ids=lambda _: "",
)
def test_text_files_as_people_save_them(load, content):
    load(content)
    assert items() == EXPECTED


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_workbooks_with_a_sheet_for_each_table(tmp_path, suffix):
    demand = [["Item", "Warehouse", "Date", "Qty"], [" b-2 ", "main", date(2026, 3, 4), 7]]
    sheets = {"Demand": demand, "Notes": [["Hello"]], "ITEMS": ROWS, "Locations": [["Warehouse"], ["MAIN"]]}
    make.command("import", book(tmp_path / f"all.{suffix}", **sheets))
    assert items() == EXPECTED
    assert list(make.export("demand")[0].values()) == ["B-2", "MAIN", "2026-03-04", "7", ""]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1250", "Łożysko kulkowe"),
        ("cp1250", "Těsnění příruby"),
        ("cp1251", "Подшипник шариковый радиальный"),
        ("cp1252", "Señor Ø 5°"),
        ("cp1254", "Bağlantı şeridi"),
        ("cp850", "Düse groß"),
    ],
)
def test_code_pages(load, encoding, name):
    load(f"sku,name\nA,{name}\n".encode(encoding))
    assert Item.objects.get().name == name


def test_a_named_encoding_settles_the_code_page(load):
    load("sku,name\nA,čep\n".encode("cp1250"), "--encoding", "cp1250")
    assert Item.objects.get().name == "čep"


def test_the_command_names_the_option_that_settles_a_column(load):
    text = "sku;Cost;weight\nA;1,234;2,500\n"
    message = refusal(load, text)
    assert "items.csv, row 2, column Cost: '1,234' is ambiguous" in message and "--decimal comma" in message
    load(text, "--decimal", "point", "--decimal", "weight=comma")
    assert (Item.objects.get().unit_cost, Item.objects.get().weight) == (1234, 2.5)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("sku,unit_cost\nA,1,234\n", "row 2: '234' stands beyond the last column"),
        ("sku,unit_cost,,\nA,1,234,\n", "row 2: '234' stands beyond"),
        ("sku,name,name\nA,x,y\n", "could be 'name' and 'name (2)'"),
        ("Item,Part Number\nA,B\n", "could be 'Item' and 'Part Number'"),
        ("skew,name\nA,x\n", "column sku: this required column is missing"),
        ('sku,name\nA,"open\nB,x\n', "line 2: a quote is not closed"),
        ("sku,name,unit_cost\nA,x,1\nB,y", "row 3: ends before its last column"),
        ("sku,unit_cost\nA,NaN\n", "row 2, column unit_cost: 'NaN' is not a number"),
        ("sku,unit_cost\nA,-Infinity\n", "is not a number between"),
        ("sku,unit_cost\nA,1e999999999\n", "is not a number between"),
        ("sku,name\nA,#N/A\n", "spreadsheet's error"),
        ("sku,name\nA," + "x" * 20_000, "limit of 10,000 characters"),
        ("sku,name\nA," + "x" * 200_000, "longer than 10,000 characters"),
        ("sku,name\nA,é\nB,é\n".encode() + "C,é\n".encode("cp1252"), "line 4 is not"),
        ("<html><table>", "not a table"),
        ("\n,,\n", "is empty"),
    ],
    ids=lambda _: "",
)
def test_bad_files_are_refused_with_the_cause(load, content, said):
    assert said in refusal(load, content)


def test_headers_can_be_named_by_hand(load):
    load("Ours,Item\nA,Bolt\n", "--table", "items", "--column", "Ours=sku", "--column", "Item=name", name="list.txt")
    assert items()[0][:2] == ("A", "Bolt")


def test_an_error_cell_in_a_workbook_does_not_clear_a_value(tmp_path):
    path = book(tmp_path / "items.xlsx", Sheet1=[["sku", "unit_cost"], ["A", "#N/A"]], Notes=[["Hello"]])
    assert "sheet Sheet1, row 2, column unit_cost: '#N/A'" in refusal(make.command, "import", path)


def test_limits(load, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 2)
    assert "limit of 2 rows" in refusal(load, CLEAN)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(book(tmp_path / "items.xlsx", items=ROWS), "a", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("xl/padding.xml", " " * 2**21)
    assert "unpacks to over the limit of 1 MB" in refusal(make.command, "import", tmp_path / "items.xlsx")
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    assert "over the limit" in refusal(load, CLEAN)


def test_a_stray_cell_in_the_far_corner_is_refused(tmp_path):
    from openpyxl import Workbook

    made = Workbook()
    made.active["A1"], made.active["XFD1048576"] = "sku", "x"
    made.save(tmp_path / "items.xlsx")
    assert "too large to open" in refusal(make.command, "import", tmp_path / "items.xlsx")


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "xls", "ods"])
def test_damaged_files_get_a_message_and_no_traceback(load, tmp_path, suffix):
    chance, refused = random.Random(5), 0
    whole = EUROPEAN.encode() if suffix == "csv" else book(tmp_path / f"a.{suffix}", items=ROWS).read_bytes()
    for turn in range(60 if suffix == "csv" else 10):
        damaged = bytearray(whole[: chance.randrange(len(whole))] if turn % 2 else whole)
        for _ in range(0 if turn % 2 else 1 + len(whole) // 200):
            damaged[chance.randrange(len(damaged))] = chance.choice([*b'\0"\n;,\xff', chance.randrange(256)])
        try:
            load(bytes(damaged), "--dry-run", name=f"items.{suffix}")
        except CommandError as error:
            assert f"items.{suffix}" in str(error)
            refused += 1
    assert refused > 3


def test_a_folder_lists_what_it_passes_over_and_stores_all_or_nothing(tmp_path):
    from common.services.imports import import_files

    for name, text in {"ITEMS.CSV": CLEAN, "notes.md": "x", "old items.csv": "x", "forecasts.csv": "sku\nA"}.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "stock.csv").write_text("sku,location,on_hand\nB2,X,1\n00123,X,many\n")
    message = refusal(make.command, "import", tmp_path)
    assert "stock.csv, row 2, column sku: 'B2' is not a known item; did you mean 'B-2'?" in message
    assert "row 3, column on_hand: 'many' is not a number" in message
    (tmp_path / "stock.csv").unlink()
    notes = []
    import_files(user=None, paths=[tmp_path], note=notes.append)
    assert notes[0].endswith("forecasts.csv, notes.md, old items.csv")
    assert items() == EXPECTED
