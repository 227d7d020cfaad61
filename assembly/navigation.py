from collections.abc import Iterator

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from assembly.models import Balance, Job, Line
from assembly.planning.review import Review
from assembly.selectors.access import visible
from assembly.selectors.design import Design
from common.models import User
from common.models.roles import SCHEDULERS
from common.selectors.matches import matches
from common.views.shell import Hit, Link, Todo, shell


def todos(user: User) -> Iterator[Todo]:
    if user.role not in SCHEDULERS:
        return
    in_use = visible(Balance.objects.filter(in_use=True, line__active=True), user)
    loaded = in_use.prefetch_related("line__elements", "line__product_models", "line__options")
    reviews = (Review(Design.of(balance.line), balance) for balance in loaded)
    unfit = sum(bool(review.faults) or review.short_of_plan for review in reviews)
    yield Todo("assembly line[s] [needs|need] balancing again", unfit, reverse("assembly:lines"), 45)
    due = Job.objects.filter(sequence=None, line__active=True, due_on__lte=timezone.localdate())
    yield Todo(
        "assembly job[s] [is|are] due and not sequenced", visible(due, user).count(), reverse("assembly:lines"), 60
    )


def search(user: User, query: str) -> Iterator[Hit]:
    for line in visible(Line.objects.filter(Q(code__icontains=query) | Q(name__icontains=query)), user, "")[:10]:
        yield Hit("Assembly line", line.code, line.name, line.get_absolute_url(), line.code.lower() == query.lower())
    for job in matches(visible(Job.objects.filter(code__icontains=query), user).select_related("line", "sequence"), 5):
        url = job.sequence.get_absolute_url() if job.sequence else reverse("assembly:jobs", args=[job.line_id])
        yield Hit("Assembly job", job.code, f"Line {job.line}", url)


shell.links.append(Link("Make", "Assembly lines", "assembly:lines", "conveyor_belt"))
shell.todos.append(todos)
shell.searches.append(search)
