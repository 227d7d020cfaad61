"""The addresses of records, for pages that link to hundreds."""

from functools import cache

from django.urls import get_script_prefix, reverse

STAND_IN = 918273645546372819


@cache
def _around_the_id(name: str, _prefix: str) -> tuple[str, str]:
    before, _, after = reverse(name, args=[STAND_IN]).rpartition(str(STAND_IN))
    return before, after


def address(name: str, pk: int) -> str:
    """`reverse(name, args=[pk])`, in a tenth of the time."""
    before, after = _around_the_id(name, get_script_prefix())
    return f"{before}{pk:d}{after}"
