"""The operator's page: one work centre's steps, to start and finish on a tablet."""

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from common.models import User
from common.models.roles import OPERATORS, SCHEDULERS
from common.views.forms import AmountField, VersionField
from common.views.pages import Request, action, back, valid
from inventory.models import WorkCenter
from inventory.selectors.access import within, within_or_nowhere
from manufacturing.models import StepReport, WorkOrder
from manufacturing.selectors.shop_lists import lines_in_force
from manufacturing.selectors.shop_orders import units_left
from manufacturing.selectors.visible import visible_work_orders
from manufacturing.services.steps import MOVES, work_order_move, work_order_weigh

MOST_WAITING, MOST_COMING, MOST_DONE = 40, 8, 3


def _centres(user: User) -> QuerySet[WorkCenter]:
    return within_or_nowhere(WorkCenter.objects.filter(active=True), user, "location")


def stations_page(request: Request) -> HttpResponse:
    return render(request, "manufacturing/stations.html", {"centres": _centres(request.user)})


def station_page(request: Request, pk: int) -> HttpResponse:
    centre = get_object_or_404(_centres(request.user), pk=pk)
    released = visible_work_orders(request.user).filter(status=WorkOrder.Status.RELEASED)
    ids, reports = set(released.values_list("pk", flat=True)), dict[int, dict[int, StepReport]]()
    lines = [line for line in lines_in_force(timezone.localdate(), {pk}, request.user) if line.order.pk in ids]
    for report in StepReport.objects.filter(order__in=released.filter(running=True)):
        reports.setdefault(report.order_id, {})[report.step] = report
    running = [(line, reports.get(line.order.pk, {})) for line in lines if line.running]
    done = within(
        StepReport.objects.filter(work_center=centre, order__status="released"),
        request.user,
        "order__item_location__location",
    )
    latest = done.exclude(finished_at=None).select_related("order").order_by("-finished_at")[:MOST_DONE]
    context = {
        "centre": centre,
        "machines": range(1, centre.machines + 1) if centre.machines > 1 and not centre.vendor_id else (),
        "running": [
            (line, own.get(line.step.step), units_left(line.order, own, line.step.step)) for line, own in running
        ],
        "waiting": [line for line in lines if not (line.running or line.comes_from)][:MOST_WAITING],
        "coming": [line for line in lines if line.comes_from][:MOST_COMING],
        "done": [one for one in latest if one.order.step_done == one.step and not one.order.running],
    }
    return render(request, "manufacturing/station.html", context)


class MoveForm(forms.Form):
    move = forms.ChoiceField(choices=[(move, move) for move in MOVES])
    version = VersionField()
    work_center = forms.CharField(required=False)
    machine = forms.IntegerField(required=False)
    good = AmountField(required=False)
    scrap = AmountField(label="Scrapped", required=False)
    hours_left = AmountField(required=False)


@action(OPERATORS)
def move(request: Request, pk: int) -> HttpResponse:
    order = get_object_or_404(visible_work_orders(request.user), pk=pk)
    return back(request, work_order_move(user=request.user, order=order, **valid(MoveForm(request.POST))) + ".")


class WeightForm(forms.Form):
    lateness_weight = forms.IntegerField(label="Weight")


@action(SCHEDULERS)
def weigh(request: Request, pk: int) -> HttpResponse:
    order = get_object_or_404(visible_work_orders(request.user), pk=pk)
    summary = work_order_weigh(user=request.user, order=order, **valid(WeightForm(request.POST)))
    return back(request, f"{summary}. The next search allows for it.")
