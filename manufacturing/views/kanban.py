from collections import Counter
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.html import format_html_join

from common.methods.amounts import exact
from common.models.roles import PLANNERS, SCHEDULERS
from common.services.audit import audit_trail
from common.templatetags.common import badge
from common.views.forms import AmountField, VersionField
from common.views.lists import ListPage, Number, Search
from common.views.pages import FormPage, Request, action, back, go, valid
from inventory.documents.printing import pdf_response
from inventory.selectors.named import item_location_named
from inventory.views.filters import LocationFilter
from manufacturing.documents.printing import kanban_cards_print
from manufacturing.models import KanbanCard, KanbanLoop
from manufacturing.selectors.kanban import DEMAND_DAYS, Sizing, loop_sizes, visible_loops
from manufacturing.selectors.records import plan_date
from manufacturing.services.kanban import MOST_CARDS, kanban_card_empty, kanban_loop_save
from manufacturing.views.fields import LocationField

TONES = {"full": "good", "empty": "bad", "proposed": "warn", "ordered": "info", "making": "info"}


class LoopTable(tables.Table):
    item_location = tables.Column(
        "Item", linkify=lambda record: record.get_absolute_url(), order_by="item_location__item__sku"
    )
    name = tables.Column(accessor="item_location__item__name", attrs={"td": {"class": "wide"}})
    used_at = tables.Column()
    container = Number()
    count = Number("Cards", accessor="cards__count", orderable=False)
    needed = Number("Demand asks for", empty_values=(), orderable=False)
    state = tables.Column("Containers", empty_values=(), orderable=False)

    sizes: dict[int, Sizing] | None = None

    def render_needed(self, record: KanbanLoop) -> int:
        if self.sizes is None:
            loops = [row.record for row in self.paginated_rows]
            found = loop_sizes(loops, plan_date(timezone.localdate()))
            self.sizes = {loop.pk: size for loop, size in zip(loops, found, strict=True)}
        return self.sizes[record.pk].cards

    value_needed = render_needed

    def _states(self, record: KanbanLoop) -> list[tuple[str, str]]:
        counts = Counter(card.state for card in record.cards.all())
        found = [(f"{state.label}: {counts[state]}", TONES[state]) for state in KanbanCard.State if counts[state]]
        return found if record.active else [("Stopped", "")]

    def render_state(self, record: KanbanLoop) -> str:
        return format_html_join(" ", "{}", ([badge(*state)] for state in self._states(record)))

    def value_state(self, record: KanbanLoop) -> str:
        return "; ".join(words for words, _ in self._states(record))


class LoopFilter(django_filters.FilterSet):
    q = Search("item_location__item__sku", "item_location__item__name", "used_at", hint="Item or place of use")
    location = LocationFilter()


class LoopList(ListPage):
    title = "Kanban"
    lead = "Each emptied container orders one more. Plans ask for nothing on these items."
    empty = "No loops yet. Add one for a part that is used steadily."
    template_name = "manufacturing/kanban.html"
    table_class = LoopTable
    filterset_class = LoopFilter

    def get_queryset(self) -> QuerySet[KanbanLoop]:
        return visible_loops(self.request.user)


class SizeForm(forms.Form):
    used_at = forms.CharField(max_length=100, required=False, help_text="Printed on the cards.")
    container = AmountField(label="Units in a container")
    daily_demand = AmountField(
        label="Demand a calendar day", required=False, help_text=f"Empty takes the plan's next {DEMAND_DAYS} days."
    )
    lead_time_days = AmountField(
        label="Days from empty to full", required=False, help_text="Empty takes the item's lead time."
    )
    safety = AmountField(label="Safety share", initial="0.1", help_text="0.1 is 10%.")
    cards = forms.IntegerField(
        min_value=1, max_value=MOST_CARDS, required=False, help_text="Empty lets the formula decide."
    )


class AddForm(SizeForm):
    sku = forms.CharField(label="Item", max_length=64)
    location = LocationField()
    field_order = ["sku", "location"]


class ChangeForm(SizeForm):
    active = forms.BooleanField(
        label="Cards order this item", required=False, help_text="Untick to hand it back to plans."
    )
    version = VersionField()


class LoopAdd(FormPage):
    roles = SCHEDULERS
    form_class = AddForm
    title = "Add a kanban loop"
    submit = "Add the loop"

    def get_form(self, form_class: Any = None) -> forms.BaseForm:
        return LocationField.limited(super().get_form(form_class), self.request.user)

    def save(self, values: dict[str, Any]) -> HttpResponse:
        where = item_location_named(values.pop("sku"), values.pop("location"))
        loop = kanban_loop_save(user=self.request.user, where=where, **values)
        return go(self.request, loop.get_absolute_url(), "The loop is set up. Print its cards.")


def loop_page(request: Request, pk: int) -> HttpResponse:
    loop = get_object_or_404(visible_loops(request.user), pk=pk)
    (size,), cards = loop_sizes([loop], plan_date(timezone.localdate())), loop.cards.all()
    context = {
        "loop": loop,
        "size": size,
        "cards": [(card, TONES[card.state]) for card in cards],
        "most_stock": len(cards) * loop.container,
        "form": ChangeForm(initial=vars(loop) | {"cards": len(cards)}),
        "trail": audit_trail(loop)[:20],
    }
    return render(request, "manufacturing/kanban_loop.html", context)


@action(SCHEDULERS)
def loop_save(request: Request, pk: int) -> HttpResponse:
    loop = get_object_or_404(visible_loops(request.user), pk=pk)
    kanban_loop_save(user=request.user, where=loop.item_location, **valid(ChangeForm(request.POST)))
    return back(request, "The loop is saved. If its cards or their container changed, print them again.")


class ScanForm(forms.Form):
    code = forms.CharField(label="Card", max_length=64)


@action(PLANNERS)
def empty(request: Request) -> HttpResponse:
    card = kanban_card_empty(user=request.user, **valid(ScanForm(request.POST)))
    outcome = f"released as {card.work_order}" if card.work_order else "on the buyer's worklist"
    return back(request, f"{card}: {exact(card.loop.container)} of {card.loop.item_location.item} are {outcome}.")


def cards(request: Request, pk: int) -> FileResponse:
    loop = get_object_or_404(visible_loops(request.user), pk=pk)
    return pdf_response(str(loop), kanban_cards_print(loop))
