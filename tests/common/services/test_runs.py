import threading
from datetime import UTC, datetime, time, timedelta
from time import sleep
from unittest.mock import Mock

import pytest
from django.core import mail
from django.db import OperationalError, connection
from django.utils import timezone

from common.models import Run, Schedule, User
from common.models.locks import process_lock
from common.models.roles import PLANNERS
from common.services.jobs import KINDS, JobKind
from common.services.runs import STOPPED, place_in_line, run_execute, run_now, run_refresh, run_start, runs_tend
from common.services.schedules import last_due, schedules_start_due
from common.services.signs import sign_leave
from tests import make
from tests.threads import race

pytestmark = pytest.mark.django_db


@pytest.fixture
def calls(monkeypatch):
    made = []
    monkeypatch.setitem(KINDS, "probe", JobKind(lambda job: made.append(job.run.pk), PLANNERS, "probe"))
    return made


def test_a_task_is_sent_only_after_commit_and_a_second_delivery_does_nothing(calls, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        run = run_start(user=None, kind="probe", title="Probe")
        assert run_start(user=None, kind="probe", title="Probe") == run
        assert calls == []
    run_execute(run.pk)
    assert (calls, Run.objects.get().status) == ([run.pk], "succeeded")


def test_a_run_whose_message_was_lost_is_sent_again(calls):
    run = Run.objects.create(kind="probe", sent_at=timezone.now())
    runs_tend()
    assert calls == []
    Run.objects.update(sent_at=timezone.now() - timedelta(minutes=5))
    runs_tend()
    assert calls == [run.pk]


@pytest.mark.django_db(transaction=True)
def test_a_running_run_is_failed_only_once_its_lock_is_free(calls):
    run = Run.objects.create(kind="probe", status="running")
    with process_lock("run-probe"):
        assert race(lambda: run_refresh(run).status) == ["running"]
    assert run_refresh(run).outcome == f"{STOPPED} Start it again."


@pytest.mark.parametrize(
    ("frequency", "day", "expected"),
    [
        ("daily", 1, "2026-01-01"),
        ("weekly", 5, "2025-12-26"),
        ("weekly", 1, "2025-12-29"),
        ("monthly", 2, "2025-12-02"),
    ],
)
def test_the_last_due_time_seen_from_a_friday_just_after_midnight(frequency, day, expected):
    due = last_due(Schedule(frequency=frequency, day=day, at=time(2)), datetime(2026, 1, 2, 1, tzinfo=UTC))
    assert due.isoformat() == f"{expected}T02:00:00+00:00"


def test_a_scheduler_that_was_off_over_the_first_of_the_month_catches_up_once(calls):
    Schedule.objects.all().delete()
    Schedule.objects.create(
        name="Monthly", kind="probe", frequency="monthly", last_started_at=datetime(2026, 1, 1, 2, tzinfo=UTC)
    )
    started = [len(schedules_start_due(now=datetime(2026, *day, tzinfo=UTC))) for day in [(1, 31), (2, 4), (2, 5)]]
    assert started == [0, 1, 0]


def test_a_plan_starts_from_the_page_and_the_api(web, api, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        page = web("buyer").post("/runs/plan/", {"steps": "forecast policy"})
        answer = api("scheduler").post("/api/v1/plans/", {"as_of": "2026-03-01"})
    assert "Succeeded" in web("viewer").get(page.url).text
    assert api("viewer").get(f"/api/v1/runs/{answer.json()['id']}/").json()["result"]["as_of"] == "2026-03-01"


def test_waiting_runs_start_in_the_order_asked_whichever_message_comes_first(calls):
    first, second, third = (run_start(user=None, kind="probe", title="Probe", params={"n": n}) for n in (1, 2, 1))
    run_execute(second.pk)
    assert calls == [first.pk, second.pk]
    by_command = run_now(user=None, kind="probe", title="Probe")
    assert calls == [first.pk, second.pk, third.pk, by_command.pk]


@pytest.mark.django_db(transaction=True)
def test_a_run_that_is_asked_for_while_a_command_reads_its_files_goes_after_it(calls):
    run = Run.objects.create(pk=10**6, kind="probe", status="failed")
    reading = threading.Event()

    def command():
        with place_in_line("probe") as turn:
            reading.set()
            sleep(0.5)
            with turn():
                calls.append("command")

    def worker():
        reading.wait()
        Run.objects.update(status="queued")
        run_execute(run.pk)

    race(command, worker)
    assert calls == ["command", run.pk]


@pytest.mark.parametrize(("fault", "tries"), [(OperationalError("connection lost"), 4), (KeyError("bug"), 1)])
def test_a_scheduled_run_is_tried_again_after_a_passing_fault_and_admins_hear_when_it_gives_up(
    fault, tries, monkeypatch, settings, web, django_capture_on_commit_callbacks
):
    monkeypatch.setitem(KINDS, "probe", JobKind(Mock(side_effect=fault), PLANNERS, "probe"))
    settings.EMAIL_CONFIGURED = True
    User.objects.filter(pk=make.user("admin").pk).update(email="admin@fillrate.example")
    with django_capture_on_commit_callbacks(execute=True):
        run_start(user=None, kind="probe", title="Nightly", retry=True)
    for done in range(1, tries):
        runs_tend()
        assert (Run.objects.filter(status="failed").count(), mail.outbox) == (done, [])
        assert "given up" not in web("admin").get("/").text
        Run.objects.update(not_before=timezone.now())
        with django_capture_on_commit_callbacks(execute=True):
            runs_tend()
    assert [run.status for run in Run.objects.all()] == ["failed"] * tries
    assert [message.to for message in mail.outbox] == [["admin@fillrate.example"]]
    assert "has given up: Nightly" in web("admin").get("/").text


@pytest.mark.django_db(transaction=True)
def test_a_scheduled_run_whose_connection_is_cut_is_tried_again(monkeypatch):
    def cut(job):
        connection.connection.close()
        if connection.vendor == "sqlite":
            connection.connection = None
            raise OperationalError("disk I/O error")
        Run.objects.count()

    monkeypatch.setitem(KINDS, "probe", JobKind(cut, PLANNERS, "probe"))
    run_start(user=None, kind="probe", title="Nightly", retry=True)
    assert [(run.status, run.attempt) for run in Run.objects.all()] == [("queued", 2), ("failed", 1)]


@pytest.mark.parametrize("day", [(3, 29), (10, 25)], ids=["spring", "autumn"])
def test_a_job_starts_once_on_the_night_that_the_clocks_change(calls, settings, day):
    settings.TIME_ZONE = "Europe/Berlin"
    evening = datetime(2026, *day, tzinfo=UTC) - timedelta(hours=1)
    Schedule.objects.all().delete()
    Schedule.objects.create(name="Nightly", kind="probe", frequency="daily", at=time(2, 30), last_started_at=evening)
    assert sum(len(schedules_start_due(now=evening + timedelta(minutes=5 * n))) for n in range(60)) == 1


@pytest.mark.django_db(transaction=True)
def test_a_lost_worker_or_scheduler_shows_on_pages_and_to_a_monitor(settings, client, web, monkeypatch):
    settings.CELERY_TASK_ALWAYS_EAGER = False
    start, page = timezone.now(), web("buyer")

    def seen(minutes, *alive):
        monkeypatch.setattr(timezone, "now", lambda: start + timedelta(minutes=minutes))
        for name in alive:
            sign_leave(name)
        answer = client.get("/healthz/runs")
        assert all(fault in page.get("/items/").text for fault in answer.json()["faults"])
        assert client.get("/healthz").status_code == 200
        return answer.status_code, [fault.split()[1] for fault in answer.json()["faults"]]

    assert seen(0, "worker", "scheduler") == (200, [])
    assert seen(3, "scheduler") == (503, ["worker"])
    assert seen(6, "worker") == (503, ["scheduler"])
    Run.objects.create(kind="plan", created_at=start)
    assert seen(7, "worker", "scheduler") == (503, ["run"])
    Run.objects.create(kind="plan", status="running")
    assert seen(7) == (200, [])
