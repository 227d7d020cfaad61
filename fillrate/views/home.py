from pathlib import Path
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from common.models import Sign
from common.models.roles import ADMINS, Role
from common.selectors.health import BACKUP_OLD_AFTER, health, last_signs
from common.views.pages import Request
from common.views.shell import shell
from replenishment.selectors.policies import distant_plan
from replenishment.views.trends import tiles


def home(request: Request) -> HttpResponse:
    todos = [todo for source in shell.todos for todo in source(request.user) if todo.count]
    todos.sort(key=lambda todo: (request.user.role in ADMINS and not todo.upkeep, -todo.urgency))
    context: dict[str, Any] = {"todos": todos, "distant_plan": distant_plan(timezone.localdate())}
    if request.user.role == Role.MANAGER:
        context["tiles"] = tiles(request.user, timezone.localdate())
    if request.user.role in ADMINS:
        backup = last_signs().get(Sign.Name.BACKUP)
        context |= {"backup": backup, "backup_is_old": not backup or timezone.now() - backup.at > BACKUP_OLD_AFTER}
        context["backup_is_gone"] = backup and not Path(backup.detail).is_file()
    return render(request, "fillrate/home.html", context)


def pages(request: Request) -> HttpResponse:
    return render(request, "fillrate/pages.html")


def search(request: Request) -> HttpResponse:
    query = request.GET.get("find", "").strip()[:100]
    hits = [hit for source in shell.searches for hit in source(request.user, query)] if query else []
    exact = [hit for hit in hits if hit.exact]
    if len(exact) == 1:
        return redirect(exact[0].url)
    return render(request, "fillrate/search.html", {"query": query, "hits": sorted(hits, key=lambda h: not h.exact)})


@login_not_required
def database_health(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return JsonResponse({"status": "the database does not answer"}, status=503)
    return JsonResponse({"status": "ok"})


@login_not_required
def runs_health(request: HttpRequest) -> HttpResponse:
    try:
        found = health(timezone.now())
    except Error:
        return JsonResponse({"status": "the database does not answer"}, status=503)
    status = "runs are not being carried out" if found.faults else "ok"
    return JsonResponse({"status": status} | vars(found), status=503 if found.faults else 200)
