import sqlite3
import subprocess
from contextlib import closing

from django.db import transaction
from django.utils import timezone

from common.tables.base import TABLES
from fillrate.demo import demo_prepare
from inventory.models import Item
from tests import make

PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def run(site, *args, answer=""):
    process = site.fillrate(*args, **PIPES)
    out, errors = process.communicate(answer)
    return process.returncode, out + errors


def everything():
    return {name: make.command("export", name) for name in TABLES}


def test_a_backup_made_during_a_write_restores_the_whole_demo_company_after_asking(site, tmp_path):
    demo_prepare(today=timezone.localdate())
    before, path = everything(), tmp_path / "copy.backup"
    with transaction.atomic():
        make.item("UNCOMMITTED")
        assert run(site, "backup", path)[0] == 0

    status, words = run(site, "restore", path)
    assert (status, "--yes" in words, Item.objects.filter(sku="UNCOMMITTED").exists()) == (1, True, True)
    assert run(site, "restore", path, answer="yes\n")[0] == 0

    assert everything() == before
    assert make.item("NEXT").pk > Item.objects.exclude(sku="NEXT").latest("pk").pk


def test_an_embedded_database_moves_here_and_is_backed_up_before_an_upgrade(site, tmp_path):
    here, home = dict(site.env), tmp_path / "embedded"
    site.env = {name: value for name, value in here.items() if name != "DATABASE_URL"} | {"FILLRATE_HOME": str(home)}
    assert run(site, "migrate", "inventory", "0001")[0] == 0

    status, words = run(site, "import", "docs/sample")

    (kept,) = (home / "backups").iterdir()
    assert (status, str(kept) in words) == (0, True)
    with closing(sqlite3.connect(kept)) as old:
        assert old.execute("SELECT count(*) FROM inventory_item").fetchone() == (0,)
    run(site, "backup", tmp_path / "moving")
    site.env = here
    assert run(site, "restore", kept)[0] == 0
    assert run(site, "restore", tmp_path / "moving")[0] == 0
    assert [row["on_hand"] for row in make.export("stock")] == ["240", "18"]


def test_a_file_that_is_no_backup_is_refused_and_nothing_is_lost(site, tmp_path):
    make.item()
    (tmp_path / "notes").write_text("not a database " * 100)
    for name in ("notes", "missing"):
        status, words = run(site, "restore", tmp_path / name, "--yes")
        assert (status, "not a Fillrate backup" in words, "Traceback" in words) == (1, True, False)
    assert Item.objects.count() == 1
