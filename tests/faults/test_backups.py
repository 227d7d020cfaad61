import io
import sqlite3
import subprocess
from contextlib import closing

import pytest
from django.core.management import CommandError
from django.db import transaction

from common.tables.base import TABLES
from inventory.models import Item
from tests import make

PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def run(site, *args):
    process = site.fillrate(*args, **PIPES)
    out, errors = process.communicate()
    return process.returncode, out + errors


def everything():
    return {name: make.command("export", name) for name in TABLES}


def test_a_backup_made_during_a_write_restores_the_whole_demo_company_after_asking(site, demo, tmp_path, monkeypatch):
    before, path = everything(), tmp_path / "copy.backup"
    with transaction.atomic():
        make.item("UNCOMMITTED")
        assert run(site, "backup", path)[0] == 0

    monkeypatch.setattr("sys.stdin", io.StringIO("\nyes\n"))
    with pytest.raises(CommandError, match="--yes"):
        make.command("restore", path)
    assert Item.objects.filter(sku="UNCOMMITTED").exists()
    make.command("restore", path)

    assert everything() == before
    assert make.item("NEXT").pk > Item.objects.exclude(sku="NEXT").latest("pk").pk


def test_an_embedded_database_moves_here_and_is_backed_up_before_an_upgrade(site, tmp_path):
    here, home = dict(site.env), tmp_path / "embedded"
    site.env = {name: value for name, value in here.items() if name != "DATABASE_URL"} | {"FILLRATE_HOME": str(home)}
    assert run(site, "migrate", "inventory")[0] == 0

    status, words = run(site, "import", "docs/sample")

    (kept,) = (home / "backups").iterdir()
    assert (status, str(kept) in words) == (0, True)
    with closing(sqlite3.connect(kept)) as old:
        assert old.execute("SELECT count(*) FROM inventory_item").fetchone() == (0,)
    run(site, "backup", tmp_path / "moving")
    make.command("restore", kept)
    make.command("restore", tmp_path / "moving")
    assert [row["on_hand"] for row in make.export("stock")] == ["240", "18"]


def test_a_file_that_is_no_backup_is_refused_and_nothing_is_lost(db, tmp_path):
    make.item()
    (tmp_path / "notes").write_text("not a database " * 100)
    for name in ("notes", "missing"):
        with pytest.raises(CommandError, match="not a Fillrate backup"):
            make.command("restore", tmp_path / name, "--yes")
    assert Item.objects.count() == 1
