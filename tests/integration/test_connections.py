"""Connections over SFTP and SQL, and their secrets. The servers are on loopback."""

import getpass
import os
import subprocess
from datetime import time, timedelta
from pathlib import Path

import pytest
import sqlalchemy
from django.core.management import CommandError
from django.db import connection as database
from django.utils import timezone

from common.models import Run, Schedule
from common.services.runs import run_execute
from common.services.schedules import schedules_start_due
from integration.documents.connectors.sql import DRIVERS
from integration.documents.secrets import secret_of
from integration.models import Connection, Sync
from integration.services.connections import connection_save
from tests import make
from tests.integration.conftest import Exchange, approved, on_order, today
from tests.servers import free_port, serving

SECRET = "s3cret/with @ odd"
SSHD = Path("/usr/sbin/sshd")
SERVERS = os.environ.get("FILLRATE_TEST_ERP_DATABASES", "").split()


def saved(kind, settings, **values):
    return connection_save(user=None, connection=Connection(kind=kind), name="ERP", settings=settings, **values)


@pytest.fixture
def sshd(tmp_path):
    """The port, the host key's fingerprint and a user's private key."""
    if not SSHD.exists():
        pytest.skip("OpenSSH's server is not installed")
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)
    for name in ("host", "user"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / name], check=True)
    port = free_port()
    lines = [f"ListenAddress 127.0.0.1:{port}", f"HostKey {tmp_path}/host", f"AuthorizedKeysFile {tmp_path}/user.pub"]
    lines += [
        "StrictModes no",
        "PidFile none",
        "PasswordAuthentication no",
        "Subsystem sftp internal-sftp",
        "ForceCommand internal-sftp",
    ]
    (tmp_path / "config").write_text("\n".join(lines))
    with serving([SSHD, "-D", "-f", tmp_path / "config"], port):
        shown = subprocess.run(["ssh-keygen", "-lf", tmp_path / "host.pub"], capture_output=True, text=True, check=True)
        yield port, shown.stdout.split()[1], (tmp_path / "user").read_text()


def test_sftp_with_its_host_key_pinned(company, tmp_path, sshd, api):
    (port, fingerprint, key), erp = sshd, Exchange(tmp_path / "remote")
    settings = {"host": "127.0.0.1", "port": port, "user": getpass.getuser(), "path": erp.name}
    erp.name, connection = "ERP", saved("sftp", settings, secret=key.replace("\n", ""))
    refusal = api("admin").post(f"/api/v1/connections/{connection.pk}/test/").json()["detail"]
    assert fingerprint in refusal and "none is pinned" in refusal

    connection_save(user=None, connection=connection, settings=settings | {"host_key": fingerprint})
    approved(A=240)
    erp.sync(stock="sku,location,on_hand\nA,MAIN,7\nB,MAIN,1")
    assert make.export("stock")[0]["on_hand"] == "7"
    assert [row["quantity"] for row in erp.take()] == ["240"]
    erp.sync(day=14)
    assert (erp.files(), on_order()) == ([], {})

    connection_save(user=None, connection=connection, settings=settings | {"host_key": "SHA256:another"}, secret=key)
    with pytest.raises(CommandError, match="not the one that is pinned"):
        erp.sync()
    connection_save(user=None, connection=connection, settings=settings | {"host_key": fingerprint}, secret=SECRET)
    with pytest.raises(CommandError, match="does not accept this user"):
        erp.sync()


@pytest.fixture(params=["sqlite", *SERVERS], ids=lambda url: url.partition(":")[0])
def ledger(request, tmp_path):
    """An ERP's database, by its URL, and the name of its one table."""
    url, table = f"sqlite:///{tmp_path}/erp" if request.param == "sqlite" else request.param, f"erp_moves_{os.getpid()}"
    parsed = sqlalchemy.make_url(url)
    engine = sqlalchemy.create_engine(parsed.set(drivername=DRIVERS.get(parsed.drivername, parsed.drivername)))
    with engine.begin() as erp:
        erp.exec_driver_sql(f"CREATE TABLE {table} (part varchar(20), qty decimal(12, 3), made date)")
        for part, quantity, day in [("A", 9.125, -400), ("A", -2, -1), ("B", 4, -1)]:
            erp.exec_driver_sql(f"INSERT INTO {table} VALUES ('{part}', {quantity}, '{today(day)}')")
    yield url, table
    with engine.begin() as erp:
        erp.exec_driver_sql(f"DROP TABLE {table}")
    engine.dispose()


def test_a_query_for_each_table(company, ledger, tmp_path):
    url, table = ledger
    queries = f"""
        -- stock
        SELECT part AS sku, 'MAIN' AS location, sum(qty) AS on_hand FROM {table} WHERE part LIKE '%' GROUP BY part;
        -- demand
        SELECT part AS sku, 'MAIN' AS location, made AS date, abs(qty) AS quantity FROM {table} WHERE made >= :since
    """
    connection = saved("sql", {"url": url, "queries": queries, "path": str(tmp_path)})
    approved(A=240)
    for _ in range(2):
        make.command("sync", "erp", "--no-plan")
    assert [row["on_hand"] for row in make.export("stock")] == ["7.125", "4", "0"]
    assert len(make.export("demand")) == 3
    assert [[one.rows for one in sync.feed if one.table == "demand"] for sync in Sync.objects.all()] == [[2], [3]]
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["PO-00001.csv"]

    writing = f"-- stock\nWITH gone AS (DELETE FROM {table} RETURNING *) SELECT * FROM gone"
    writing = {"postgresql": writing, "sqlite": f"-- stock\nWITH a AS (SELECT 1) DELETE FROM {table}"}.get(
        url.partition(":")[0], f"-- stock\nSELECT * FROM {table} FOR UPDATE"
    )
    connection_save(user=None, connection=connection, settings=connection.settings | {"queries": writing})
    with pytest.raises(CommandError, match=r"(?i)query for stock failed.*(read.?only|data-modifying)"):
        make.command("sync", "erp")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"url": "postgresql://reader:pw@127.0.0.1/erp"}, "Take the password out"),
        ({"queries": "-- stock\nDELETE FROM stock"}, "starts with SELECT"),
        ({"queries": "-- stock\nSELECT 1; DELETE FROM stock"}, "needs one query"),
        ({"queries": "SELECT 1"}, "table&#x27;s name"),
        ({"secret_variable": "FILLRATE_SECRET_KEY"}, "starts with FILLRATE_ERP_"),
        ({"hands_back": "on"}, "whole path of a folder"),
    ],
)
def test_a_connection_that_cannot_work_is_refused(web, change, cause):
    form = {
        "name": "ERP",
        "url": "postgresql://127.0.0.1/erp",
        "queries": "-- stock\nSELECT 1",
        "stale_hours": 9,
        "version": 1,
    }
    assert cause in web("admin").post("/erp/connections/new/?kind=sql", form | change).text
    assert not Connection.objects.exists()


def test_a_secret_is_nowhere_to_be_read(company, web, api, monkeypatch, caplog):
    def failing(self):
        raise OSError(f"cannot sign in with {self.secret}")

    admin, url = web("admin"), f"http://127.0.0.1:{free_port()}"
    form = {"name": "ERP", "url": url, "database": "erp", "user": "u", "stale_hours": 9, "version": 1, "active": "on"}
    admin.post("/erp/connections/new/?kind=tryton", form | {"secret": SECRET, "daily_at": "03:30"})
    connection = Connection.objects.get()
    assert (secret_of(connection), Schedule.objects.get(kind="sync").at) == (SECRET, time(3, 30))
    assert "enter the secret again" in admin.post(connection.get_absolute_url(), form | {"url": f"{url}/other"}).text
    with pytest.raises(CommandError, match="nothing answers at this address"):
        make.command("sync", "ERP")
    monkeypatch.setattr("integration.documents.connectors.tryton.Tryton.open", failing)
    with pytest.raises(CommandError, match="cannot sign in with •••"):
        make.command("sync", "ERP")

    seen = [admin.get(one.get_absolute_url()).text for one in (connection, Sync.objects.first())]
    seen += [api("admin").get("/api/v1/connections/").text, caplog.text]
    with database.cursor() as cursor:
        for table in database.introspection.table_names():
            cursor.execute(f"SELECT * FROM {table}")
            seen.append(str(cursor.fetchall()))
    assert "s3cret" not in "".join(seen)


def test_a_scheduled_sync_plans_after_it_and_tries_again_while_a_file_is_written(company, tmp_path, monkeypatch):
    monkeypatch.setattr("common.services.runs._send", lambda run_id: None)
    erp = Exchange(tmp_path)
    saved("folder", {"path": erp.name}, daily_at=time(3))
    Schedule.objects.exclude(kind="sync").delete()
    (tmp_path / "in/stock.csv.part").touch()
    (run,) = schedules_start_due(now=timezone.now() + timedelta(2))
    run_execute(run.pk)
    (tmp_path / "in/stock.csv.part").unlink()
    Run.objects.update(not_before=None)
    run_execute(Run.objects.get(attempt=2).pk)
    assert list(Run.objects.values_list("kind", "status")) == [
        ("plan", "queued"),
        ("sync", "succeeded"),
        ("sync", "failed"),
    ]


def test_the_page_offers_each_kind_by_name(web):
    page = web("admin").get("/erp/connections/").text
    assert all(f"{label}</a>" in page for label in ("Folder", "Folder over SFTP", "SQL database", "Tryton"))
