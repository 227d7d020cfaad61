"""The shop schedule's page, and what a scheduler does on it."""

from datetime import datetime
from typing import Any

from django import forms
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from common.models import User
from common.models.roles import SCHEDULERS
from common.selectors.access import allowed_locations
from common.services.runs import run_start
from common.views.forms import VersionField
from common.views.pages import Request, action, back, go, valid
from inventory.models import WorkCenter
from inventory.selectors.access import within
from manufacturing.models import HoursChange, ShopSchedule
from manufacturing.models.shop_schedules import OBJECTIVES
from manufacturing.selectors.shop_report import ShopReport
from manufacturing.selectors.standing import (
    published_schedule,
    this_minute,
    visible_shop_drafts,
    visible_shop_schedules,
)
from manufacturing.selectors.visible import visible_centres
from manufacturing.services import shop_drafts, shop_runs
from manufacturing.services.machine_hours import hours_change_record, hours_change_remove
from manufacturing.services.shop_publishing import draft_publish, schedule_withdraw
from manufacturing.views.shop_chart import chart_of


class MomentField(forms.DateTimeField):
    widget = forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not 1900 <= value.year <= 2200:
            raise forms.ValidationError("Enter a time between 1900 and 2200.")


class SearchForm(forms.Form):
    objective = forms.ChoiceField(label="Aim", choices=OBJECTIVES)
    steady_days = forms.IntegerField(
        label="Working days to keep steady",
        initial=shop_runs.STEADY_DAYS,
        help_text="Published steps in them move only where that pays. 0 starts afresh.",
    )
    horizon_days = forms.IntegerField(
        label="Days of planned orders", initial=0, help_text="Those that start so soon. 0 takes only work orders."
    )
    seconds = forms.FloatField(label="Seconds to search", initial=shop_runs.SECONDS)
    draft = forms.IntegerField(required=False, min_value=0, max_value=2**62, widget=forms.HiddenInput)


class HoursForm(forms.Form):
    kind = forms.ChoiceField(label="What", choices=[("down", "Down time"), ("overtime", "Overtime")])
    work_center = forms.ModelChoiceField(WorkCenter.objects.none(), label="Work centre", to_field_name="code")
    machine = forms.IntegerField(required=False, help_text="Its number. Empty is all of them.")
    start = MomentField(label="From", required=False, help_text="Empty is now.")
    end = MomentField(label="Until")
    reason = forms.CharField(required=False, max_length=200)

    def __init__(self, user: User, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["work_center"].queryset = visible_centres(user)  # type: ignore[attr-defined]

    def clean_start(self) -> datetime:
        return self.cleaned_data["start"] or this_minute()


class VersionForm(forms.Form):
    version = VersionField(required=False)


class StepForm(VersionForm):
    order = forms.CharField()
    step = forms.IntegerField()


class MoveForm(StepForm):
    start = MomentField(required=False)
    work_center = forms.CharField(required=False)
    machine = forms.IntegerField(required=False)


class UntryForm(VersionForm):
    number = forms.IntegerField()


class PublishForm(VersionForm):
    replaces = forms.IntegerField(required=False)


def shop_page(request: Request, pk: int | None = None) -> HttpResponse:
    drafts = visible_shop_drafts(request.user)
    schedule = published_schedule() if pk is None else get_object_or_404(drafts, pk=pk)
    report = ShopReport(schedule, request.user) if schedule else None
    asked = {"objective": schedule.objective, "horizon_days": schedule.horizon_days, "draft": pk} if schedule else {}
    context = {
        "schedule": schedule,
        "report": report,
        "picture": chart_of(report) if report and report.outcomes else None,
        "drafts": drafts.only("name", "in_force", "created_by")[:12],
        "undo": schedule.undos.only("what", "schedule").first() if schedule else None,
        "search_form": SearchForm(initial=asked),
        "hours_form": HoursForm(request.user, auto_id="hours_%s"),
        "whole_company": not allowed_locations(request.user),
    }
    return render(request, "manufacturing/shop.html", context)


def _schedule(request: Request, pk: int) -> ShopSchedule:
    return get_object_or_404(visible_shop_schedules(request.user), pk=pk)


def _edited(request: Request, draft: ShopSchedule, what: str) -> HttpResponse:
    """The chart keeps its place, and fetches the rest itself."""
    url = draft.get_absolute_url()
    return JsonResponse({"url": url, "message": what}) if request.headers.get("X-Stay") else go(request, url, what)


@action(SCHEDULERS)
def search(request: Request) -> HttpResponse:
    values = valid(SearchForm(request.POST))
    if values["draft"]:
        _schedule(request, values["draft"])
    return go(request, run_start(user=request.user, **shop_runs.request(**values, by=request.user)).get_absolute_url())


@action(SCHEDULERS)
def move(request: Request, pk: int) -> HttpResponse:
    edit = shop_drafts.step_move(user=request.user, schedule=_schedule(request, pk), **valid(MoveForm(request.POST)))
    return _edited(request, edit.draft, edit.what)


@action(SCHEDULERS)
def unpin(request: Request, pk: int) -> HttpResponse:
    edit = shop_drafts.step_unpin(user=request.user, schedule=_schedule(request, pk), **valid(StepForm(request.POST)))
    return _edited(request, edit.draft, edit.what)


@action(SCHEDULERS)
def undo(request: Request, pk: int) -> HttpResponse:
    draft = _schedule(request, pk)
    what = shop_drafts.draft_undo(user=request.user, schedule=draft, **valid(VersionForm(request.POST)))
    return _edited(request, draft, what)


@action(SCHEDULERS)
def hours_try(request: Request, pk: int) -> HttpResponse:
    schedule, change = _schedule(request, pk), HoursChange(**valid(HoursForm(request.user, request.POST)))
    edit = shop_drafts.hours_try(user=request.user, schedule=schedule, change=change)
    return _edited(request, edit.draft, f"{edit.what} Search again to make the best of it.")


@action(SCHEDULERS)
def hours_untry(request: Request, pk: int) -> HttpResponse:
    edit = shop_drafts.hours_untry(user=request.user, schedule=_schedule(request, pk), **valid(UntryForm(request.POST)))
    return _edited(request, edit.draft, edit.what)


@action(SCHEDULERS)
def hours_record(request: Request) -> HttpResponse:
    change = HoursChange(**valid(HoursForm(request.user, request.POST)))
    return back(request, f"{hours_change_record(user=request.user, change=change)}.")


@action(SCHEDULERS)
def hours_remove(request: Request, pk: int) -> HttpResponse:
    change = get_object_or_404(within(HoursChange.objects.all(), request.user, "work_center__location"), pk=pk)
    return back(request, f"{hours_change_remove(user=request.user, change=change)}.")


@action(SCHEDULERS)
def publish(request: Request, pk: int) -> HttpResponse:
    draft_publish(user=request.user, schedule=_schedule(request, pk), **valid(PublishForm(request.POST)))
    return go(request, reverse("manufacturing:shop"), "It is published. The dispatch lists and late orders follow it.")


@action(SCHEDULERS)
def discard(request: Request, pk: int) -> HttpResponse:
    shop_drafts.draft_discard(user=request.user, schedule=_schedule(request, pk))
    return go(request, reverse("manufacturing:shop"), "The draft is discarded.")


@action(SCHEDULERS)
def withdraw(request: Request) -> HttpResponse:
    schedule_withdraw(user=request.user)
    return go(request, reverse("manufacturing:shop"), "The schedule is withdrawn. Each centre's rule orders its list.")
