from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from common.web.pages import Request
from common.web.shell import shell
from replenishment.services.policies import distant_plan


def home(request: Request) -> HttpResponse:
    todos = [todo for source in shell.todos for todo in source(request.user) if todo.count]
    todos.sort(key=lambda todo: -todo.urgency)
    return render(request, "fillrate/home.html", {"todos": todos, "distant_plan": distant_plan(timezone.localdate())})


def search(request: Request) -> HttpResponse:
    query = request.GET.get("find", "").strip()[:100]
    hits = [hit for source in shell.searches for hit in source(request.user, query)] if query else []
    exact = [hit for hit in hits if hit.exact]
    if len(exact) == 1:
        return redirect(exact[0].url)
    return render(request, "fillrate/search.html", {"query": query, "hits": sorted(hits, key=lambda h: not h.exact)})


@login_not_required
def health(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return JsonResponse({"status": "the database does not answer"}, status=503)
    return JsonResponse({"status": "ok"})
