"""The list of lines, and the pages that show what one is made of."""

from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Count, Prefetch, Q, QuerySet
from django.urls import reverse
from django.views.generic import TemplateView

from assembly.models import Balance, Element, Job, Line
from assembly.planning.review import Review
from assembly.selectors.access import visible
from assembly.selectors.design import Design
from assembly.views.finding import OnLine
from common.models.roles import SCHEDULERS
from common.templatetags.common import badge, exact
from common.views.lists import Badge, ListPage, Number, Percent, Search


class LineSummary:
    """A row of the list."""

    def __init__(self, line: Any) -> None:
        self.design = design = Design.of(line)
        self.line, self.code, self.name, self.location, self.waiting = (
            line,
            line.code,
            line.name,
            line.location,
            line.waiting,
        )
        self.review = Review(design, line.in_use[0]) if line.in_use else None
        self.wanted = float(design.units) or None
        measures = self.review and self.review.measures
        self.stations = self.review and len(self.review.stations)
        self.efficiency = measures and float(measures.efficiency)
        self.output = measures and float(measures.output)

    @cached_property
    def state(self) -> str:
        if not self.line.active:
            return "Retired"
        if self.review is None:
            return "Not balanced"
        return "No longer fits" if self.review.faults else "Short of plan" if self.review.short_of_plan else "Balanced"


class LineTable(tables.Table):
    code = tables.Column("Line", linkify=lambda record: record.line.get_absolute_url())
    name = tables.Column(attrs={"td": {"class": "wide"}})
    location = tables.Column(accessor="location__code", verbose_name="Location")
    kind = tables.Column("Kind", accessor="design__kind")
    state = Badge()
    stations = Number()
    efficiency = Percent(places=1)
    output = Number("Output a shift", places=1)
    wanted = Number("Wanted a shift")
    waiting = Number("Jobs waiting")

    def render_state(self, value: str) -> str:
        tone = {"Balanced": "good", "No longer fits": "bad", "Short of plan": "warn"}.get(value, "")
        return badge(value, tone)


class LineFilter(django_filters.FilterSet):
    q = Search("code", "name")


class LineList(ListPage):
    title = "Assembly lines"
    lead = "Each line with the balance that is in use."
    empty = "There are no lines yet. Add one, or import its elements as the table assembly_tasks."
    template_name = "assembly/lines.html"
    table_class = LineTable
    filterset_class = LineFilter

    def get_queryset(self) -> QuerySet[Any]:
        in_use = Prefetch("balances", Balance.objects.filter(in_use=True), "in_use")
        lines = Line.objects.annotate(waiting=Count("jobs", filter=Q(jobs__sequence=None))).select_related("location")
        lines = lines.prefetch_related("elements", "product_models", "options", in_use).order_by("-active", "code")
        return visible(lines, self.request.user, "")

    def get_table_data(self) -> list[LineSummary]:
        return [LineSummary(line) for line in self.object_list]


class RowList(OnLine, ListPage):
    """One line's rows, each linked to its form for those who may change it."""

    template_name = "assembly/rows.html"
    noun = ""

    def get_table_kwargs(self) -> dict[str, Any]:
        def edit(record: Any) -> str | None:
            allowed = self.request.user.role in SCHEDULERS and not getattr(record, "sequence_id", None)
            return reverse(f"assembly:{self.noun}", args=[self.line.pk, record.pk]) if allowed else None

        return super().get_table_kwargs() | {
            "extra_columns": [("code", tables.Column(self.noun.title(), linkify=edit))],
            "sequence": ["code", "..."],
        }


WRAP = {"td": {"class": "wrap"}}


class ElementTable(tables.Table):
    name = tables.Column(attrs=WRAP)
    time = Number()
    predecessors = tables.Column(attrs=WRAP)
    only_models = tables.Column("Models")
    option = tables.Column()
    parts = tables.Column(attrs=WRAP)
    station = Number("Pinned to")

    def render_time(self, value: Any) -> str:
        return exact(value)

    def value_time(self, value: Any) -> Any:
        return value


class ElementFilter(django_filters.FilterSet):
    q = Search("code", "name", "parts")


class ElementList(RowList):
    title, noun = "Elements", "element"
    empty = "This line has no work elements yet. Add them one by one, or import the table assembly_tasks."
    table_class = ElementTable
    filterset_class = ElementFilter

    def get_queryset(self) -> QuerySet[Element]:
        return self.line.elements.all()


class JobTable(tables.Table):
    due_on = tables.DateColumn()
    model = tables.Column()
    options = tables.Column(attrs={"td": {"class": "wide"}})
    built_on = tables.Column(
        "Sequenced for",
        accessor="sequence__day",
        linkify=lambda record: record.sequence and record.sequence.get_absolute_url(),
    )


class JobFilter(django_filters.FilterSet):
    q = Search("code", "model", "options")
    show = django_filters.ChoiceFilter(
        label="Show", choices=[("all", "Sequenced too")], empty_label="Waiting", method=lambda rows, *_: rows
    )


class JobList(RowList):
    title, noun = "Order board", "job"
    empty = "No job is waiting. Add one, or import the table assembly_jobs."
    table_class = JobTable
    filterset_class = JobFilter

    def get_queryset(self) -> QuerySet[Job]:
        jobs = self.line.jobs.select_related("sequence")
        return jobs if self.request.GET.get("show") == "all" else jobs.filter(sequence=None)


class Products(OnLine, TemplateView):
    template_name = "assembly/products.html"
    title = "Models and options"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        design = self.design
        models = [
            (model, design.model_shares[model.code.casefold()], design.unit_times(model.code, []).sum())
            for model in design.models
        ]
        options = [(option, design.added_time(option)) for option in design.options]
        return super().get_context_data(models=models, options=options, **context)
