import io
import sqlite3
import subprocess
from contextlib import closing
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest
from django.core.management import CommandError
from django.db import connection, transaction

from common.documents.tables.base import TABLES
from common.models import Run, Schedule
from common.services.backups import backup_check, outlived
from inventory.models import Item
from tests import make
from tests.installation import ROOT, Installation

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
    make.command("restore", tmp_path / "moving", "--yes")
    assert Schedule.objects.filter(kind="backup", enabled=True, frequency="daily").exists()
    assert [row["on_hand"] for row in make.export("stock")] == ["240", "18"]


def test_a_file_that_is_no_backup_is_refused_and_nothing_is_lost(db, tmp_path):
    make.item()
    (tmp_path / "notes").write_text("not a database " * 100)
    for name, cause in (("notes", "not a Fillrate backup"), ("missing", "There is no file")):
        with pytest.raises(CommandError, match=cause):
            make.command("restore", tmp_path / name, "--yes")
    assert Item.objects.count() == 1


def test_an_empty_installation_is_not_written_over_a_backup(db, tmp_path):
    (good := tmp_path / "night.backup").write_bytes(b"last night's")
    with pytest.raises(CommandError, match="holds no data"):
        make.command("backup", good)
    assert good.read_bytes() == b"last night's"


def test_a_commit_is_on_the_disk_before_it_is_confirmed(db):
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA synchronous" if connection.vendor == "sqlite" else "SHOW synchronous_commit")
        assert cursor.fetchone()[0] in (2, "on")


def test_the_backup_job_writes_checks_thins_and_shows_on_the_admins_home(
    transactional_db, settings, tmp_path, web, api
):
    settings.FILLRATE_BACKUPS = tmp_path
    for name in ("scheduled-20200101-003000.sqlite3", "someone's own.sqlite3"):
        (tmp_path / name).touch()
    admin = web("admin")
    assert admin.post("/runs/backup/").url == Run.objects.get(status="succeeded").get_absolute_url()
    made, own = sorted(tmp_path.iterdir())
    assert (backup_check(made), own.name) == (False, "someone's own.sqlite3")
    assert str(made) in admin.get("/").text
    assert api("admin").get("/api/v1/backups/last/").json()["path"] == str(made)


def test_a_year_of_nightly_backups_thins_to_days_then_weeks_then_months():
    kept, first = [], datetime(2026, 1, 1, 0, 30, tzinfo=UTC)
    for night in range(500):
        kept.append(now := first + timedelta(night))
        kept = sorted(set(kept) - set(outlived(kept, now)))
    ages = [(now - moment).days for moment in reversed(kept)]
    assert ages[:15] == list(range(15))
    assert max(older - newer for newer, older in pairwise(ages) if older <= 62) == 7
    assert max(older - newer for newer, older in pairwise(ages)) <= 38
    assert 330 <= ages[-1] <= 366 and len(ages) <= 34
    assert outlived([first], now) == []


def test_a_wrong_folder_an_emptied_file_and_a_second_restore_lose_nothing(tmp_path):
    good, here, typo = tmp_path / "good.backup", Installation(tmp_path / "here"), Installation(tmp_path / "typo")
    here.run("import", ROOT / "docs/sample")
    here.run("adduser", "leaver", "--role", "buyer")
    here.run("token", "leaver")
    here.run("backup", good)

    here.python("from common.models import *; ApiToken.objects.all().delete(); User.objects.update(is_active=False)")
    assert "now as they were then: leaver" in here.run("restore", good, "--yes")
    assert here.python("from common.models import ApiToken; print(ApiToken.objects.count())").strip() == "0"

    assert "a new one is made" in typo.run("adduser", "someone", "--role", "buyer")
    assert "left alone" in typo.run("backup", good, status=1)

    floors = []
    for _ in range(2):
        (tmp_path / "here" / "fillrate.sqlite3").write_bytes(b"")
        assert "is an empty file" in here.run("plan", status=1)
        here.run("restore", good, "--yes")
        floors.append(int(here.python("from inventory.models import Order; print(Order.last_number())")))
    assert floors == [10_000, 20_000]
