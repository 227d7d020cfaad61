"""Approving from the pages: warnings come first, and lines that have none can go together."""

import zlib
from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html, format_html_join

from common.methods.errors import Conflict, Refused
from common.methods.wording import counted
from common.models.roles import BUYERS, MANAGERS
from common.views.forms import AmountField
from common.views.pages import Request, action, back, go
from inventory.services.ledger import lock_stock
from inventory.views.company import CompanyFormPage
from replenishment.models import Proposal
from replenishment.selectors.proposals import RELATED, undecided
from replenishment.selectors.warnings import UNDER_MINIMUM, Warner, without_warnings
from replenishment.services.approval import Approval, above_limit, by_supplier, proposals_approve
from replenishment.services.auto_approval import auto_approval_set, auto_limit
from replenishment.services.proposals import proposals_claim
from replenishment.views.decisions import chosen_lines
from replenishment.views.filters import WorklistFilter


def announce(request: Request, result: Approval) -> None:
    if count := len(result.approved):
        links = format_html_join(", ", '<a href="{}">{}</a>', ((o.get_absolute_url(), o) for o in result.orders[:10]))
        more = f" and {len(result.orders) - 10} more" if len(result.orders) > 10 else ""
        messages.success(request, format_html("Approved {}: {}{}.", counted(count, "line"), links, more))
    if count := len(result.escalated):
        suppliers = ", ".join(sorted({str(line.supplier) for line in result.escalated})[:5])
        messages.warning(
            request, f"Escalated {counted(count, 'line')} to a manager: above your daily limit for {suppliers}."
        )


def _dialog(request: Request, template: str, context: dict[str, Any]) -> HttpResponse:
    response = render(request, template, context)
    response["HX-Retarget"], response["HX-Reswap"] = "#check", "innerHTML"
    return response


def _escalation(request: Request, lines: Sequence[Proposal]) -> dict[str, Any]:
    above = above_limit(request.user, lines)
    going = [line for line in lines if (line.vendor_id, line.source_id) in above]
    return {"escalating": len(going), "above_limit": {line.supplier for line in going}}


def _warnings(request: Request, lines: Sequence[Proposal]) -> HttpResponse | None:
    warner = Warner(lines, alone=True)
    whole = {*warner.stale}
    each = [(line, [w for w in warner.of(line) if w not in whole and w.label != UNDER_MINIMUM]) for line in lines]
    context = {
        "lines": lines,
        "stale": warner.stale,
        "warned": [(line, found) for line, found in each if found],
        "shortfalls": [(place, short) for (_, place), short in warner.shortfalls.items()],
        "blocked": any(line.blocked or line.retired for line in lines),
    }
    anything = context["stale"] or context["warned"] or context["shortfalls"]
    return _dialog(request, "replenishment/check.html", context | _escalation(request, lines)) if anything else None


@action(BUYERS)
@transaction.atomic
def approve(request: Request) -> HttpResponse:
    """With `check` in the address, lines that have warnings are only shown with them."""
    versions = chosen_lines(request)
    if "check" in request.GET and (dialog := _warnings(request, proposals_claim(request.user, versions))):
        return dialog
    announce(request, proposals_approve(user=request.user, versions=versions))
    return back(request)


@action(BUYERS)
@transaction.atomic
def approve_clean(request: Request) -> HttpResponse:
    """Of the lines that the address's filters pick. They are summed up first, and approved if they are still those."""
    lock_stock()
    found = WorklistFilter(request.GET, undecided(request.user), request=request).qs
    if not (lines := without_warnings(list(found.select_related(*RELATED).defer("working")))):
        raise Refused("Every line has a warning, or its order would fall under the vendor's minimum without those.")
    versions = {line.pk: line.version for line in lines}
    stamp = str(zlib.crc32(repr(sorted(versions.items())).encode()))
    if "stamp" not in request.POST:
        sums = [(own[0].supplier, len(own), sum(line.value for line in own)) for own in by_supplier(lines).values()]
        context = {"sums": sums, "count": len(lines), "value": sum(line.value for line in lines), "stamp": stamp}
        return _dialog(request, "replenishment/check_clean.html", context | _escalation(request, lines))
    if request.POST["stamp"] != stamp:
        raise Conflict("The lines changed since you saw them. Close this, and look again. Nothing was saved.")
    announce(request, proposals_approve(user=request.user, versions=versions))
    return back(request)


class AutoForm(forms.Form):
    limit = AmountField(label="Up to, for one supplier in one day", required=False, help_text="Empty switches it off.")


class AutoApprovalPage(CompanyFormPage):
    roles = MANAGERS
    form_class = AutoForm
    title = "Automatic approval"
    lead = (
        "Each plan for today approves the lines that have no warning and that no one has changed. If a supplier's "
        "would pass the amount, they all wait for a buyer. Orders are not sent, and the audit trail names you."
    )

    def get_initial(self) -> dict[str, Any]:
        return {"limit": (rule := auto_limit()) and rule[0]}

    def save(self, values: dict[str, Any]) -> HttpResponse:
        auto_approval_set(user=self.request.user, **values)
        state = "on, from the next plan" if values["limit"] else "off"
        return go(self.request, reverse("replenishment:worklist"), f"Automatic approval is {state}.")
