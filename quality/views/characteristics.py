"""One characteristic: its charts, its limits, its capability and its settings."""

from typing import Any

from django.forms import model_to_dict
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.text import slugify

from common.documents.tables.writing import FORMATS, download
from common.methods.errors import Conflict
from common.models.roles import INSPECTORS, MANAGERS
from common.services.audit import audit_trail
from common.views.pages import FormPage, Request, action, go, valid
from inventory.selectors.access import within_or_nowhere
from quality.documents.charts import STATISTICS, drift_charts, histogram, probability_plot, shewhart_charts, split_chart
from quality.models import Characteristic
from quality.models.subgroups import TAGS
from quality.resources.results import ChartPoints
from quality.selectors.capability import RECENT_SUBGROUPS, capability_report, reported_study
from quality.selectors.changes import changes
from quality.selectors.points import latest_points
from quality.selectors.splits import SPLIT_SUBGROUPS, streams
from quality.services.characteristics import SETTINGS, characteristic_save
from quality.services.studies import study_freeze, study_start
from quality.views.finding import find_characteristic, whole
from quality.views.forms import CharacteristicForm, ReasonForm, VersionForm

POINTS = 60


def detail(request: Request, pk: int) -> HttpResponseBase:
    characteristic = find_characteristic(request, pk)
    if (form := request.GET.get("export")) in FORMATS:
        table = ChartPoints(request.user)
        return download(f"chart-{slugify(characteristic.code)}", table.header, table.rows_of([characteristic]), form)
    small_shifts = characteristic.variable and request.GET.get("view") == "drift"
    studies = list(characteristic.studies.select_related("frozen_by"))
    stored = sum(study.subgroup_count for study in studies)
    skip = min(whole(request, "back"), max(stored - 1, 0))
    points = latest_points(characteristic, POINTS, skip, with_drift=small_shifts)
    context = {
        "characteristic": characteristic,
        "tab": "drift" if small_shifts else "chart",
        "study": studies[0],
        "studies": studies,
        "points": points[::-1],
        "stored": stored,
        "older": skip + POINTS if skip + POINTS < stored else None,
        "newer": str(max(skip - POINTS, 0)) if skip else None,
        "statistics": STATISTICS[characteristic.chart],
        "charts": (drift_charts if small_shifts else shewhart_charts)(characteristic, points),
        "signalling": sum(bool(p.signals) for p in points if p.study == studies[0].number),
        "open_alerts": characteristic.alerts.filter(closed_at=None).count(),
        "past": characteristic.past_specifications.select_related("user").reverse(),
        "trail": audit_trail(characteristic)[:10],
    }
    return render(request, "quality/characteristic.html", context)


def capability(request: Request, pk: int) -> HttpResponse:
    characteristic = find_characteristic(request, pk)
    study = None if request.GET.get("study") == "recent" else reported_study(characteristic)
    if number := whole(request, "study"):
        study = get_object_or_404(characteristic.studies, number=number)
    report = capability_report(characteristic, study)
    context = {
        "characteristic": characteristic,
        "tab": "capability",
        "study": study,
        "studies": characteristic.studies.all(),
        "recent": RECENT_SUBGROUPS,
        "report": report,
        "now": timezone.now(),
    }
    if report:
        context["histogram"] = histogram(characteristic, report)
        context["probability"], context["changes"] = probability_plot(report), changes(report)
        context["charts"] = shewhart_charts(characteristic, report.everything[-200:])
    return render(request, "quality/capability.html", context)


def split(request: Request, pk: int) -> HttpResponse:
    characteristic = find_characteristic(request, pk)
    by = asked if (asked := request.GET.get("by", "")) in TAGS else "machine"
    found = streams(characteristic, by)
    context = {
        "characteristic": characteristic,
        "tab": "split",
        "tags": TAGS,
        "by": by,
        "by_label": TAGS[by],
        "streams": found,
        "sigma": characteristic.current_study().sigma,
        "latest": SPLIT_SUBGROUPS,
        "chart": split_chart(characteristic, found) if any(stream.name for stream in found) else None,
    }
    return render(request, "quality/split.html", context)


class Edit(FormPage):
    template_name = "quality/characteristic_form.html"
    form_class = CharacteristicForm
    roles = INSPECTORS

    @cached_property
    def characteristic(self) -> Characteristic | None:
        return find_characteristic(self.request, self.kwargs["pk"]) if "pk" in self.kwargs else None

    def get_initial(self) -> dict[str, Any]:
        record = self.characteristic
        self.title = f"Settings of {record}" if record else "New characteristic"
        if record is None:
            return {"subgroup_size": 5}
        return model_to_dict(record, SETTINGS) | {"item": record.item, "version": record.version}

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        field = form.fields["work_center"]
        field.queryset = within_or_nowhere(field.queryset, self.request.user, "location")
        return form

    def form_invalid(self, form: Any) -> HttpResponse:
        if getattr(self, "stale", False) and self.characteristic:
            # They have now been told of the other change, so saving again goes through.
            form.data = form.data.copy()
            form.data["version"] = self.characteristic.version
        return super().form_invalid(form)

    def save(self, values: dict[str, Any]) -> HttpResponse:
        try:
            saved = characteristic_save(user=self.request.user, characteristic=self.characteristic, **values)
        except Conflict as error:
            self.stale = True
            raise Conflict(f"{error} Save again to replace that with what is below.") from None
        return go(self.request, saved.get_absolute_url(), f"Saved {saved}.")


@action(MANAGERS)
def freeze(request: Request, pk: int) -> HttpResponse:
    characteristic = find_characteristic(request, pk)
    study = study_freeze(user=request.user, characteristic=characteristic, **valid(VersionForm(request.POST)))
    return go(request, characteristic.get_absolute_url(), f"{study} is frozen. Monitoring has begun.")


@action(MANAGERS)
def restudy(request: Request, pk: int) -> HttpResponse:
    characteristic = find_characteristic(request, pk)
    study = study_start(user=request.user, characteristic=characteristic, **valid(ReasonForm(request.POST)))
    return go(request, characteristic.get_absolute_url(), f"The next subgroups go to {str(study).lower()}.")
