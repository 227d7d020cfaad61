from datetime import UTC, datetime, time, timedelta

import pytest
from django.utils import timezone

from common.jobs import KINDS, JobKind
from common.locks import process_lock
from common.models import Run, Schedule
from common.roles import PLANNERS
from common.services.runs import INTERRUPTED, run_execute, run_refresh, run_start, runs_tend
from common.services.schedules import last_due, schedules_start_due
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
    assert run_refresh(run).outcome == INTERRUPTED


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
