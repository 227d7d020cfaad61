"""Fetching what a page is about, within the person's locations."""

from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404

from assembly.models import Balance, Line
from assembly.planning.review import Review
from assembly.selectors.access import visible
from assembly.selectors.design import Design
from common.views.pages import Request


def find_line(request: Request, pk: int) -> Line:
    return get_object_or_404(visible(Line.objects.select_related("location"), request.user, ""), pk=pk)


def find_balance(request: Request, pk: int) -> Balance:
    return get_object_or_404(visible(Balance.objects.select_related("line", "run"), request.user), pk=pk)


def find_review(request: Request, pk: int) -> Review:
    balance = find_balance(request, pk)
    return Review(Design.of(balance.line), balance)


class OnLine:
    """For a page about the line that the URL's `pk` names."""

    request: Any
    kwargs: dict[str, Any]

    @cached_property
    def line(self) -> Line:
        return find_line(self.request, self.kwargs["pk"])

    @cached_property
    def design(self) -> Design:
        return Design.of(self.line)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(line=self.line, design=self.design, **context)  # type: ignore[misc]
