"""Asking for a balance, looking at it, moving its elements, and printing it."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.text import slugify

from assembly.planning.review import Review
from assembly.selectors.parts import item_names, parts_of
from assembly.services import balances
from assembly.services.lines import row_save
from assembly.views.drawing import diagram, stacks
from assembly.views.finding import OnLine, find_balance, find_review
from assembly.views.forms import BalanceForm, MoveForm, VersionForm
from common.documents.tables.writing import FORMATS, download
from common.models.roles import EVERYONE, SCHEDULERS
from common.services.audit import audit_trail
from common.services.runs import run_refresh
from common.views.pages import FormPage, Request, action, go, valid


class LinePage(OnLine, FormPage):
    template_name = "assembly/line.html"
    title = "Balances"
    form_class = BalanceForm
    roles, read_roles = SCHEDULERS, EVERYONE

    def get_initial(self) -> dict[str, Any]:
        return BalanceForm.suggested(self.design)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        stored = self.line.balances.select_related("created_by", "run").order_by("-in_use", "-id")[:40]
        reviews = [Review(self.design, balance) for balance in stored]
        in_use = next((review for review in reviews if review.balance.in_use), None)
        pictures = {"diagram": diagram(self.design, in_use), "trail": audit_trail(self.line)[:8]}
        return super().get_context_data(reviews=reviews, in_use=in_use, **pictures, **context)

    def save(self, values: dict[str, Any]) -> HttpResponse:
        return go(
            self.request, balances.balance_start(user=self.request.user, line=self.line, **values).get_absolute_url()
        )


def _rows(review: Review) -> Iterator[list[Any]]:
    design = review.design
    for number, station in enumerate(review.stations, 1):
        for at in station:
            own = design.elements[at]
            yield [
                number,
                own.code,
                own.name,
                own.time,
                float(design.times[at]),
                own.only_models,
                own.option,
                own.parts,
            ]


def balance_page(request: Request, pk: int) -> HttpResponseBase:
    review = find_review(request, pk)
    design, balance = review.design, review.balance
    if (form := request.GET.get("export")) in FORMATS:
        header = ["station", "task", "name", "time", "average_time", "models", "option", "parts"]
        return download(slugify(f"{design.line} balance {pk}"), header, _rows(review), form)
    if balance.run is not None:
        run_refresh(balance.run)
    context = {
        "line": design.line,
        "design": design,
        "balance": balance,
        "review": review,
        "stacks": stacks(review),
        "diagram": diagram(design, review),
        "movable": request.user.role in SCHEDULERS and not balance.searching and bool(review.stations),
        "trail": audit_trail(balance)[:8],
    }
    return render(request, "assembly/balance.html", context)


def progress(request: Request, pk: int) -> HttpResponse:
    balance = find_balance(request, pk)
    if balance.run is None or run_refresh(balance.run).finished:
        return go(request, balance.get_absolute_url())
    return render(request, "assembly/progress.html", {"balance": balance})


def moves(request: Request, pk: int) -> HttpResponse:
    """The instant check: every station that an element might go to, with what would come of it."""
    review = find_review(request, pk)
    at = review.design.find(request.GET.get("element", ""))
    context = {
        "balance": review.balance,
        "line": review.design.line,
        "review": review,
        "element": review.design.elements[at],
        "time": review.design.times[at],
        "station": review.place.get(at),
        "moves": review.moves(at),
    }
    return render(request, "assembly/moves.html", context)


@action(SCHEDULERS)
def move(request: Request, pk: int) -> HttpResponse:
    moved = balances.balance_move(user=request.user, balance=find_balance(request, pk), **valid(MoveForm(request.POST)))
    copied = "The move was made in this copy. The balance in use stays as it is until you replace it."
    return go(request, moved.get_absolute_url(), copied if moved.pk != pk else "")


@action(SCHEDULERS)
def pin(request: Request, pk: int) -> HttpResponse:
    """Pin an element where it is, or free it. The version is the line's."""
    review, values = find_review(request, pk), valid(MoveForm(request.POST))
    element = review.design.elements[review.design.find(values["element"])]
    row_save(user=request.user, row=element, version=values["version"], station=values["station"] or None)
    words = f"is pinned to station {element.station}" if element.station else "is free to move"
    return go(request, review.balance.get_absolute_url(), f"{element} {words} in every new balance.")


@action(SCHEDULERS)
def use(request: Request, pk: int) -> HttpResponse:
    balance = find_balance(request, pk)
    balances.balance_use(user=request.user, balance=balance, **valid(VersionForm(request.POST)))
    return go(request, balance.get_absolute_url(), "This balance is now in use. Print its station sheets for the line.")


@action(SCHEDULERS)
def stop(request: Request, pk: int) -> HttpResponse:
    balance = find_balance(request, pk)
    balances.balance_stop(user=request.user, balance=balance)
    return go(request, balance.get_absolute_url())


@action(SCHEDULERS)
def delete(request: Request, pk: int) -> HttpResponse:
    balance = find_balance(request, pk)
    balances.balance_delete(user=request.user, balance=balance, **valid(VersionForm(request.POST)))
    return go(request, balance.line.get_absolute_url(), f"Deleted balance {pk}.")


def sheets(request: Request, pk: int) -> HttpResponse:
    review = find_review(request, pk)
    design = review.design
    parts = {at: parts_of(design, at) for at in review.place}
    names = item_names(part.code for own in parts.values() for part in own)
    columns = stacks(review)["columns"]
    for block in (block for column in columns for block in column["blocks"]):
        block["parts"] = [(part, names.get(part.code.lower(), "")) for part in parts[block["at"]]]
    context = {"line": design.line, "design": design, "balance": review.balance, "review": review, "stations": columns}
    return render(request, "assembly/sheets.html", context)
