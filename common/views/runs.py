import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from common.models import Run, Schedule
from common.models.roles import ADMINS
from common.selectors.runs import visible_runs, visible_warnings, why_saves_wait
from common.services.backups import backup_start
from common.services.runs import run_refresh, saves_are_held_up
from common.templatetags.common import badge, percent
from common.views.lists import Badge, ListPage, Number, Search
from common.views.pages import Request, action, go


class RunTable(tables.Table):
    id = tables.Column("Run", linkify=True)
    title = tables.Column("What", linkify=True)
    status = Badge()
    requested_by = tables.Column("By", default="Schedule or command")
    created_at = tables.DateTimeColumn(verbose_name="Asked at")
    seconds = Number(places=1, orderable=False)
    outcome = tables.Column(orderable=False, attrs={"td": {"class": "clip"}})

    def render_status(self, record: Run) -> str:
        run = run_refresh(record)
        running = run.status == Run.Status.RUNNING
        return badge(f"Running, {percent(run.progress)}", "info") if running else badge(run.get_status_display())

    def value_status(self, record: Run) -> str:
        return record.status


class RunFilter(django_filters.FilterSet):
    q = Search("title", "outcome")
    status = django_filters.ChoiceFilter(choices=Run.Status.choices, empty_label="Any status")


class RunList(ListPage):
    title = "Runs"
    lead = "Long jobs and how they ended. A run that fails changes nothing."
    empty = "Nothing has run yet. Import your data, then start a plan."
    template_name = "common/runs.html"
    table_class = RunTable
    filterset_class = RunFilter
    extra_context = {"schedules": Schedule.objects.all}

    def get_queryset(self) -> QuerySet[Run]:
        return visible_runs(self.request.user).defer("warnings", "result")


def run_page(request: Request, pk: int) -> HttpResponse:
    run = run_refresh(get_object_or_404(visible_runs(request.user), pk=pk))
    return render(request, "common/run.html", {"run": run, "warnings": visible_warnings(run, request.user)})


def waiting(request: Request) -> HttpResponse:
    """app.js asks this when a save has not been answered for a while. It is empty if nothing holds saves up."""
    why = f"{why_saves_wait()}. Your change waits for it, and is saved next." if saves_are_held_up() else ""
    return HttpResponse(why, "text/plain; charset=utf-8")


@action(ADMINS)
def back_up(request: Request) -> HttpResponse:
    return go(request, backup_start(user=request.user).get_absolute_url())
