"""Every table survives export and import."""

import csv
import io
import random

import pytest
from django.core.management import call_command
from openpyxl import load_workbook

from common.documents.tables.base import TABLES, importable_tables
from common.documents.tables.columns import Text
from common.models import User
from common.services.imports import import_files
from tests import make
from tests.books import book

AWKWARD = [
    "=1+1",
    "<b>x</b>",
    "+1",
    "-2",
    "@a",
    "'=x",
    "'plain",
    'say "so"',
    "a,b;c\td",
    "two\nlines",
    "ñ漢😀",
    "007",
    "1E5",
    "NULL",
    "1,234",
]


def everything():
    return {name: sorted(map(tuple, map(dict.values, make.export(name)))) for name in importable_tables()}


def write(folder, suffix):
    folder.mkdir()
    for name in importable_tables():
        make.command("export", name, "--output", folder / f"{name}.{suffix}")
    return folder


def scramble(folder, chance):
    """Put awkward text in the columns that take any."""
    for name in importable_tables():
        free = [
            c.name
            for c in TABLES[name].columns
            if type(c.widget) is Text and c.name in ("name", "address", "customer", "category")
        ]
        if free and (rows := make.export(name)):
            with (folder / f"{name}.csv").open("w", newline="") as file:
                writer = csv.DictWriter(file, rows[0])
                writer.writeheader()
                writer.writerows(row | {column: chance.choice(AWKWARD) for column in free} for row in rows)


@pytest.mark.long
def test_every_table_of_the_demo_survives_export_and_import(demo, tmp_path):
    scramble(tmp_path, random.Random(7))
    import_files(user=None, paths=[tmp_path])
    before = everything()
    assert [name for name, rows in before.items() if not rows] == []
    folders = [write(tmp_path / suffix, suffix) for suffix in ("csv", "xlsx")]

    outcomes = import_files(user=None, paths=folders[:1], replace=True)
    assert [str(o) for o in outcomes if o.new or o.changed or o.closed] == []

    for folder in folders:
        call_command("flush", interactive=False)
        User.objects.create(username="buyer")
        import_files(user=None, paths=[folder])
        assert everything() == before


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_codes_stay_text_and_formulas_stay_inert(db, tmp_path, suffix, web):
    rows = [["sku", "name"], ["00123", "<b>x</b>"], ["1E5", "x"], [12345, "x"]]
    make.command("import", book(tmp_path / "first.xlsx", items=rows))
    make.item("1E5", name="=1+1")
    where, path = make.item_location("00123"), tmp_path / f"items.{suffix}"
    make.command("export", "items", "--output", path)

    assert make.command("import", path) == "items: 0 new, 0 changed, 3 unchanged\n"
    assert [row["sku"] for row in make.export("items")] == ["00123", "12345", "1E5"]
    assert "<b>x</b>" not in web("buyer").get(where.get_absolute_url()).text
    if suffix == "csv":
        assert list(csv.reader(io.StringIO(path.read_text())))[3][1] == "'=1+1"
    else:
        assert {cell.data_type for row in load_workbook(path).active["A:B"] for cell in row} == {"s"}
