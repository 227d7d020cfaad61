"""Our orders at the ERP: where each is, and what needs a person."""

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Case, QuerySet, When
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from common.models.roles import PLANNERS
from common.templatetags.common import badge
from common.views.forms import DayField
from common.views.lists import ListPage, Search
from common.views.pages import Request, action, back, valid
from integration.models import Book, Handover, Notice
from integration.selectors.visible import visible_handovers, visible_notices
from integration.services.notices import notice_answer

BOOKS = {"choices": Book.choices, "empty_label": "All orders"}


class NoticeTable(tables.Table):
    kind = tables.Column("What")
    number = tables.Column("Order", linkify=True)
    text = tables.Column("Why", orderable=False, attrs={"td": {"class": "wide"}})
    created_at = tables.DateColumn(verbose_name="Since")
    do = tables.TemplateColumn(
        template_name="integration/answers.html", verbose_name="", orderable=False, exclude_from_export=True
    )

    def render_kind(self, record: Notice) -> str:
        return badge(record.get_kind_display(), record.tone)

    def value_kind(self, record: Notice) -> str:
        return record.get_kind_display()


class NoticeFilter(django_filters.FilterSet):
    q = Search("text", hint="Order or item")
    book = django_filters.ChoiceFilter(**BOOKS)
    kind = django_filters.ChoiceFilter(choices=Notice.Kind.choices, empty_label="Everything")


class NoticeList(ListPage):
    title = "Orders at the ERP"
    lead = "What the ERP changed, refused or does not list, and the matches that are not sure."
    empty = "Nothing needs a person."
    template_name = "integration/orders.html"
    table_class = NoticeTable
    filterset_class = NoticeFilter

    def get_queryset(self) -> QuerySet[Notice]:
        ranks = [When(kind=kind, then=rank) for rank, kind in enumerate(Notice.Kind.values)]
        return visible_notices(self.request.user).filter(answer="").order_by(Case(*ranks), "-pk")


class HandoverTable(tables.Table):
    number = tables.Column("Order", linkify=True)
    book = tables.Column("Kind")
    label = tables.Column("Where it is", orderable=False)
    known_as = tables.Column("The ERP's number")
    sent = tables.DateColumn(accessor="sent_in__as_of", verbose_name="Sent")
    reason = tables.Column(attrs={"td": {"class": "wide"}})


class HandoverFilter(django_filters.FilterSet):
    q = Search("number", "known_as", hint="Our number or the ERP's")
    book = django_filters.ChoiceFilter(**BOOKS)


class HandoverList(ListPage):
    title = NoticeList.title
    lead = "Every order that has gone to the ERP, or come back from it."
    empty = "No order has gone to an ERP or come back from one."
    template_name = NoticeList.template_name
    table_class = HandoverTable
    filterset_class = HandoverFilter

    def get_queryset(self) -> QuerySet[Handover]:
        return visible_handovers(self.request.user).select_related("sent_in")


class AnswerForm(forms.Form):
    answer = forms.CharField(max_length=10)
    due_on = DayField(required=False)


@action(PLANNERS)
def answer(request: Request, pk: int) -> HttpResponse:
    notice = get_object_or_404(visible_notices(request.user), pk=pk)
    notice_answer(user=request.user, notice=notice, **valid(AnswerForm(request.POST)))
    return back(request, f"Noted for {notice.number}. The next plan counts on it.")
