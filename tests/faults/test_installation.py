"""Commands in a wrong folder, on a damaged database and on one from a later version."""

import sqlite3
from contextlib import closing
from importlib.metadata import version

import psycopg
import pytest
from django.db import connection

from tests.installation import ROOT, Installation, scratch_database

PLACE_ORDERS = """
from datetime import date
from decimal import Decimal
from inventory.models import Shipment
from manufacturing.models import CustomerReturn
from manufacturing.services.work_orders import work_order_release
from replenishment.services.approval import proposals_approve
from replenishment.services.proposals import proposal_add
from tests import make
boss, bought = make.user("manager"), make.item_location("BOUGHT")
make.terms("BOUGHT", unit_cost=1), make.item("MADE", source="make")
line = proposal_add(user=boss, item_location=bought, quantity=Decimal(1))
print(proposals_approve(user=boss, versions={line.pk: 1}).orders[0])
print(work_order_release(user=boss, where=make.item_location("MADE"), quantity=Decimal(1), due_on=date.today()))
print(CustomerReturn.objects.create(item_location=bought, quantity=1, undecided=1, received_on=date.today()).number)
"""


def sql(installation, statement):
    if installation.url:
        with psycopg.connect(installation.url, autocommit=True) as database:
            database.execute(statement)
    else:
        with closing(sqlite3.connect(installation.home / "fillrate.sqlite3")) as database, database:
            database.execute(statement)


@pytest.fixture(scope="module")
def company(tmp_path_factory):
    """An installation that has given out the numbers 1, and its backup, in a folder with an awkward name."""
    folder = tmp_path_factory.mktemp("company") / "R+D 100%25 #1? é"
    with scratch_database(connection.vendor) as url:
        here = Installation(folder / "home", url)
        here.run("migrate")
        assert here.python(PLACE_ORDERS).split() == ["PO-00001", "WO-00001", "RET-00001"]
        here.run("backup", folder / "night.backup")
        yield here, folder / "night.backup"


def test_a_command_that_only_reads_makes_nothing_in_a_mistyped_folder(tmp_path):
    good = tmp_path / "night.backup"
    good.write_bytes(b"last night's")
    with scratch_database(connection.vendor) as url:
        mistyped = Installation(tmp_path / "filrate", url)
        for command in (["backup", good], ["export", "items"]):
            assert "no Fillrate installation" in mistyped.run(*command, status=1)
        assert "items: 2 new" in mistyped.run("import", "--dry-run", ROOT / "docs/sample")
        assert mistyped.run("--version").strip() == version("fillrate")
    assert (list(tmp_path.iterdir()), good.read_bytes()) == ([good], b"last night's")


def test_numbers_given_since_the_backup_are_not_given_again(company):
    here, backup = company
    assert here.python(PLACE_ORDERS).split() == ["PO-00002", "WO-00002", "RET-00002"]
    assert "left out" not in here.run("restore", backup, "--yes")
    # The second restore replaces data that holds only the memory of those numbers.
    here.run("restore", backup, "--yes")
    assert here.python(PLACE_ORDERS).split() == ["PO-00003", "WO-00003", "RET-00003"]


def test_a_later_versions_database_is_refused_and_an_earlier_backup_can_take_its_place(company):
    here, backup = company
    sql(here, "INSERT INTO django_migrations (app, name, applied) VALUES ('common', '9999_later', '2030-01-01')")
    for command in (["adduser", "pat", "--role", "buyer"], ["migrate"]):
        assert "later version" in here.run(*command, status=1)
    with pytest.raises(AssertionError, match="later version"):
        here.python("import fillrate.wsgi")
    assert "set aside" in here.run("restore", backup, "--yes")


def test_a_damaged_database_is_set_aside_and_numbers_leave_a_gap(company):
    here, backup = company
    good = backup.read_bytes()
    if here.url:
        sql(here, "DROP TABLE common_auditentry")
    else:
        (here.home / "fillrate.sqlite3").write_bytes(b"not a database " * 1000)
    here.run("backup", backup, status=1)
    assert backup.read_bytes() == good
    said = here.run("restore", backup, "--yes")
    assert "is damaged. It is set aside" in said and "the next 10,000 of each are left out" in said
    assert here.url or max((here.home / "backups").glob("set-aside-*")).read_bytes().startswith(b"not a database")
    # The gap follows the backup's number 1, or what an earlier restore here knew of.
    assert [10_001 < int(number.partition("-")[2]) < 10_010 for number in here.python(PLACE_ORDERS).split()] == [
        True
    ] * 3
