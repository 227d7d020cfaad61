"""What is due, and the page on which a subgroup is entered."""

from typing import Any

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from common.methods.errors import Conflict, Forbidden, Refused
from common.models.roles import INSPECTORS, require_role
from common.views.pages import Request
from quality.documents.charts import STATISTICS, shewhart_charts
from quality.models import Characteristic, Gauge
from quality.selectors.inspections import awaiting
from quality.selectors.points import latest_points
from quality.selectors.reports import due_list
from quality.services.subgroups import Implausible, subgroup_add
from quality.views.finding import find_characteristic
from quality.views.forms import EntryForm, new_key

POINTS = 40
USUAL_SIZE = 5


def due(request: Request) -> HttpResponse:
    lines = due_list(request.user, timezone.now())
    now = [line for line in lines if line.state in ("due", "overdue")]
    groups = [("Due now", now), ("Later, or when needed", lines[len(now) :])]
    return render(
        request, "quality/due.html", {"groups": groups if lines else [], "incoming": awaiting(request.user).count()}
    )


def _usual_size(characteristic: Characteristic) -> float | None:
    if characteristic.subgroup_size:
        return characteristic.subgroup_size
    last = characteristic.current_study().subgroups.last() or characteristic.subgroups.last()
    return last.size if last else None


def shape_of(characteristic: Characteristic) -> dict[str, Any]:
    """How many fields its readings take, and the size to offer."""
    size = _usual_size(characteristic)
    several = characteristic.variable and characteristic.chart != "individuals"
    count = max(int(size or USUAL_SIZE), 2) if several else 1
    return {"characteristic": characteristic, "count": count, "initial": {"size": size}}


def gauges_for(*characteristics: Characteristic) -> list[Gauge]:
    return list(Gauge.objects.filter(Q(active=True) | Q(pk__in=[one.gauge_id or 0 for one in characteristics])))


def enter(request: Request, pk: int) -> HttpResponse:
    require_role(request.user, INSPECTORS, "enter subgroups")
    characteristic = find_characteristic(request, pk)
    shape, gauges = shape_of(characteristic), gauges_for(characteristic)
    verdict, doubt, form = None, "", None
    if request.method == "POST":
        sent = request.POST.copy()
        form = EntryForm(sent, gauges=gauges, **shape)
        try:
            if form.is_valid():
                values = form.measurement() | form.tags() | {"key": form.cleaned_data["key"]}
                verdict = subgroup_add(user=request.user, characteristic=characteristic, **values)
                shape["initial"] |= form.tags() | {"gauge": verdict.subgroup.gauge_id}
        except Forbidden:
            raise
        except Implausible as error:
            doubt = str(error)
            form.mark(error.readings)
        except Refused as error:
            again = " Save again to store these as a new subgroup." if isinstance(error, Conflict) else ""
            sent["key"] = new_key()
            form.add_error(None, f"{error}{again}")
    if form is None or verdict:
        form = EntryForm(gauges=gauges, **shape)
    points = latest_points(characteristic, POINTS)
    waiting = [line for line in due_list(request.user, timezone.now()) if line.state in ("due", "overdue")]
    context = {
        "characteristic": characteristic,
        "study": characteristic.current_study(),
        "form": form,
        "verdict": verdict,
        "doubt": doubt,
        "statistics": STATISTICS[characteristic.chart],
        "charts": shewhart_charts(characteristic, points),
        "waiting": [line for line in waiting if line.characteristic != characteristic][:3],
    }
    partial = request.headers.get("HX-Request")
    return render(request, "quality/entry_panel.html" if partial else "quality/entry.html", context)
