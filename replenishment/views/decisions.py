"""What the worklist's and a proposal's buttons do."""

from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.errors import Refused
from common.methods.wording import counted, dated
from common.models.roles import BUYERS
from common.views.pages import FormPage, Request, action, back, go, valid
from inventory.selectors.access import within
from inventory.services.item_locations import item_location_ensure
from replenishment.models import Proposal
from replenishment.selectors.order_sizes import OrderSizes
from replenishment.services.bridging import shortage_bridge
from replenishment.services.proposals import proposal_add, proposal_edit, proposals_reject
from replenishment.views.forms import AddForm, BridgeForm, EditForm, RejectForm
from replenishment.views.worklist import rows_of


def chosen_lines(request: Request) -> dict[int, int]:
    """Each ticked line is posted as `id:version`."""
    try:
        return {
            int(pk[:18]): int(version) for pk, version in (line.split(":") for line in request.POST.getlist("line"))
        }
    except ValueError:
        raise Refused("The chosen lines could not be read. Reload the page.") from None


@action(BUYERS)
def reject(request: Request) -> HttpResponse:
    answers = valid(RejectForm(request.POST))
    lines = proposals_reject(user=request.user, versions=chosen_lines(request), **answers)
    return back(request, f"Put off {counted(len(lines), 'line')} until {dated(answers['until'])}.")


@action(BUYERS)
def edit(request: Request, pk: int) -> HttpResponse:
    """From the worklist it answers with the new row; from the proposal's page it reloads that."""
    get_object_or_404(within(Proposal.objects.only("pk"), request.user), pk=pk)
    in_row = request.POST.get(f"quantity-{pk}")
    data = request.POST if in_row is None else {"version": request.POST.get("version"), "quantity": in_row}
    line = proposal_edit(user=request.user, proposal_id=pk, **valid(EditForm(data)))
    if in_row is None:
        return back(request, "Saved. Plans will leave this line as you set it.")
    (row,) = rows_of([line], OrderSizes(vendor=line.vendor_id or 0))
    return render(request, "replenishment/line.html", {"row": row, "ticked": True, "today": timezone.localdate()})


@action(BUYERS)
def bridge(request: Request, pk: int) -> HttpResponse:
    get_object_or_404(within(Proposal.objects.only("pk"), request.user), pk=pk)
    line = shortage_bridge(user=request.user, proposal_id=pk, **valid(BridgeForm(request.POST)))
    return back(request, f"{exact(line.quantity)} of {line.item_location} are now to come from {line.vendor}.")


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
