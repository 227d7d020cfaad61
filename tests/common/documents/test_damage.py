"""What spreadsheets do to cells."""

import re
import struct
import zipfile

import pytest
from odf import opendocument, table, text
from openpyxl import Workbook

from common.documents.tables.marking import marks_of
from common.methods.errors import Refused
from common.services.imports import import_files
from inventory.models import Item
from tests import make
from tests.books import book

pytestmark = pytest.mark.usefixtures("company")


def refusal(path):
    with pytest.raises(Refused) as error:
        import_files(user=None, paths=[path])
    return [(problem.row, problem.column, problem.message) for problem in error.value.problems]


def ods(path, rows):
    """A cell is its text, or its text and its attributes."""
    made = opendocument.OpenDocumentSpreadsheet()
    made.spreadsheet.addElement(sheet := table.Table(name="One"))
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for cell in row:
            shown, said = (cell, {"valuetype": "string"}) if isinstance(cell, str) else cell
            line.addElement(one := table.CoveredTableCell() if said is None else table.TableCell(**said))
            if shown:
                one.addElement(text.P(text=shown))
    made.save(path)
    return path


def rewritten(path, pattern, replacement):
    with zipfile.ZipFile(path) as packed:
        parts = {name: packed.read(name) for name in packed.namelist()}
    with zipfile.ZipFile(path, "w") as packed:
        for name, content in parts.items():
            packed.writestr(name, re.sub(pattern, replacement, content) if "worksheets" in name else content)
    return path


@pytest.mark.parametrize("stored", [rb"<v/>", rb"<v>0</v>"])
def test_a_formula_that_was_never_worked_out_is_refused(tmp_path, stored):
    path = book(tmp_path / "items.xlsx", One=[["sku", "unit_cost"], ["TAP", 1], ["NUT", "=2*3"]])
    ((row, column, message),) = refusal(rewritten(path, rb"<v ?/>|<v></v>", stored))
    assert (row, column) == (3, "unit_cost") and "formula without a stored value" in message


def test_a_formula_with_its_value_is_read(tmp_path):
    path = book(tmp_path / "items.xlsx", One=[["sku", "unit_cost"], ["NUT", "=2*3"]])
    import_files(user=None, paths=[rewritten(path, rb"<v ?/>|<v></v>", rb"<v>6</v>")])
    assert Item.objects.get(sku="NUT").unit_cost == 6


def test_error_cells_of_older_and_open_workbooks(tmp_path):
    import xlwt

    old = xlwt.Workbook()
    sheet = old.add_sheet("One")
    for row, column, value in [(0, 0, "sku"), (0, 1, "unit_cost"), (1, 0, "TAP")]:
        sheet.write(row, column, value)
    sheet.row(1).set_cell_error(1, "#DIV/0!")
    old.save(tmp_path / "items.xls")
    rows = [
        ["sku", "unit_cost"],
        ["TAP", ("#DIV/0!", {"formula": "of:=1/0", "valuetype": "string", "stringvalue": ""})],
    ]
    for path in (tmp_path / "items.xls", ods(tmp_path / "items.ods", rows)):
        ((row, column, message),) = refusal(path)
        assert (row, column) == (2, "unit_cost") and message.startswith("'#DIV/0!' is a spreadsheet's error")
    rows[1][1] = ("", {"formula": "of:=1+1"})
    assert "formula without" in refusal(ods(tmp_path / "items.ods", rows))[0][2]


def test_an_error_cell_of_a_binary_workbook_is_found(tmp_path):
    def record(kind, body):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    names = b"".join(struct.pack("<I", len(name)) + name.encode("utf-16-le") for name in ("rId1", "One"))
    with zipfile.ZipFile(tmp_path / "a.xlsb", "w") as packed:
        packed.writestr("xl/workbook.bin", record(156, bytes(8) + names))
        packed.writestr("xl/_rels/workbook.bin.rels", '<R><R Id="rId1" Target="worksheets/sheet1.bin"/></R>')
        cells = record(0, struct.pack("<I", 4) + bytes(13)) + record(3, struct.pack("<IIB", 2, 0, 42))
        packed.writestr("xl/worksheets/sheet1.bin", cells)
    assert marks_of(tmp_path / "a.xlsb")["One"].cells == {(4, 2): "#ERROR!"}


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_shown_zeros_and_merged_cells(tmp_path, suffix):
    import xlwt

    path, rows = tmp_path / f"demand.{suffix}", [["sku", "date", "quantity"], [750, "2026-01", 3], [None, "2026-02", 4]]
    if suffix == "xlsx":
        made = Workbook()
        for row in rows:
            made.active.append(row)
        made.active["A2"].number_format = "00000"
        made.active.merge_cells("A2:A3")
        made.save(path)
    elif suffix == "xls":
        made = xlwt.Workbook()
        sheet = made.add_sheet("One")
        sheet.write(0, 0, "sku")
        sheet.write_merge(1, 2, 0, 0, 750, xlwt.easyxf(num_format_str="00000"))
        for at, row in enumerate(rows):
            sheet.write(at, 1, row[1])
            sheet.write(at, 2, row[2])
        made.save(path)
    else:
        code = "00750", {"valuetype": "float", "value": 750, "numberrowsspanned": 2}
        ods(path, [rows[0], [code, "2026-01", "3"], [("", None), "2026-02", "4"]])
    import_files(user=None, paths=[path])
    assert [(row["sku"], row["quantity"]) for row in make.export("demand")] == [("00750", "3"), ("00750", "4")]


@pytest.mark.parametrize("code", ["4.00638E+12", "4,00638E+12", "1E+11"])
def test_a_code_that_became_a_rounded_number_is_refused(bring, code):
    with pytest.raises(Refused, match=r"row 2, column barcode: .* a spreadsheet has damaged"):
        bring("items", f"sku;barcode\nTAP;{code}")


def test_zeros_that_were_kept_or_dropped(bring):
    assert bring("items", "sku,unit_cost\n'00750,2").changed == 1
    with pytest.raises(Refused, match="it may be '00750', whose zeros"):
        bring("stock", "sku,on_hand\n750,2", unknown="add")
    assert "may be the stored item '00750'" in bring("items", "sku\n750").doubts[0].message


def test_differences_that_no_one_sees(bring):
    bring("items", "sku\nCAFÉ 1\n4711")
    assert bring("items", "```csv\nsku\nCAFE\u0301\xa01\n```").unchanged == 1
    assert bring("stock", "sku,on_hand\n4711.0,2").new == 1
    assert "not the same as '4711'" in bring("items", "sku\n4711.0").doubts[0].message
