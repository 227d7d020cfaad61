from django.http import HttpResponse
from django.shortcuts import render

from common.methods.errors import Conflict, Forbidden, Refused
from common.models.roles import INSPECTORS, require_role
from common.views.pages import Request, action, back, go, valid
from quality.documents.charts import STATISTICS
from quality.selectors.verdicts import verdict_of
from quality.services.studies import subgroup_exclude
from quality.services.subgroups import Implausible, subgroup_correct
from quality.views.finding import find_subgroup
from quality.views.forms import CorrectionForm, ReasonForm


def detail(request: Request, pk: int) -> HttpResponse:
    """The subgroup, and the form that corrects it."""
    if request.method == "POST":
        require_role(request.user, INSPECTORS, "correct subgroups")
    subgroup, doubt = find_subgroup(request, pk), ""
    characteristic = subgroup.characteristic
    stored = {f"reading_{number}": float(x) for number, x in enumerate(subgroup.readings, 1)}
    sent = request.POST.copy()
    initial = stored | {"size": subgroup.size, "version": subgroup.version}
    form = CorrectionForm(sent or None, characteristic=characteristic, count=len(stored), initial=initial)
    if request.method == "POST":
        try:
            if form.is_valid():
                why = {name: form.cleaned_data[name] for name in ("reason", "version")}
                subgroup_correct(user=request.user, subgroup=subgroup, **why, **form.measurement())
                return go(request, subgroup.get_absolute_url(), "Corrected. The old values are kept below.")
        except Forbidden:
            raise
        except Implausible as error:
            doubt = str(error)
            form.mark(error.readings)
        except Refused as error:
            if isinstance(error, Conflict):
                sent["version"] = str(subgroup.version)
            form.add_error(None, str(error))
    context = {
        "characteristic": characteristic,
        "subgroup": subgroup,
        "study": subgroup.study,
        "verdict": verdict_of(subgroup),
        "statistics": STATISTICS[characteristic.chart],
        "corrections": subgroup.corrections.select_related("user"),
        "form": form,
        "doubt": doubt,
    }
    return render(request, "quality/subgroup.html", context)


@action(INSPECTORS)
def exclude(request: Request, pk: int) -> HttpResponse:
    subgroup = find_subgroup(request, pk)
    subgroup_exclude(user=request.user, subgroup=subgroup, cause=valid(ReasonForm(request.POST))["reason"])
    return go(request, subgroup.characteristic.get_absolute_url(), f"{subgroup} is left out of the trial limits.")


@action(INSPECTORS)
def include(request: Request, pk: int) -> HttpResponse:
    subgroup = subgroup_exclude(user=request.user, subgroup=find_subgroup(request, pk), cause=None)
    return back(request, f"{subgroup} counts in the trial limits again.")
