from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.text import slugify

from assembly.models import DaySequence
from assembly.planning.spread import spread_of
from assembly.selectors.access import visible
from assembly.services.sequences import jobs_sequence, models_sequence, sequence_withdraw
from assembly.views.finding import OnLine
from assembly.views.forms import SequenceForm
from common.documents.charts import Chart, Series
from common.documents.tables.writing import FORMATS, download
from common.methods.wording import dated
from common.models.roles import EVERYONE, SCHEDULERS
from common.views.pages import FormPage, Request, action, go


class Sequences(OnLine, FormPage):
    template_name = "assembly/sequences.html"
    title = "Sequences"
    form_class = SequenceForm
    roles, read_roles = SCHEDULERS, EVERYONE

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"design": self.design}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        sequences = self.line.sequences.select_related("created_by")[:30]
        return super().get_context_data(
            sequences=sequences, waiting=self.line.jobs.filter(sequence=None).count(), **context
        )

    def save(self, values: dict[str, Any]) -> HttpResponse:
        if "count" in values:
            sequence = jobs_sequence(user=self.request.user, line=self.line, **values)
        else:
            units = {model.code: values[f"model_{model.pk}"] or 0 for model in self.design.models}
            sequence = models_sequence(user=self.request.user, line=self.line, day=values["day"], units=units)
        return go(self.request, sequence.get_absolute_url())


def _find(request: Request, pk: int) -> DaySequence:
    return get_object_or_404(visible(DaySequence.objects.select_related("line"), request.user), pk=pk)


def sequence_page(request: Request, pk: int) -> HttpResponseBase:
    sequence = _find(request, pk)
    if (form := request.GET.get("export")) in FORMATS:
        rows = ([at, u["job"], u["model"], " ".join(u["options"])] for at, u in enumerate(sequence.units, 1))
        return download(slugify(f"{sequence.line} {sequence.day}"), ["place", "job", "model", "options"], rows, form)
    spread = spread_of(sequence)
    tints = {model: f"tint-{at % 10}" for at, model in enumerate(sorted({unit["model"] for unit in sequence.units}))}
    due = dict(sequence.jobs.values_list("code", "due_on"))
    context: dict[str, Any] = {
        "line": sequence.line,
        "sequence": sequence,
        "spread": spread,
        "units": [unit | {"tint": tints[unit["model"]], "due_on": due.get(unit["job"])} for unit in sequence.units],
        "by_job": bool(sequence.units[0]["job"]),
    }
    if spread.behind:
        context["worst"], context["listed_worst"] = max(spread.behind), max(spread.listed_behind)
        context["chart"] = Chart(
            "How far each station falls behind the line, with and without the sequence",
            [str(number) for number in range(1, len(spread.behind) + 1)],
            [
                Series("This sequence", spread.behind, "bar"),
                Series("Unsequenced", spread.listed_behind, "bar", "muted"),
            ],
            y_title=sequence.line.time_unit.title(),
            x_title="Station",
            height=220,
        )
    return render(request, "assembly/sequence.html", context)


@action(SCHEDULERS)
def withdraw(request: Request, pk: int) -> HttpResponse:
    sequence = _find(request, pk)
    sequence_withdraw(user=request.user, sequence=sequence)
    return go(
        request,
        reverse("assembly:sequences", args=[sequence.line_id]),
        f"Withdrew the sequence for {dated(sequence.day)}.",
    )
