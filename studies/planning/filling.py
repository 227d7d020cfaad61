"""Finding a study, and filling its inputs from the company's data."""

from decimal import Decimal
from typing import Any

from django.http import Http404

from common.methods.errors import Refused
from common.models import User
from inventory.selectors.access import require_location
from inventory.selectors.named import item_location_named
from studies.planning.frame import Study, studies


def study_named(kind: str) -> Study:
    if kind not in studies():
        raise Http404
    return studies()[kind]


def _rounded(value: Any) -> Any:
    if isinstance(value, list):
        return [{name: _rounded(cell) for name, cell in row.items()} for row in value]
    return float(f"{value:.5g}") if isinstance(value, float | Decimal) else value


def study_fill(*, user: User, study: Study, sku: str = "", location: str = "") -> dict[str, Any]:
    """The example's inputs, with those that the company's data can give in their place."""
    if study.fill is None:
        raise Refused(f"{study.title} takes nothing from company data.")
    if study.needs_item:
        where = item_location_named(sku, location)
        require_location(user, where.location_id)
        found = study.fill(user, where)
    else:
        found = study.fill(user)
    return study.example | {name: _rounded(value) for name, value in found.items() if name in study.example}
