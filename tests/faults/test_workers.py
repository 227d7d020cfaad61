import json
import shutil
import subprocess
from datetime import timedelta
from pathlib import Path
from urllib.request import Request, urlopen

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.utils import timezone

from common.models import Import, Run, RunPart, Schedule
from common.selectors.health import last_signs
from common.services.runs import STOPPED, run_refresh
from common.services.sources import Choices
from common.services.tokens import token_create
from common.services.uploads import upload_check, upload_confirm, upload_create, upload_refresh
from inventory.models import Demand, Item
from replenishment.models import Policy, Proposal
from tests import make
from tests.faults.conftest import finished, wait_for
from tests.replenishment.conftest import run_plan, short
from tests.servers import free_port


def queued():
    return Run.objects.create(kind="plan", title="Plan", sent_at=timezone.now())


def test_a_worker_killed_while_publishing_leaves_the_last_plan_and_a_repeated_task_runs_once(site_on_each_broker, web):
    site = site_on_each_broker
    short()
    run_plan()
    make.item_location(order_level=99)
    site.pause("plan")
    worker, run = site.worker(), queued()
    site.send("execute", run.pk)
    site.reached("plan")
    run.refresh_from_db()
    assert (run_refresh(run).status, run.step) == ("running", "Publishing")

    worker.kill()

    wait_for(lambda: run_refresh(run).finished)
    assert STOPPED in web("viewer").get(run.get_absolute_url()).text
    assert (Policy.objects.get().order_level, Proposal.objects.get().quantity) == (10, 10)

    site.resume()
    site.worker()
    again, last = queued(), queued()
    for pk in (run.pk, again.pk, again.pk):
        site.send("execute", pk)
    ended = finished(again).finished_at
    site.send("execute", again.pk)
    site.send("execute", last.pk)
    assert [finished(one).status for one in (last, again, run)] == ["succeeded", "succeeded", "failed"]
    assert again.finished_at == ended
    assert [(line.quantity, line.version) for line in Proposal.objects.all()] == [(99, 2)]


def test_a_worker_killed_in_an_import_stores_none_of_it_and_the_files_can_be_loaded_again(site, web, monkeypatch):
    monkeypatch.setattr("common.services.runs._send", lambda run_id: site.send("execute", run_id))
    admin = make.user("admin")
    texts = {"locations": "code\nMAIN", "items": "sku\nA", "demand": "sku,location,date,quantity\nA,MAIN,2026-01,5"}
    files = [SimpleUploadedFile(f"{name}.csv", text.encode()) for name, text in texts.items()]
    site.pause("import")
    worker = site.worker()
    upload = upload_create(user=admin, files=files, choices=Choices(), load=True)
    site.reached("import")

    worker.kill()

    wait_for(lambda: upload_refresh(Import.objects.get()).open)
    assert STOPPED in web(admin).get(upload.get_absolute_url()).text
    assert not Item.objects.exists() and not Demand.objects.exists()
    site.resume()
    site.worker()
    upload = upload_check(user=admin, pk=upload.pk, version=upload.version, choices=Choices(), replace=False)
    finished(upload.run)
    assert finished(upload_confirm(user=admin, pk=upload.pk, version=upload.version).run).status == "succeeded"
    assert Demand.objects.get().quantity == 5


def test_a_missed_monthly_job_is_caught_up_even_if_its_worker_dies(site):
    short()
    Schedule.objects.all().delete()
    Schedule.objects.create(
        name="Monthly", kind="plan", frequency="monthly", last_started_at=timezone.now() - timedelta(40)
    )
    site.pause("plan")
    worker = site.worker()
    site.send("tick")
    site.reached("plan")
    worker.kill()
    worker.wait()
    site.resume()

    site.worker()
    site.send("tick")

    wait_for(Proposal.objects.exists)
    second, first = Run.objects.all()
    assert (first.status, second.status) == ("failed", "succeeded")
    assert f"Run {second.pk} takes its place" in first.outcome


def test_two_plans_started_at_once_go_one_after_the_other(site):
    short()
    assert [process.wait() for process in [site.fillrate("plan") for _ in "12"]] == [0, 0]
    first, second = Run.objects.order_by("started_at")
    assert first.finished_at <= second.started_at
    assert Proposal.objects.get().version == 1


def test_a_run_asked_for_while_the_broker_is_down_is_carried_out_once_it_is_back(site, tmp_path):
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not on PATH")
    short()
    port, token = free_port(), token_create(user=None, owner=make.user("buyer"))
    redis = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", tmp_path]
    site.use(f"redis://127.0.0.1:{port}/0")
    broker = site.start(*redis, stdout=subprocess.DEVNULL)
    # A person's own scripts, in the folder that the server is started from.
    for name in ("inventory", "celery", "redis", "numpy"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('not Fillrate')")
    server = site.fillrate("serve", "--port", 0, stdout=subprocess.PIPE, cwd=tmp_path)
    address = next(line for line in server.stdout if "ready at" in line).split()[-1]

    def ask():
        request = Request(f"{address}api/v1/plans/", b"", {"Authorization": f"Token {token}"})
        with urlopen(request, timeout=20) as answer:
            return Run.objects.get(pk=json.load(answer)["id"])

    ready_at = timezone.now()
    assert finished(ask()).status == "succeeded"
    wait_for(lambda: last_signs()["worker"].at > ready_at)
    broker.kill()
    broker.wait()
    make.item_location(order_level=99)
    run = ask()
    assert (run.status, run.sent_at) == ("queued", None)

    site.start(*redis, stdout=subprocess.DEVNULL)
    site.send("tick")

    assert finished(run).status == "succeeded"
    assert Proposal.objects.get().quantity == 99
    server.terminate()
    assert server.wait(20) == 0


def test_a_plan_cut_by_item_equals_the_whole_plan_even_if_a_helper_dies(site):
    make.location("SHOP", supplied_by=make.location("DC"))
    for at in ("DC", "SHOP"):
        for number in range(8):
            make.terms(f"I{number}", unit_cost=5, lead_time_days=20)
            history = [(number * 7 + month * month) % (3 + 5 * number) for month in range(30)]
            make.history(make.item_location(f"I{number}", at), history, timezone.localdate())
    run_plan()
    whole = [make.export(table) for table in ("forecasts", "policies", "proposals")]
    shared = connection.vendor == "postgresql" and not site.env["CELERY_BROKER_URL"].startswith("filesystem")
    site.pause("first")
    site.worker("first")
    run = queued()
    site.send("execute", run.pk)
    site.reached("first")
    if shared:
        # One more worker takes a part and dies holding it; the next does that part.
        site.pause("doomed")
        doomed = site.worker("doomed")
        site.send("help_run", run.pk)
        site.reached("doomed")
        doomed.kill()
        site.worker("helper")
        site.send("help_run", run.pk)
        wait_for(RunPart.objects.exclude(result=None).exists)
    else:
        wait_for(Path(site.env["FILLRATE_HOME"], "answered").exists)

    site.resume()

    assert finished(run).status == "succeeded"
    assert run.result["parts_by_helpers"]
    assert [make.export(table) for table in ("forecasts", "policies", "proposals")] == whole
    assert not RunPart.objects.exists()
