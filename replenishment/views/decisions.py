"""What the worklist's and a proposal's buttons do."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.html import format_html, format_html_join

from common.methods.errors import Refused
from common.methods.wording import counted, dated
from common.models.roles import BUYERS
from common.views.pages import FormPage, Request, action, back, go, valid
from inventory.selectors.access import within
from inventory.services.item_locations import item_location_ensure
from replenishment.models import Proposal
from replenishment.services.approval import proposals_approve
from replenishment.services.proposals import proposal_add, proposal_edit, proposals_reject
from replenishment.views.forms import AddForm, EditForm, RejectForm


def chosen_lines(request: Request) -> dict[int, int]:
    """Each ticked line is posted as `id:version`."""
    try:
        return {
            int(pk[:18]): int(version) for pk, version in (line.split(":") for line in request.POST.getlist("line"))
        }
    except ValueError:
        raise Refused("The chosen lines could not be read. Reload the page.") from None


@action(BUYERS)
def approve(request: Request) -> HttpResponse:
    result = proposals_approve(user=request.user, versions=chosen_lines(request))
    if count := len(result.approved):
        links = format_html_join(", ", '<a href="{}">{}</a>', ((o.get_absolute_url(), o) for o in result.orders[:10]))
        more = f" and {len(result.orders) - 10} more" if len(result.orders) > 10 else ""
        messages.success(request, format_html("Approved {}: {}{}.", counted(count, "line"), links, more))
    if count := len(result.escalated):
        suppliers = ", ".join(sorted({str(line.supplier) for line in result.escalated})[:5])
        messages.warning(
            request, f"Escalated {counted(count, 'line')} to a manager: above your daily limit for {suppliers}."
        )
    return back(request)


@action(BUYERS)
def reject(request: Request) -> HttpResponse:
    answers = valid(RejectForm(request.POST))
    lines = proposals_reject(user=request.user, versions=chosen_lines(request), **answers)
    return back(request, f"Rejected {counted(len(lines), 'line')} until {dated(answers['until'])}.")


@action(BUYERS)
def edit(request: Request, pk: int) -> HttpResponse:
    """From the worklist it answers with the new row; from the proposal's page it reloads that."""
    get_object_or_404(within(Proposal.objects.only("pk"), request.user), pk=pk)
    in_row = request.POST.get(f"quantity-{pk}")
    data = request.POST if in_row is None else {"version": request.POST.get("version"), "quantity": in_row}
    line = proposal_edit(user=request.user, proposal_id=pk, **valid(EditForm(data)))
    if in_row is None:
        return back(request, "Saved. Plans will leave this line as you set it.")
    return render(request, "replenishment/line.html", {"line": line, "ticked": True, "today": timezone.localdate()})


class AddLine(FormPage):
    roles = BUYERS
    form_class = AddForm
    title = submit = "Add a line"
    lead = "A buy or a transfer that the plan did not propose. It takes the same approval."

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()

    @transaction.atomic
    def save(self, values: dict[str, Any]) -> HttpResponse:
        where = item_location_ensure(values.pop("sku"), values.pop("location").code)
        line = proposal_add(user=self.request.user, item_location=where, **values)
        return go(self.request, line.get_absolute_url(), "The line is on the worklist.")
