from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404

from common.errors import Refused
from common.methods.amounts import exact
from common.models import User
from common.roles import MANAGERS, STAFF, require_role
from common.selectors.access import allowed_locations
from common.services.audit import audit
from inventory.access import require_location
from inventory.services.item_locations import item_location_named
from replenishment.methods.needs import Step
from replenishment.models import Proposal
from replenishment.services.proposals import proposal_add
from studies.frame import Study, studies
from studies.inputs import Grid, as_typed
from studies.models import SavedStudy


def study_named(kind: str) -> Study:
    if kind not in studies():
        raise Http404
    return studies()[kind]


def saved_studies(user: User) -> QuerySet[SavedStudy]:
    """A study can hold any location's figures, so a person who is limited to some sees only their own."""
    found = SavedStudy.objects.select_related("created_by")
    return found.filter(created_by=user) if allowed_locations(user) else found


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


def study_save(*, user: User, study: Study, raw: Mapping[str, Any], name: str = "") -> SavedStudy:
    require_role(user, STAFF, "save studies")
    if len(name) > 200 or not name.isprintable():
        raise Refused("The name must be one line of at most 200 characters.")
    values = study.read(raw)
    result = study.run(values)
    # PostgreSQL does not keep the order of an object's keys, so tables are stored as text.
    inputs = {
        one.name: one.as_text(values[one.name]) if isinstance(one, Grid) else values[one.name] for one in study.inputs
    }
    with transaction.atomic():
        saved = SavedStudy.objects.create(
            kind=study.kind,
            name=name.strip() or study.title,
            inputs=inputs,
            result=result,
            advice=result["advice"],
            created_by=user,
        )
        audit(user, "study.save", saved, f"Saved the study {saved}")
    return saved


def study_copy(*, user: User, saved: SavedStudy) -> SavedStudy:
    return study_save(user=user, study=study_named(saved.kind), raw=saved.inputs, name=f"Copy of {saved}"[:200])


@transaction.atomic
def study_delete(*, user: User, saved: SavedStudy) -> None:
    require_role(user, STAFF if saved.created_by == user else MANAGERS, "delete this study")
    audit(user, "study.delete", saved, f"Deleted the study {saved}")
    saved.delete()


def study_rows(saved: SavedStudy) -> Iterator[list[Any]]:
    """The advice, the inputs and every table, one under another, for a spreadsheet."""
    study = study_named(saved.kind)
    yield [saved.advice]
    for one in study.inputs:
        value = one.read(saved.inputs.get(one.name))
        if not isinstance(one, Grid):
            yield [one.label, value]
        elif value:
            labels = {column.name: column.label for column in one.columns}
            yield from [[], [one.label], [labels.get(name, name) for name in value[0]]]
            yield from (list(row.values()) for row in value)
    for table in saved.result["tables"]:
        yield from [[], [table["title"]], table["header"], *table["rows"]]


@transaction.atomic
def study_propose(*, user: User, saved: SavedStudy, sku: str, location: str) -> Proposal:
    """Put a saved study's quantity on the buyer's worklist."""
    study = study_named(saved.kind)
    if not study.proposes:
        raise Refused(f"{study.title} does not end in a quantity to buy.")
    quantity = Decimal(round(saved.result["quantity"]))
    inputs = [
        Step(one.label, as_typed(saved.inputs.get(one.name))) for one in study.inputs if not isinstance(one, Grid)
    ]
    working = [*inputs, Step(study.title, exact(quantity), f"From the saved study “{saved}”: {saved.advice}")]
    return proposal_add(
        user=user, item_location=item_location_named(sku, location, create=True), quantity=quantity, working=working
    )
